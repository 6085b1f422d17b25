// Package wire is the TCP connection under a terminal: quick for single keys, and able to tell when it is dead.
package wire

import (
	"errors"
	"io"
	"net"
	"os"
	"syscall"
	"time"
)

// deadAfter is how long a line may leave the server unanswered. A door may
// draw just before a silent line's time is up, which starts the count again,
// so a dead line is found within twice this.
const deadAfter = 50 * time.Second

// Watch has the kernel find a line that has died, since BBS terminals do
// not answer SSH keepalives. TCP's keepalive covers a quiet line only: it does
// not run while data is unacknowledged, as under a door that keeps drawing.
func Watch(conn *net.TCPConn) error {
	const interval, probes = 10 * time.Second, 2
	raw, err := conn.SyscallConn()
	if err != nil {
		return err
	}
	var limitErr error
	err = raw.Control(func(fd uintptr) { limitErr = limitUnacknowledged(int(fd), deadAfter) })
	return errors.Join(err, limitErr, conn.SetKeepAliveConfig(net.KeepAliveConfig{
		Enable: true, Idle: deadAfter - probes*interval, Interval: interval, Count: probes,
	}))
}

// Conn is a TCP connection that reads and writes with Read and Write.
type Conn struct {
	net.Conn
	raw syscall.RawConn
}

// New wraps an open connection.
func New(conn *net.TCPConn) *Conn {
	raw, _ := conn.SyscallConn() // fails only for a nil connection
	return &Conn{conn, raw}
}

func (c *Conn) Read(p []byte) (n int, err error) {
	var failed error
	err = c.raw.Read(func(fd uintptr) bool {
		n, failed = Read(int(fd), p)
		return !errors.Is(failed, syscall.EAGAIN)
	})
	switch {
	case err != nil:
		return 0, err
	case failed != nil:
		return 0, os.NewSyscallError("read", failed)
	case n == 0 && len(p) > 0:
		return 0, io.EOF
	}
	return n, nil
}

func (c *Conn) Write(p []byte) (int, error) { return WriteAll(c.raw, p) }

// SendUrgent sends one byte out of band.
func (c *Conn) SendUrgent(b byte) error {
	var failed error
	err := c.raw.Control(func(fd uintptr) { failed = syscall.Sendto(int(fd), []byte{b}, syscall.MSG_OOB, nil) })
	return errors.Join(err, failed)
}

// WriteAll writes p to a descriptor that the runtime polls.
func WriteAll(to syscall.RawConn, p []byte) (done int, err error) {
	var failed error
	err = to.Write(func(fd uintptr) bool {
		for failed = nil; done < len(p) && failed == nil; {
			var n int
			n, failed = write(int(fd), p[done:])
			done += max(n, 0)
		}
		return !errors.Is(failed, syscall.EAGAIN)
	})
	if err == nil && failed != nil {
		err = os.NewSyscallError("write", failed)
	}
	return done, err
}
