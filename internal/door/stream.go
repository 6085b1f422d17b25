package door

import (
	"errors"
	"io"
	"os"
	"sync"
	"syscall"
	"time"

	"lintel/internal/terminal/wire"
)

const (
	// chunk is one SSH packet's worth; a PTY gives 4 KiB a read, so reads are gathered.
	chunk = 32 << 10
	// gatherFrom is the size of a read that suggests that more is waiting.
	gatherFrom  = 1 << 10
	overlapFrom = 8 << 10
	// maxTail bounds what is read after Stop, in case something still writes.
	maxTail = 8 << 20
)

var chunks = sync.Pool{New: func() any { return new([chunk]byte) }}

// stream is the reading end of a door's PTY, pipe or socket. It holds no
// buffer while the door is quiet.
type stream struct {
	file *os.File
	raw  syscall.RawConn
}

// pollable replaces f with a file that the runtime polls, so that waiting on
// it costs no thread and a deadline can end the wait.
func pollable(f *os.File) (*os.File, error) {
	defer f.Close()
	syscall.ForkLock.RLock()
	fd, err := syscall.Dup(int(f.Fd()))
	if err == nil {
		syscall.CloseOnExec(fd)
	}
	syscall.ForkLock.RUnlock()
	if err != nil {
		return nil, err
	}
	if err := syscall.SetNonblock(fd, true); err != nil {
		syscall.Close(fd)
		return nil, err
	}
	return os.NewFile(uintptr(fd), f.Name()), nil
}

func newStream(f *os.File) stream {
	raw, _ := f.SyscallConn() // fails only for a nil file
	return stream{f, raw}
}

// copyTo returns when the writers have gone or, after finish, nothing is left to read.
func (s stream) copyTo(w io.Writer) {
	var buf *[chunk]byte
	var n int
	var ended bool
	out := relay{w: w}
	defer out.wait()
	read := func(fd uintptr) bool {
		buf = chunks.Get().(*[chunk]byte)
		if n, ended = gather(int(fd), buf[:]); n == 0 {
			chunks.Put(buf)
		}
		return n > 0 || ended
	}
	for tail := 0; !ended && tail < maxTail; {
		n = 0
		if err := s.raw.Read(read); err != nil {
			if s.raw.Control(func(fd uintptr) { read(fd) }) != nil || n == 0 {
				return
			}
			tail += n
		}
		if n > 0 {
			out.send(buf, n)
		}
	}
}

// relay writes blocks in order. A large one is written while the next is
// read, since a PTY holds so little that its door would stand still meanwhile.
type relay struct {
	w       io.Writer
	writing sync.WaitGroup
	fault   any // a panic of w's, to raise where the bridge can contain it
}

func (r *relay) send(buf *[chunk]byte, n int) {
	if r.wait(); n < overlapFrom {
		r.write(buf, n)
		return
	}
	r.writing.Go(func() {
		defer func() { r.fault = recover() }()
		r.write(buf, n)
	})
}

func (r *relay) write(buf *[chunk]byte, n int) {
	// A door keeps running for a moment after its caller has gone, and must not block.
	_, _ = r.w.Write(buf[:n])
	chunks.Put(buf)
}

func (r *relay) wait() {
	r.writing.Wait()
	if fault := r.fault; fault != nil {
		r.fault = nil
		panic(fault)
	}
}

// gather reads what is there without waiting. A PTY gives EIO where a pipe gives end of file.
func gather(fd int, buf []byte) (n int, ended bool) {
	for n < len(buf) {
		got, err := wire.Read(fd, buf[n:])
		switch {
		case errors.Is(err, syscall.EAGAIN):
			return n, false
		case got <= 0:
			return n, true
		}
		if n += got; n < gatherFrom {
			break
		}
	}
	return n, false
}

func (s stream) discard() {
	buf := chunks.Get().(*[chunk]byte)
	defer chunks.Put(buf)
	_ = s.raw.Control(func(fd uintptr) {
		for range maxTail / chunk {
			if n, _ := gather(int(fd), buf[:]); n == 0 {
				return
			}
		}
	})
}

// finish ends every wait on the file, for reading and for writing.
func (s stream) finish() { _ = s.file.SetDeadline(time.Unix(1, 0)) }
