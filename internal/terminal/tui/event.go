package tui

import (
	"context"
	"time"

	"lintel/internal/terminal/term"
)

// Kind says what ended a wait.
type Kind uint8

// The kinds of event.
const (
	Gone    Kind = iota // the caller has hung up, their input has ended, or the context is done
	Pressed             // a key was pressed
	Resized             // the terminal must be drawn again
	Woken               // the wake channel delivered
)

// Event is one reason to draw again, or to stop.
type Event struct {
	Kind Kind
	Key  Key // NoKey unless Kind is Pressed
}

// How long the rest of a key may take to arrive. A lone ESC is usually the
// key itself, so that wait is too short to feel.
const (
	escapeWait   = 30 * time.Millisecond
	sequenceWait = 300 * time.Millisecond
)

// Unread makes k the next key, for a screen that closes on a key meant for the one behind it.
func (s *Screen) Unread(k Key) { s.unread = k }

// Next waits for one event; wake may be nil. It takes only that key's bytes
// from the caller's input, so what was typed ahead is left for whoever reads
// next. Control-L is reported as Resized, and repaints everything.
func (s *Screen) Next(ctx context.Context, wake <-chan struct{}) Event {
	var giveUp <-chan time.Time
	waitingOn, final := 0, false
	for ctx.Err() == nil && !s.caller.Gone() {
		pending, ended := s.caller.Peek()
		key, taken := s.take(pending, final || ended)
		switch {
		case key == Ctrl('l'):
			s.Invalidate()
			return Event{Kind: Resized}
		case key != NoKey:
			return Event{Pressed, key}
		case taken:
			giveUp, waitingOn, final = nil, 0, false
			continue
		case ended:
			return Event{Kind: Gone}
		case len(pending) > waitingOn:
			waitingOn = len(pending)
			wait := sequenceWait
			if waitingOn == 1 && pending[0] == esc {
				wait = escapeWait
			}
			giveUp = time.After(wait)
		}
		resized, woken := s.caller.Resized(), wake
		if giveUp != nil { // or frequent wake-ups would restart the wait for ever
			resized, woken = nil, nil
		}
		select {
		case <-s.caller.Ready():
		case <-giveUp:
			final = true
		case <-resized:
			// Even at the old size: the terminal may have been smaller in between.
			s.Invalidate()
			return Event{Kind: Resized}
		case <-woken:
			return Event{Kind: Woken}
		case <-s.caller.Done():
		case <-ctx.Done():
		}
	}
	return Event{Kind: Gone}
}

// take consumes one key, or one run of bytes that is no key.
func (s *Screen) take(pending []byte, final bool) (key Key, taken bool) {
	if s.unread != NoKey {
		key, s.unread = s.unread, NoKey
		return key, true
	}
	if len(pending) == 0 {
		return NoKey, false
	}
	key, n := decodeKey(pending, s.caller.Charset(), final)
	if n == 0 {
		return NoKey, false
	}
	s.caller.Discard(n)
	if erase := s.caller.Modes().Erase(s.caller.Term()); pending[0] == del && erase == '\b' && term.IsBBS(s.caller.Term()) {
		key = Delete // as on a PC, where Backspace is BS
	}
	if s.afterCR && pending[0] == '\n' {
		key = NoKey
	}
	s.afterCR = n == 1 && pending[0] == '\r'
	return key, true
}
