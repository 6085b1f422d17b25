package bridge

import (
	"sync"
	"sync/atomic"
	"time"

	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/term"
)

// Seat is a call's place at a door.
type Seat struct {
	Caller *caller.Caller
	Screen Screen
	// Vacated is closed once the door has let go of the terminal and goes on without it.
	Vacated chan<- struct{}
}

// seat is a Seat with its two streams.
type seat struct {
	Seat
	out     *screen
	filter  term.Filter // into out
	keys    *keyboard
	detach  func()
	painted bool // it shows what the door has drawn so far; guarded by the outlet's lock
}

func (r *run) newSeat(at Seat) *seat {
	o := r.Options
	o.Screen = at.Screen
	s := &seat{Seat: at, out: &screen{caller: at.Caller, active: r.clock.touch, countsOutput: o.IdleCountsOutput}}
	s.filter = outputFilter(s.out, at.Caller, o)
	s.keys = &keyboard{
		door: r.door, filter: inputFilter(r.door, at.Caller, o), typing: &r.typing, faults: r.faults,
		active: func() { r.clock.touch(); r.pace.key() },
	}
	if o.Hold > 0 {
		s.keys.dropped = at.Caller.Done()
	}
	return s
}

func (r *run) sit(s *seat) {
	r.outlet.seat.Store(s)
	s.detach = s.Caller.Attach(s.keys)
}

// seatAgain gives the door to a caller who has yet to be shown its screen.
func (r *run) seatAgain(at Seat) {
	s := r.newSeat(at)
	r.resize(s)
	r.sit(s)
	go r.faults.contain(func() { _, _ = r.outlet.Write(nil) })
}

// vacate lets go of the seated caller, if there is one, without waiting for them.
func (r *run) vacate() {
	s := r.outlet.seat.Swap(nil)
	if s == nil {
		return
	}
	s.keys.left.Store(true)
	go func() {
		defer close(s.Vacated)
		// A write to a dead line would keep the door's output from the next caller.
		cut := time.AfterFunc(2*stallCheck, s.Caller.Cut)
		r.faults.contain(s.out.restore)
		cut.Stop()
		s.detach()
	}()
}

func (r *run) noteSize(s *seat) { r.size.Store(new(s.Screen.DoorSize(s.Caller.Size()))) }

// doorSize is the size that the door was last told.
func (r *run) doorSize() caller.Size { return *r.size.Load() }

func (r *run) resize(s *seat) {
	r.noteSize(s)
	r.door.Resize(r.doorSize())
	r.taps.send(nil, false)
}

// outlet sends a door's output to whoever is seated, and to the copy of the screen.
type outlet struct {
	seat atomic.Pointer[seat] // nil while the door is held

	mu   sync.Mutex
	copy *screenCopy // nil for a door that is never held
}

func (o *outlet) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	// A write fails only for a caller who has gone, which the bridge sees for itself.
	if s := o.seat.Load(); s != nil {
		if !s.painted {
			s.painted = true
			_, _ = s.filter.Write(o.copy.repaint())
		}
		if len(p) > 0 {
			_, _ = s.filter.Write(p)
		}
	}
	if o.copy != nil {
		o.copy.write(p)
	}
	return len(p), nil
}

func (o *outlet) flush() {
	o.mu.Lock()
	defer o.mu.Unlock()
	if s := o.seat.Load(); s != nil {
		_ = s.filter.Flush() // fails only if the caller has gone
	}
}
