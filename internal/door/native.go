package door

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"time"

	"lintel/internal/config/manifest"
	"lintel/internal/door/native"
	"lintel/internal/door/proc"
	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/term"
)

// module is a door that runs inside the server, on a terminal of its own.
type module struct {
	terminal *caller.Caller
	in       *io.PipeWriter
	out      *io.PipeReader
	cancel   context.CancelFunc
	exited   chan struct{}
	exit     Exit
}

func startNative(l *Launch) Door {
	stdin, in := io.Pipe()
	out, stdout := io.Pipe()
	size := caller.Size{Cols: l.Call.Cols, Rows: l.Call.Rows}
	terminal := caller.New(stdin, stdout, caller.Info{Term: l.Term, Size: size, TTY: true, Modes: caller.Modes{caller.EraseKey: l.eraseKey()}})
	terminal.SetCharset(Charset(l.Manifest))
	ctx, cancel := context.WithCancel(context.Background())
	m := &module{terminal: terminal, in: in, out: out, cancel: cancel, exited: make(chan struct{})}
	session := native.Session{Terminal: terminal, Handle: l.Call.Handle, Args: l.Args(), UserDir: l.UserDir(), Scores: l.Scores}
	go func() {
		defer close(m.exited)
		defer stdout.Close()
		defer func() {
			if v := recover(); v != nil {
				fmt.Fprintf(l.Log, "panic: %v\n%s", v, debug.Stack())
				m.exit = Exit{Status: 2, Crashed: true, Cause: fmt.Sprint("panic: ", v)}
			}
		}()
		if err := l.Module(ctx, session); err != nil && !errors.Is(err, caller.ErrGone) && !errors.Is(err, context.Canceled) {
			fmt.Fprintln(l.Log, err)
			m.exit = Exit{Status: 1, Crashed: true, Cause: err.Error()}
		}
	}()
	return m
}

// Charset is the encoding that a door speaks.
func Charset(m *manifest.Manifest) term.Charset {
	if m.OutputEncoding == manifest.CP437 {
		return term.CP437
	}
	return term.UTF8
}

func (m *module) Write(p []byte) (int, error) { return m.in.Write(p) }
func (m *module) CloseInput()                 { m.in.Close() }
func (m *module) DiscardOutput()              { m.out.Close() }
func (m *module) Resize(s caller.Size)        { m.terminal.Resize(s) }
func (m *module) Exited() <-chan struct{}     { return m.exited }

func (m *module) Output(w io.Writer) {
	_, _ = io.CopyBuffer(w, m.out, make([]byte, 4096))
	m.out.Close()
}

func (m *module) Stop() {
	m.cancel()
	m.in.Close()
	select {
	case <-m.exited:
	case <-time.After(proc.Grace):
		m.out.Close()
	}
}

func (m *module) Close() Exit {
	defer m.terminal.HangUp()
	select {
	case <-m.exited:
		// The input has ended, so this stops at what was typed.
		unread, _ := io.ReadAll(io.LimitReader(m.terminal, maxUnread+1))
		if len(unread) <= maxUnread {
			m.exit.Unread = unread
		}
		return m.exit
	default:
		return Exit{Status: 1, Crashed: true, Cause: "the module did not return when it was told to stop"}
	}
}
