// Package bridge pumps bytes between a caller and a door, owns the two
// timers, and says why the run ended.
package bridge

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"lintel/internal/audit"
	"lintel/internal/door"
	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/term"
)

const (
	// stallCheck is how often a door that is being stopped is relieved of
	// output that its caller does not take.
	stallCheck = 250 * time.Millisecond
	// A caller who takes none of the last output for this long is dropped:
	// soon if the run was cut short, late if the door ended itself.
	patienceWhenCut  = 2 * time.Second
	patienceWhenDone = time.Minute

	hangUpLag = 20 * time.Millisecond
)

// Options are the rules of one run.
type Options struct {
	Charset          term.Charset // the door's
	Screen           Screen
	Pacer            *Pacer
	Timeout          time.Duration
	Idle             time.Duration // 0 for none
	IdleCountsOutput bool
	Notices          <-chan string // lines to show over the door
	Greeting         string        // a notice for just after the door's first output
	Taps             []Tap
	// Hold is how long the door waits for a caller whose line has dropped; 0 ends it at once.
	Hold time.Duration
	// Returns delivers the calls that take a door with a Hold back, or over.
	Returns <-chan Seat
	// Vacated is the first caller's Seat.Vacated.
	Vacated chan<- struct{}
}

// Interrupt is the cause to cancel Run's context with, to name the outcome.
type Interrupt struct {
	Outcome audit.Outcome
	Reason  string
}

func (i Interrupt) Error() string { return i.Reason }

// Ending says why and how a run ended.
type Ending struct {
	Outcome audit.Outcome
	Status  int    // the door's
	Cause   string // of a crash or an interrupt
	Stack   []byte // of a panic in the bridge
}

// run is one door's bridge. Only Run's goroutine changes who is in its seat.
type run struct {
	Options
	door   door.Door
	clock  *clock
	faults faults
	pace   *pace
	taps   *taps
	outlet outlet
	typing sync.Mutex // keeps a caller who has left from writing to the door beside the next
	size   atomic.Pointer[caller.Size]
}

// Run connects c to d until one of them ends, a timer fires or ctx is done.
// It always stops and closes d, and leaves the terminal sane or hung up.
func Run(ctx context.Context, c *caller.Caller, d door.Door, o Options) Ending {
	sent, over := make(chan struct{}), make(chan struct{})
	r := &run{Options: o, door: d, clock: newClock(o), faults: make(faults, 1), pace: &pace{pacer: o.Pacer, over: over}}
	first := r.newSeat(Seat{c, o.Screen, o.Vacated})
	first.painted, first.out.greeting = true, o.Greeting
	r.noteSize(first)
	r.taps = startTaps(c, o, r.doorSize)
	defer r.taps.end()
	if o.Hold > 0 {
		r.outlet.copy = newScreenCopy(o, r.doorSize)
	}
	r.sit(first)
	go func() {
		defer close(sent)
		r.pump()
	}()

	var end Ending
	if !r.faults.contain(func() { end = r.watch(ctx) }) {
		end = <-r.faults
	}
	close(over)
	s := r.outlet.seat.Load()
	if s == nil {
		d.Stop()
		<-sent
	} else {
		stop(d, s.out, end.Outcome != audit.Exited)
		s.detach()
		patience := patienceWhenCut
		if end.Outcome == audit.Exited {
			patience = patienceWhenDone
		}
		awaitSent(ctx, s.Caller, s.out, sent, patience)
	}

	exit := d.Close()
	end.Status = exit.Status
	if end.Outcome == audit.Exited && exit.Crashed {
		end.Outcome, end.Cause = audit.Crashed, exit.Cause
	}
	if end.Outcome == audit.Exited && s != nil {
		giveBack(s.Caller, exit.Unread, o.Charset)
	}
	return end
}

// pump carries the door's output to the last byte.
func (r *run) pump() {
	if !r.faults.contain(func() {
		if len(r.Taps) == 0 {
			r.door.Output(io.MultiWriter(r.pace, &r.outlet))
		} else {
			r.door.Output(io.MultiWriter(r.pace, r.taps, &r.outlet))
		}
		r.outlet.flush()
	}) {
		r.door.DiscardOutput()
	}
	if s := r.outlet.seat.Load(); s != nil {
		r.faults.contain(s.out.restore)
	}
}

// watch never writes to the caller itself, so nothing that they do can delay it.
func (r *run) watch(ctx context.Context) Ending {
	timer := time.NewTimer(0)
	defer timer.Stop()
	var held <-chan time.Time
	for {
		s := r.outlet.seat.Load()
		var gone, resized <-chan struct{}
		var notices <-chan string
		if s != nil {
			gone, resized, notices = s.Caller.Done(), s.Caller.Resized(), r.Notices
		}
		select {
		case <-r.door.Exited():
			if s == nil {
				return Ending{Outcome: audit.Exited}
			}
			return exited(s.Caller)
		case end := <-r.faults:
			return end
		case <-gone:
			if ctx.Err() != nil {
				return interrupted(ctx)
			} else if r.Hold == 0 || s.Caller.HasQuit() {
				return Ending{Outcome: audit.Disconnected}
			}
			r.vacate()
			held = time.After(r.Hold)
		case <-held:
			return Ending{Outcome: audit.Disconnected}
		case next := <-r.Returns:
			r.vacate()
			r.seatAgain(next)
			held = nil
		case <-ctx.Done():
			return interrupted(ctx)
		case <-resized:
			r.resize(s)
		case text := <-notices:
			s.out.notify(text)
		case <-timer.C:
			outcome, next := r.checkClock(s)
			if outcome != audit.Running {
				return Ending{Outcome: outcome}
			}
			timer.Reset(next)
		}
	}
}

// checkClock also gives any warning to the caller in s, which is nil while the door is held.
func (r *run) checkClock(s *seat) (outcome audit.Outcome, next time.Duration) {
	if s != nil && s.out.inTransfer.Load() {
		// Megabytes may be on their way, and only the client's acknowledgements show them arriving.
		r.clock.touchedAt(s.Caller.LastHeard())
	}
	outcome, warning, next := r.clock.check()
	if warning != "" && s != nil {
		s.out.notify(warning)
	}
	return outcome, next
}

// exited tells a door that ended itself from one that ended because a hang-up
// closed its input, which it may see a moment before the bridge sees the hang-up.
func exited(c *caller.Caller) Ending {
	if _, inputEnded := c.Peek(); inputEnded && c.TTY() {
		select {
		case <-c.Done():
			return Ending{Outcome: audit.Disconnected}
		case <-time.After(hangUpLag):
		}
	}
	return Ending{Outcome: audit.Exited}
}

func interrupted(ctx context.Context) Ending {
	cause := Interrupt{Outcome: audit.Disconnected}
	errors.As(context.Cause(ctx), &cause)
	return Ending{Outcome: cause.Outcome, Cause: cause.Reason}
}

func stop(d door.Door, out *screen, cutShort bool) {
	if !cutShort {
		d.Stop()
		return
	}
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		d.Stop()
	}()
	tick := time.NewTicker(stallCheck)
	defer tick.Stop()
	for {
		select {
		case <-stopped:
			return
		case <-tick.C:
			if out.stalledFor() >= stallCheck {
				d.DiscardOutput()
			}
		}
	}
}

// awaitSent waits for the door's last screen to go out. Hanging up on a
// stalled caller makes the front end close the line, which ends the pump.
func awaitSent(ctx context.Context, c *caller.Caller, out *screen, sent <-chan struct{}, patience time.Duration) {
	tick := time.NewTicker(stallCheck)
	defer tick.Stop()
	for {
		select {
		case <-sent:
			return
		case <-tick.C:
			if stalled := out.stalledFor(); stalled >= patience || stalled >= patienceWhenCut && ctx.Err() != nil {
				c.HangUp()
				return
			}
		}
	}
}
