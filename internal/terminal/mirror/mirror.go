// Package mirror keeps an emulated copy of a door's screen. Others are shown
// its cells and never the door's bytes, which so cannot act on their terminals.
package mirror

import (
	"sync"
	"sync/atomic"
	"time"
)

// step is the most that is emulated under one hold of the lock.
const step = 256

// Screen is safe for concurrent use. The zero value is blank until its first Resize.
type Screen struct {
	// Answer, if it is set before the first Resize, is given what a terminal would reply. It must not block.
	Answer func(string)

	version atomic.Uint64
	ended   atomic.Bool

	mu         sync.Mutex
	emulator   *emulator
	cols, rows int
}

// Version changes whenever the screen may have.
func (s *Screen) Version() uint64 { return s.version.Load() }

// Ended reports whether End was called.
func (s *Screen) Ended() bool { return s.ended.Load() }

// End leaves the screen as it is for good.
func (s *Screen) End(error) { s.ended.Store(true) }

// Resize sets the screen's size.
func (s *Screen) Resize(_ time.Duration, cols, rows int) {
	s.change(func() {
		s.cols, s.rows = min(max(cols, 1), maxCols), min(max(rows, 1), maxRows)
		if s.emulator == nil {
			s.reset()
		} else {
			s.emulator.resize(s.cols, s.rows)
		}
	})
}

func (s *Screen) reset() { s.emulator = newEmulator(s.cols, s.rows, s.Answer) }

// Output draws UTF-8 text and escape sequences, which may be cut anywhere.
func (s *Screen) Output(_ time.Duration, p []byte) {
	for len(p) > 0 && !s.Ended() {
		n := min(len(p), step)
		s.change(func() {
			if s.emulator != nil {
				s.emulator.write(p[:n])
			}
		})
		p = p[n:]
	}
}

// Gap cancels any escape sequence that a loss of output has cut.
func (s *Screen) Gap(at time.Duration) { s.Output(at, []byte("\x18")) }

// change starts again from a blank screen if the emulator panics.
func (s *Screen) change(f func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	defer s.version.Add(1)
	defer func() {
		if recover() != nil {
			s.reset()
		}
	}()
	f()
}
