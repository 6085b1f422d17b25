package door

import (
	"context"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"sync"
	"time"

	"lintel/internal/door/dos"
	"lintel/internal/terminal/caller"
)

// A game empties the port's buffers as it starts, so keys are held until its
// first output, or for this long if it waits in silence.
const holdKeys = 2 * time.Second

// DOSGrace is the time that a DOS game has to notice dropped carrier and exit.
// Some do not look during a pause, and the signal that follows saves nothing.
const DOSGrace = 10 * time.Second

// DOSScreenHeading is the line of a log above the DOS screen, if that was not blank.
const DOSScreenHeading = "lintel: the DOS screen at the end:"

// serial is a line through DOSBox's COM1.
type serial struct {
	dir    string
	log    io.Writer
	cancel context.CancelFunc

	settled chan struct{} // closed once link is set, or never will be
	link    *socket

	listening chan struct{} // closed once keys may be sent
	listen    func()
}

// runDOSBox makes cmd run the emulator in place of the game.
func (l *Launch) runDOSBox(cmd *exec.Cmd) error {
	dosbox, err := dos.Find()
	cmd.Path, cmd.Dir = l.Lintel, l.DOSDir()
	cmd.Args, cmd.Env = dos.Command(l.Lintel, dosbox, cmd.Dir)
	if zone, set := boardZone(); set {
		cmd.Env = append(cmd.Env, "TZ="+zone)
	}
	return err
}

func openSerial(cmd *exec.Cmd, l *Launch) (line, []*os.File, error) {
	if err := l.runDOSBox(cmd); err != nil {
		return nil, nil, err
	}
	machine, err := l.DOSMachine()
	if err != nil {
		return nil, nil, err
	}
	dir, token := l.DOSDir(), dos.NewToken()
	if err := machine.Write(dir, token); err != nil {
		return nil, nil, err
	}
	control, theirs, err := socketPair()
	if err != nil {
		return nil, nil, err
	}
	cmd.ExtraFiles = []*os.File{theirs}

	ctx, cancel := context.WithCancel(context.Background())
	s := &serial{dir: dir, log: l.Log, cancel: cancel, settled: make(chan struct{}), listening: make(chan struct{})}
	s.listen = sync.OnceFunc(func() { close(s.listening) })
	go func() {
		defer close(s.settled)
		if err := s.connect(ctx, control, token); err != nil && ctx.Err() == nil {
			fmt.Fprintln(s.log, "lintel: COM1 was not linked:", err)
		}
	}()
	if l.Setup != nil {
		return &console{serial: s, screen: dos.NewConsole(l.Call.Cols, l.Call.Rows)}, cmd.ExtraFiles, nil
	}
	return s, cmd.ExtraFiles, nil
}

func (s *serial) connect(ctx context.Context, control *os.File, token dos.Token) error {
	conn, err := dos.Accept(ctx, control, token)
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
	time.AfterFunc(holdKeys, s.listen)
	return nil
}

// linked waits for DOSBox to connect, and reports whether it did.
func (s *serial) linked() bool {
	<-s.settled
	return s.link != nil
}

func (s *serial) Write(p []byte) (int, error) {
	if !s.linked() {
		return 0, io.ErrClosedPipe
	}
	<-s.listening
	return s.link.Write(p)
}

func (s *serial) copyTo(w io.Writer) {
	if s.linked() {
		s.link.copyTo(watchedWriter{w, s.listen})
	}
}

func (s *serial) discard() {
	if s.linked() {
		s.link.discard()
	}
}

// A serial line has no end of input and no size.
func (s *serial) closeInput()        {}
func (s *serial) resize(caller.Size) {}

func (s *serial) dropCarrier() {
	if s.cancel(); s.linked() {
		s.link.dropCarrier()
	}
}

func (s *serial) finish() {
	if s.cancel(); s.linked() {
		s.link.finish()
	}
	s.listen()
}

func (s *serial) close() []byte {
	if s.cancel(); s.linked() {
		s.link.close()
	}
	return nil
}

// conclude replaces DOSBox's exit with the DOS program's, and logs its screen.
func (s *serial) conclude(exit Exit) Exit {
	result := dos.ReadResult(s.dir)
	if result.Screen != "" {
		fmt.Fprint(s.log, DOSScreenHeading+"\n", result.Screen)
	}
	switch {
	case result.Err == nil:
		return Exit{Status: result.Errorlevel}
	case exit.Crashed:
		return exit
	}
	fmt.Fprintln(s.log, "lintel:", result.Err)
	return Exit{Status: max(exit.Status, 1), Crashed: true, Cause: result.Err.Error()}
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
