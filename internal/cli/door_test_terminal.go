package cli

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	xterm "golang.org/x/term"

	"lintel/internal/terminal/caller"
)

const (
	hangUpKey  = 0x1d
	hangUpName = "Ctrl-]"
)

// terminalFD gives a stream's descriptor if it is a terminal.
func terminalFD[Stream any](s Stream) (int, bool) {
	f, ok := any(s).(*os.File)
	if !ok {
		return 0, false
	}
	return int(f.Fd()), xterm.IsTerminal(int(f.Fd()))
}

// ownInfo describes the terminal that the command runs in, if any.
func (a *app) ownInfo() caller.Info {
	info := caller.Info{Term: os.Getenv("TERM")}
	fd, ok := terminalFD(a.out)
	if !ok {
		fd, ok = terminalFD(a.in)
	}
	if info.TTY = ok; ok {
		info.Size.Cols, info.Size.Rows, _ = xterm.GetSize(fd) // no size means 80x24
	}
	return info
}

// ownTerminal makes a caller of the command's own input and output, until
// restore is called. It calls hangUp when the sysop does.
func (a *app) ownTerminal(doorName string, hangUp func()) (c *caller.Caller, restore func(), err error) {
	// Catching SIGPIPE makes a closed output a hang-up, not the end of this process.
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, syscall.SIGWINCH, syscall.SIGPIPE, syscall.SIGQUIT)
	in, cook := a.in, func() {}
	if fd, ok := terminalFD(a.in); ok {
		fmt.Fprintf(a.err, "Testing %s. %s hangs up.\n", doorName, hangUpName)
		before, err := xterm.MakeRaw(fd)
		if err != nil {
			return nil, nil, fmt.Errorf("cannot put the terminal in raw mode: %w", err)
		}
		cook = func() { _ = xterm.Restore(fd, before) } // fails only if the terminal has gone
		in = typedKeys(a.in, hangUp)
	}
	c = caller.New(in, a.out, a.ownInfo())
	go func() {
		for {
			select {
			case sig := <-signals:
				if sig == syscall.SIGQUIT {
					hangUp()
				}
				c.Resize(a.ownInfo().Size)
			case <-c.Done():
				return
			}
		}
	}()
	return c, func() {
		c.HangUp()
		cook()
	}, nil
}

// typedKeys passes on a terminal's input up to the hang-up key. It reads
// ahead, so that the key works also when the door takes no input.
func typedKeys(terminal io.Reader, hangUp func()) io.Reader {
	const readAhead = 1024 // reads; keys beyond that are dropped
	typed := make(chan []byte, readAhead)
	r, w := io.Pipe()
	go func() {
		defer hangUp()
		defer close(typed)
		for buf := make([]byte, 4096); ; {
			n, err := terminal.Read(buf)
			if err != nil || bytes.IndexByte(buf[:n], hangUpKey) >= 0 {
				return
			}
			select {
			case typed <- bytes.Clone(buf[:n]):
			default:
			}
		}
	}()
	go func() {
		for keys := range typed {
			_, _ = w.Write(keys) // the reading end is never closed
		}
	}()
	return r
}
