package board

import (
	"context"
	"errors"
	"fmt"
	"time"

	"lintel/internal/audit"
	"lintel/internal/door/bridge"
	"lintel/internal/door/proc"
)

// ErrStopping refuses a call or a launch while the board shuts down.
var ErrStopping = errors.New("the board is shutting down; call again soon")

var errShutdown = bridge.Interrupt{Outcome: audit.Shutdown, Reason: ErrStopping.Error()}

// WithShutdown gives a context that ends with parent, and has a run that it cuts short recorded as a shutdown.
func WithShutdown(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(context.WithoutCancel(parent))
	stop := context.AfterFunc(parent, func() { cancel(errShutdown) })
	return ctx, func() {
		stop()
		cancel(errShutdown)
	}
}

// Shutdown ends every call within grace. Players are warned, and have the time
// that is left after what doors need for saving, or until hurry is done.
func (b *Board) Shutdown(hurry context.Context, grace time.Duration) {
	began := time.Now()
	// The last of the time goes to killing what is left and recording it.
	lastCall := grace - min(grace/4, time.Second)
	warning := max(0, lastCall-doorStop).Truncate(time.Second)
	b.mu.Lock()
	b.stopping = true
	for _, c := range b.calls {
		if c.run != nil && warning > 0 {
			c.run.notify(fmt.Sprintf("The board is shutting down in %s. Save your game.", Span(warning)))
		} else {
			c.cancel(errShutdown)
		}
	}
	b.mu.Unlock()
	closed := make(chan struct{})
	go func() {
		b.open.Wait()
		close(closed)
	}()
	emptyBy := func(after time.Duration, early <-chan struct{}) bool {
		select {
		case <-closed:
			return true
		case <-early:
		case <-time.After(after - time.Since(began)):
		}
		return false
	}
	everyCall := func(do func(*Call)) {
		for _, c := range b.callsWhere(func(*Call) bool { return true }) {
			do(c)
		}
	}
	time.AfterFunc(lastCall, proc.KillAll) // maintenance too, which is no call

	if emptyBy(warning, hurry.Done()) {
		return
	}
	everyCall(func(c *Call) { c.cancel(errShutdown) })
	if emptyBy(lastCall, nil) {
		return
	}
	everyCall(func(c *Call) { c.terminal.HangUp() })
	if !emptyBy(grace, nil) {
		b.log.Warn("some calls did not end within stop_grace_seconds")
	}
}
