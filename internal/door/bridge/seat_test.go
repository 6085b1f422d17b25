package bridge

import (
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"lintel/internal/audit"
	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/mirror"
	"lintel/internal/terminal/term"
)

// heldDoor is a door that waits a minute for its caller.
type heldDoor struct {
	*call
	t       *testing.T
	returns chan Seat
	first   *caller.Caller
	vacated chan struct{}
}

func startHeld(t *testing.T, out io.Writer, info caller.Info, o Options) *heldDoor {
	h := &heldDoor{call: &call{door: quietDoor{make(chan string), make(chan struct{})}, end: make(chan Ending, 1)}, t: t, returns: make(chan Seat), vacated: make(chan struct{})}
	h.first = h.terminal(out, info)
	o.Hold, o.Returns, o.Vacated = time.Minute, h.returns, h.vacated
	go func() { h.end <- Run(t.Context(), h.first, h.door, o) }()
	return h
}

func (h *heldDoor) terminal(out io.Writer, info caller.Info) *caller.Caller {
	in, keys := io.Pipe()
	h.t.Cleanup(func() { keys.Close() })
	info.TTY = true
	return caller.New(in, out, info)
}

// comeBack seats a caller whose screen h.after gives.
func (h *heldDoor) comeBack(name string, screen Screen) {
	h.returns <- Seat{h.terminal(h.call, caller.Info{Term: name}), screen, make(chan struct{})}
}

func TestAHeldDoorEnds(t *testing.T) {
	for name, c := range map[string]struct {
		o       Options
		leave   func(*caller.Caller)
		after   time.Duration
		outcome audit.Outcome
	}{
		"when the hold is over": {Options{Timeout: time.Hour}, (*caller.Caller).HangUp, time.Minute, audit.Disconnected},
		"when its caller quits": {Options{Timeout: time.Hour}, (*caller.Caller).Quit, 0, audit.Disconnected},
		"at its timeout":        {Options{Timeout: 30 * time.Second}, (*caller.Caller).HangUp, 30 * time.Second, audit.Timeout},
		"at its idle timeout":   {Options{Timeout: time.Hour, Idle: 20 * time.Second}, (*caller.Caller).HangUp, 20 * time.Second, audit.IdleTimeout},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				h := startHeld(t, io.Discard, caller.Info{}, c.o)
				c.leave(h.first)
				h.endsIn(t, c.after, c.outcome)
			})
		})
	}
}

func TestACallerWhoComesBackSeesAllThatWasDrawn(t *testing.T) {
	for name, c := range map[string]struct {
		charset             term.Charset
		screen              Screen
		before, held, after string
	}{
		"UTF-8":       {term.UTF8, Screen{}, "\x1b[2;3H░ one", " two\xe2\x94", "\x80"},
		"DOS":         {term.CP437, Screen{BBS: true}, "\x1b[2;3H\xb0 one", " two\x1b[1;3", "1m\xc4"},
		"passthrough": {term.CP437, Screen{}, "\x1b[2;3H\xb0 one", " two\x1b", "[m\xc4"},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				h := startHeld(t, io.Discard, caller.Info{}, Options{Timeout: time.Hour, Charset: c.charset, Screen: c.screen})
				h.door.prints <- c.before
				h.first.HangUp()
				<-h.vacated
				h.door.prints <- c.held
				h.after(59 * time.Second)
				h.comeBack("xterm", c.screen)
				h.after(2 * time.Minute)
				h.door.prints <- c.after
				var shown mirror.Screen
				shown.Resize(0, 80, 24)
				if shown.Output(0, []byte(h.after(0))); shown.Lines()[1] != "  ░ one two─" {
					t.Errorf("shown: %q", h.after(0))
				}
				h.endsIn(t, 57*time.Minute+time.Second, audit.Timeout)
			})
		})
	}
}

func TestABBSTerminalTakesOverFromAModernOne(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := startHeld(t, io.Discard, caller.Info{}, Options{Timeout: time.Hour, Charset: term.CP437, Screen: Screen{BBS: true}})
		h.door.prints <- "\x1b[1;31m\xdb\x03"
		synctest.Wait()
		h.comeBack("syncterm", Screen{Margin: true})
		<-h.vacated
		if shown := h.after(0); !strings.Contains(shown, "\x1b[0;1;31m\xdb\x03") || h.first.Gone() {
			t.Errorf("shown: %q; the first caller has gone: %t", shown, h.first.Gone())
		}
		h.endsIn(t, time.Hour, audit.Timeout)
	})
}
