// Package bridge pumps bytes between a caller and a door, owns the two
// timers, and says why the run ended.
package bridge

import (
	"context"
	"errors"
	"io"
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

// Run connects c to d until one of them ends, a timer fires or ctx is done.
// It always stops and closes d, and leaves the terminal sane or hung up.
func Run(ctx context.Context, c *caller.Caller, d door.Door, o Options) Ending {
	clock := newClock(o)
	out := &screen{caller: c, greeting: o.Greeting, active: clock.touch, countsOutput: o.IdleCountsOutput}
	taps := startTaps(c, o)
	defer taps.end()
	faults := make(faults, 1)
	sent, over := make(chan struct{}), make(chan struct{})
	pace := &pace{pacer: o.Pacer, over: over}
	go func() {
		defer close(sent)
		if !faults.contain(func() {
			filter := outputFilter(out, c, o)
			if len(o.Taps) == 0 {
				d.Output(io.MultiWriter(pace, filter))
			} else {
				d.Output(io.MultiWriter(pace, taps, filter))
			}
			_ = filter.Flush() // fails only if the caller has gone
		}) {
			d.DiscardOutput()
		}
		faults.contain(out.restore)
	}()
	detach := c.Attach(&keyboard{door: d, filter: inputFilter(d, c, o), active: func() { clock.touch(); pace.key() }, faults: faults})

	var end Ending
	if !faults.contain(func() { end = watch(ctx, c, d, o, clock, out, taps, faults) }) {
		end = <-faults
	}
	close(over)
	stop(d, out, end.Outcome != audit.Exited)
	detach()
	patience := patienceWhenCut
	if end.Outcome == audit.Exited {
		patience = patienceWhenDone
	}
	awaitSent(ctx, c, out, sent, patience)

	exit := d.Close()
	end.Status = exit.Status
	if end.Outcome == audit.Exited && exit.Crashed {
		end.Outcome, end.Cause = audit.Crashed, exit.Cause
	}
	if end.Outcome == audit.Exited {
		giveBack(c, exit.Unread, o.Charset)
	}
	return end
}

// watch never writes to the caller itself, so nothing that they do can delay it.
func watch(ctx context.Context, c *caller.Caller, d door.Door, o Options, clock *clock, out *screen, taps *taps, faults faults) Ending {
	timer := time.NewTimer(0)
	defer timer.Stop()
	for {
		select {
		case <-d.Exited():
			return exited(c)
		case end := <-faults:
			return end
		case <-c.Done():
			if ctx.Err() != nil {
				return interrupted(ctx)
			}
			return Ending{Outcome: audit.Disconnected}
		case <-ctx.Done():
			return interrupted(ctx)
		case <-c.Resized():
			d.Resize(o.Screen.DoorSize(c.Size()))
			taps.send(nil, false)
		case text := <-o.Notices:
			out.notify(text)
		case <-timer.C:
			if out.inTransfer.Load() {
				// Megabytes may be on their way, and only the client's acknowledgements show them arriving.
				clock.touchedAt(c.LastHeard())
			}
			outcome, warning, next := clock.check()
			if outcome != audit.Running {
				return Ending{Outcome: outcome}
			}
			if warning != "" {
				out.notify(warning)
			}
			timer.Reset(next)
		}
	}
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
