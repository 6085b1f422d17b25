package bridge

import (
	"bytes"
	"context"
	"io"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"lintel/internal/audit"
	"lintel/internal/door"
	"lintel/internal/terminal/caller"
)

// quietDoor prints what a test gives it, and ends when it is stopped.
type quietDoor struct {
	prints  chan string
	stopped chan struct{}
}

func (d quietDoor) Write(p []byte) (int, error) { return len(p), nil }
func (quietDoor) CloseInput()                   {}
func (quietDoor) DiscardOutput()                {}
func (quietDoor) Resize(caller.Size)            {}
func (d quietDoor) Exited() <-chan struct{}     { return d.stopped }
func (d quietDoor) Stop()                       { close(d.stopped) }
func (quietDoor) Close() door.Exit              { return door.Exit{Status: 129, Crashed: true} }

func (d quietDoor) Output(w io.Writer) {
	for {
		select {
		case text := <-d.prints:
			_, _ = io.WriteString(w, text)
		case <-d.stopped:
			return
		}
	}
}

type call struct {
	door quietDoor
	keys *io.PipeWriter
	end  chan Ending

	mu    sync.Mutex
	shown bytes.Buffer
}

func (c *call) Write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.shown.Write(p)
}

func start(ctx context.Context, t *testing.T, o Options) *call {
	in, keys := io.Pipe()
	t.Cleanup(func() { keys.Close() })
	c := &call{door: quietDoor{make(chan string), make(chan struct{})}, keys: keys, end: make(chan Ending, 1)}
	go func() { c.end <- Run(ctx, caller.New(in, c, caller.Info{TTY: true}), c.door, o) }()
	return c
}

// after lets d pass, and gives what the caller has been shown.
func (c *call) after(d time.Duration) string {
	time.Sleep(d)
	synctest.Wait()
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.shown.String()
}

func (c *call) endsIn(t *testing.T, d time.Duration, outcome audit.Outcome) {
	t.Helper()
	from := time.Now()
	if end := <-c.end; end.Outcome != outcome || time.Since(from) != d {
		t.Errorf("ended as %s after %v, want %s after %v", end.Outcome, time.Since(from), outcome, d)
	}
}

func TestAWarningComesAMinuteBeforeTheTimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := start(t.Context(), t, Options{Timeout: 10 * time.Minute})
		if early := c.after(9*time.Minute - time.Second); early != "" {
			t.Errorf("too early: %q", early)
		}
		if shown := c.after(time.Second); strings.Count(shown, "One minute left") != 1 {
			t.Errorf("shown: %q", shown)
		}
		c.endsIn(t, time.Minute, audit.Timeout)
	})
}

func TestAShortLimitGetsNoWarning(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := start(t.Context(), t, Options{Timeout: time.Hour, Idle: 2 * time.Minute})
		c.endsIn(t, 2*time.Minute, audit.IdleTimeout)
		if shown := c.after(0); strings.Contains(shown, "minute") {
			t.Errorf("shown: %q", shown)
		}
	})
}

func TestKeysResetTheIdleTimerAndRepliesDoNot(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := start(t.Context(), t, Options{Timeout: time.Hour, Idle: 5 * time.Minute})
		c.after(4*time.Minute + 30*time.Second)
		_, _ = c.keys.Write([]byte("x"))
		if shown := c.after(4 * time.Minute); strings.Count(shown, "Still there?") != 2 {
			t.Errorf("want a warning for each idle spell: %q", shown)
		}
		_, _ = c.keys.Write([]byte("\x1b[24;80R"))
		c.door.prints <- "output does not count either"
		c.endsIn(t, time.Minute, audit.IdleTimeout)
	})
}

func TestANoticeWaitsForTheEndOfASequence(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		notices := make(chan string)
		ctx, cancel := context.WithCancelCause(t.Context())
		c := start(ctx, t, Options{Timeout: time.Hour, Notices: notices})
		c.door.prints <- "\x1b[3"
		c.after(0)
		notices <- "hello"
		c.after(0)
		c.door.prints <- "1m"
		if shown := c.after(0); !strings.HasPrefix(shown, "\x1b[31m\x1b7") || !strings.Contains(shown, "hello") {
			t.Errorf("shown: %q", shown)
		}
		cancel(Interrupt{Outcome: audit.Kicked})
		c.endsIn(t, 0, audit.Kicked)
	})
}

// brittleDoor panics at its first input.
type brittleDoor struct{ quietDoor }

func (brittleDoor) Write([]byte) (int, error) { panic("brittle") }

func TestAPanicEndsTheRunAndStopsTheDoor(t *testing.T) {
	d := brittleDoor{quietDoor{stopped: make(chan struct{})}}
	end := Run(t.Context(), caller.New(strings.NewReader("x"), io.Discard, caller.Info{}), d, Options{Timeout: time.Hour})
	if <-d.Exited(); end.Outcome != audit.Crashed || end.Cause != "panic: brittle" || end.Stack == nil {
		t.Errorf("%+v", end)
	}
}

// lineDoor ends with its input.
type lineDoor struct{ quietDoor }

func (d lineDoor) CloseInput() { close(d.stopped) }
func (lineDoor) Stop()         {}

func TestADoorThatSeesTheHangUpFirstStillCountsAsDisconnected(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := caller.New(strings.NewReader(""), io.Discard, caller.Info{TTY: true})
		time.AfterFunc(time.Millisecond, c.HangUp)
		if end := Run(t.Context(), c, lineDoor{quietDoor{stopped: make(chan struct{})}}, Options{Timeout: time.Hour}); end.Outcome != audit.Disconnected {
			t.Errorf("%+v", end)
		}
	})
}

func TestADownloadIsNotIdleUntilItEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		notices := make(chan string)
		c := start(t.Context(), t, Options{Timeout: time.Hour, Idle: time.Minute, Notices: notices})
		c.door.prints <- "rz\r**\x18B00000000000000\r\n"
		notices <- "A word from the sysop"
		for range 10 {
			if shown := c.after(50 * time.Second); len(c.end) > 0 || strings.Contains(shown, "sysop") {
				t.Fatalf("the download was disturbed: %q", shown)
			}
			c.door.prints <- "data"
		}
		c.door.prints <- "**\x18B0800000000022d\r\n"
		if shown := c.after(50 * time.Second); !strings.Contains(shown, "sysop") {
			t.Errorf("the notice was lost: %q", shown)
		}
		c.door.prints <- "a clock"
		if c.after(11 * time.Second); len(c.end) == 0 || (<-c.end).Outcome != audit.IdleTimeout {
			t.Error("output still counts after the download")
		}
	})
}

func TestADownloadLastsWhileItsClientAcknowledges(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		const draining = 10 * time.Minute
		in, keys := io.Pipe()
		defer keys.Close()
		c := caller.New(in, io.Discard, caller.Info{TTY: true, Heard: func() time.Time { return began.Add(min(time.Since(began), draining)) }})
		d := quietDoor{make(chan string, 1), make(chan struct{})}
		d.prints <- "**\x18B00"
		end := Run(t.Context(), c, d, Options{Timeout: time.Hour, Idle: time.Minute})
		if took := time.Since(began); end.Outcome != audit.IdleTimeout || took != draining+time.Minute {
			t.Errorf("%s after %v", end.Outcome, took)
		}
	})
}
