package door

import (
	"errors"
	"io"
	"syscall"

	"lintel/internal/config/manifest"
	"lintel/internal/door/remote"
	"lintel/internal/terminal/caller"
)

// call is a door on another machine.
type call struct {
	remote.Line
	exited  chan struct{}
	stopped chan struct{}
	exit    Exit
}

func startRemote(l *Launch) (Door, error) {
	values := l.values()
	if l.Scratch != "" {
		// There is no copy of the server to try, and a trial's handle could be a caller's. Nobody can register this one.
		values.Handle = "guest"
	}
	line, err := remote.Dial(l.Manifest.Remote, manifest.RemoteValues{Values: values, Term: l.description().Name})
	if err != nil {
		return nil, err
	}
	return &call{Line: line, exited: make(chan struct{}), stopped: make(chan struct{})}, nil
}

func (c *call) Exited() <-chan struct{} { return c.exited }
func (c *call) Resize(s caller.Size)    { c.Line.Resize(s.Cols, s.Rows) }

// Nothing on this machine is stuck in a write, and hanging up tells the server.
func (c *call) DiscardOutput() {}

func (c *call) Output(w io.Writer) {
	defer close(c.exited)
	const buffer = 4 << 10
	_, err := io.CopyBuffer(struct{ io.Writer }{w}, c.Line, make([]byte, buffer))
	select {
	case <-c.stopped:
	default:
		// A server that hangs up with keys unread resets the connection.
		if c.exit.Status = c.Status(); err != nil && !errors.Is(err, syscall.ECONNRESET) {
			c.exit = Exit{Status: 1, Crashed: true, Cause: "the line to the door server was lost: " + err.Error()}
		}
	}
}

func (c *call) Stop() {
	close(c.stopped)
	c.HangUp()
}

func (c *call) Close() Exit {
	select {
	case <-c.exited:
		return c.exit
	default: // its caller has stalled
		return Exit{}
	}
}
