package door

import (
	"io"
	"os"
	"os/exec"
	"syscall"

	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/telnet"
	"lintel/internal/terminal/wire"
)

// socketFD is the descriptor under which a door inherits its socket.
const socketFD = 3

// socket is a line through a connected socket. It is a Unix one: a confined
// door could disconnect a TCP socket and point it at any service on the host.
type socket struct{ stream }

// socketPair gives Lintel's end, which the runtime polls, and the door's.
func socketPair() (ours, theirs *os.File, err error) {
	syscall.ForkLock.RLock()
	fds, err := syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_STREAM, 0)
	if err == nil {
		syscall.CloseOnExec(fds[0])
		syscall.CloseOnExec(fds[1])
	}
	syscall.ForkLock.RUnlock()
	if err != nil {
		return nil, nil, os.NewSyscallError("socketpair", err)
	}
	theirs = os.NewFile(uintptr(fds[1]), "socket")
	if ours, err = pollable(os.NewFile(uintptr(fds[0]), "socket")); err != nil {
		theirs.Close()
		return nil, nil, err
	}
	return ours, theirs, nil
}

func openSocket(cmd *exec.Cmd, l *Launch) (line, []*os.File, error) {
	ours, theirs, err := socketPair()
	if err != nil {
		return nil, nil, err
	}
	cmd.ExtraFiles = []*os.File{theirs}
	s := socket{newStream(ours)}
	if !*l.Manifest.Telnet {
		return s, cmd.ExtraFiles, nil
	}
	return &telnetSocket{socket: s, client: telnet.NewClient(ours, l.Term, l.Call.Cols, l.Call.Rows)}, cmd.ExtraFiles, nil
}

func (s socket) Write(p []byte) (int, error) { return wire.WriteAll(s.raw, p) }
func (s socket) resize(caller.Size)          {}
func (s socket) dropCarrier()                { s.closeInput() }

func (s socket) closeInput() {
	// It fails only if the door has closed its end.
	_ = s.raw.Control(func(fd uintptr) { _ = syscall.Shutdown(int(fd), syscall.SHUT_WR) })
}

func (s socket) close() []byte {
	s.file.Close()
	return nil
}

// telnetSocket is a socket on which the door speaks telnet.
type telnetSocket struct {
	socket
	client *telnet.Client
}

func (t *telnetSocket) Write(p []byte) (int, error) { return t.client.Write(p) }

func (t *telnetSocket) copyTo(w io.Writer) { t.stream.copyTo(telnetDecoder{t.client, w}) }

func (t *telnetSocket) resize(s caller.Size) { t.client.Resize(s.Cols, s.Rows) }

type telnetDecoder struct {
	client *telnet.Client
	to     io.Writer
}

func (d telnetDecoder) Write(p []byte) (n int, err error) {
	buf := chunks.Get().(*[chunk]byte)
	defer chunks.Put(buf)
	if data := d.client.Decode(buf[:0], p); len(data) > 0 {
		_, err = d.to.Write(data)
	}
	return len(p), err
}
