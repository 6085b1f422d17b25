package bridge

import (
	"bytes"
	"sync"
	"sync/atomic"
	"time"

	"github.com/charmbracelet/x/ansi"

	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/term"
)

// screen is the way to the caller's terminal, shared by the door's output
// and the board's notices.
type screen struct {
	caller       *caller.Caller
	active       func() // resets the idle timer
	countsOutput bool   // any output is activity, not only a file's

	mu         sync.Mutex
	modes      term.Modes
	transfer   term.Transfer
	restored   bool
	greeting   string                 // until the first write
	notice     atomic.Pointer[string] // waits for a gap between escape sequences, and for a transfer's end
	inTransfer atomic.Bool
	since      atomic.Int64 // when the write in progress began, or 0
}

// greetingWait lets a door clear and draw its first screen, which would wipe the greeting.
const greetingWait = 500 * time.Millisecond

// epoch lets a monotonic time fit an int64 that is never 0.
var epoch = time.Now().Add(-time.Nanosecond)

func (s *screen) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.restored {
		return len(p), nil
	}
	s.transfer.Watch(p)
	wasFile := s.inTransfer.Swap(s.transfer.Active())
	// A caller who is taking a download sends nothing, and is not idle.
	if s.countsOutput || s.transfer.Active() {
		s.active()
	}
	if s.caller.TTY() && !wasFile {
		_, _ = s.modes.Write(p)
	}
	n, err := s.send(p)
	if text := s.greeting; text != "" {
		s.greeting = ""
		time.AfterFunc(greetingWait, func() { s.notify(text) })
	}
	s.showNotice()
	return n, err
}

func (s *screen) send(p []byte) (int, error) {
	s.since.Store(int64(time.Since(epoch)))
	defer s.since.Store(0)
	return s.caller.Write(p)
}

// stalledFor says how long the write in progress has waited for the caller.
func (s *screen) stalledFor() time.Duration {
	if since := s.since.Load(); since != 0 {
		return time.Since(epoch) - time.Duration(since)
	}
	return 0
}

// notify shows a line over the top of the door's screen, without waiting for
// it. A caller with no terminal is a script, whose bytes are left alone.
func (s *screen) notify(text string) {
	if !s.caller.TTY() || s.notice.Swap(&text) != nil {
		return
	}
	go func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.showNotice()
	}()
}

func (s *screen) showNotice() {
	if s.notice.Load() == nil || s.restored || s.transfer.Active() || !s.modes.Between() {
		return
	}
	save, restore := "\x1b7", "\x1b8"
	if s.caller.Charset() == term.CP437 {
		save, restore = "\x1b[s", "\x1b[u"
	}
	text := ansi.Truncate(" "+*s.notice.Swap(nil)+" ", s.caller.Size().Cols-1, "")
	var line bytes.Buffer
	_, _ = term.Output(&line, term.UTF8, s.caller.Charset()).
		Write([]byte(save + "\x1b[1;1H\x1b[0;1;37;41m" + text + "\x1b[K\x1b[0m\a" + restore))
	_, _ = s.send(line.Bytes())
}

// restore makes the terminal sane after the door's last byte.
func (s *screen) restore() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.caller.TTY() && !s.restored {
		_, _ = s.send(s.modes.Sane(s.caller.Charset()))
	}
	s.restored = true
}
