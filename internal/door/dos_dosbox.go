package door

import (
	"context"
	"fmt"
	"io"
	"net"
	"os"
	"sync"
	"time"

	"lintel/internal/door/dos"
	"lintel/internal/door/dos/dosbox"
	"lintel/internal/terminal/caller"
)

// dosboxSerial is DOSBox's COM1, which it connects once it has started.
type dosboxSerial struct {
	dir    string
	log    io.Writer
	cancel context.CancelFunc

	settled chan struct{} // closed once link is set, or never will be
	link    *socket

	listening chan struct{} // closed once keys may be sent
	listen    func()
}

func openDOSBox(l *Launch, machine dos.Machine, control *os.File) (serial, error) {
	dir, token := l.DOSDir(), dosbox.NewToken()
	if err := dosbox.Write(dir, machine, token); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	s := &dosboxSerial{dir: dir, log: l.Log, cancel: cancel, settled: make(chan struct{}), listening: make(chan struct{})}
	s.listen = sync.OnceFunc(func() { close(s.listening) })
	go func() {
		defer close(s.settled)
		if err := s.connect(ctx, control, token); err != nil && ctx.Err() == nil {
			fmt.Fprintln(s.log, "lintel: COM1 was not linked:", err)
		}
	}()
	return s, nil
}

func (s *dosboxSerial) connect(ctx context.Context, control *os.File, token dosbox.Token) error {
	conn, err := dosbox.Accept(ctx, control, token)
	if err != nil {
		return err
	}
	defer conn.Close()
	f, err := conn.(*net.TCPConn).File()
	if err == nil {
		f, err = pollable(f)
	}
	if err != nil {
		return err
	}
	s.link = &socket{newStream(f)}
	time.AfterFunc(dos.HoldKeys, s.listen)
	return nil
}

// linked waits for DOSBox to connect, and reports whether it did.
func (s *dosboxSerial) linked() bool {
	<-s.settled
	return s.link != nil
}

func (s *dosboxSerial) Write(p []byte) (int, error) {
	if !s.linked() {
		return 0, io.ErrClosedPipe
	}
	<-s.listening
	return s.link.Write(p)
}

func (s *dosboxSerial) copyTo(w io.Writer) {
	if s.linked() {
		s.link.copyTo(watchedWriter{w, s.listen})
	}
}

func (s *dosboxSerial) discard() {
	if s.linked() {
		s.link.discard()
	}
}

// A serial line has no end of input and no size.
func (s *dosboxSerial) closeInput()        {}
func (s *dosboxSerial) resize(caller.Size) {}

func (s *dosboxSerial) dropCarrier() {
	if s.cancel(); s.linked() {
		s.link.dropCarrier()
	}
}

func (s *dosboxSerial) finish() {
	if s.cancel(); s.linked() {
		s.link.finish()
	}
	s.listen()
}

func (s *dosboxSerial) close() []byte {
	if s.cancel(); s.linked() {
		s.link.close()
	}
	return nil
}

func (s *dosboxSerial) conclude(exit Exit) Exit {
	return dosExit(exit, dosbox.ReadResult(s.dir), s.log)
}

// watchedWriter calls seen before each write.
type watchedWriter struct {
	to   io.Writer
	seen func()
}

func (w watchedWriter) Write(p []byte) (int, error) {
	w.seen()
	return w.to.Write(p)
}
