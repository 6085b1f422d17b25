package board

import (
	"context"
	"fmt"
	"time"

	"lintel/internal/board/launch"
	"lintel/internal/board/lines"
	"lintel/internal/door/proc"
)

// WithShutdown gives a context that ends with parent, and has a run that it cuts short recorded as a shutdown.
func WithShutdown(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(context.WithoutCancel(parent))
	stop := context.AfterFunc(parent, func() { cancel(lines.Shutdown) })
	return ctx, func() {
		stop()
		cancel(lines.Shutdown)
	}
}

// Shutdown ends every call within grace. Players are warned, and have the time
// that is left after what doors need for saving, or until hurry is done.
func (b *Board) Shutdown(hurry context.Context, grace time.Duration) {
	began := time.Now()
	// The last of the time goes to killing what is left and recording it.
	lastCall := grace - min(grace/4, time.Second)
	warning := max(0, lastCall-lines.DoorStop).Truncate(time.Second)
	b.lines.Stop()
	b.runs.Stop()
	everyLine := func(do func(*lines.Line)) {
		for _, l := range b.lines.All() {
			do(l.Line)
		}
	}
	everyLine(func(l *lines.Line) {
		if r := b.runs.On(l); r != nil && warning > 0 {
			r.Notify(fmt.Sprintf("The board is shutting down in %s. Save your game.", launch.Span(warning)))
		} else {
			b.lines.ShutDown(l)
		}
	})
	closed := make(chan struct{})
	go func() {
		b.lines.Wait()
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
	time.AfterFunc(lastCall, proc.KillAll) // maintenance too, which is no call

	if emptyBy(warning, hurry.Done()) {
		return
	}
	everyLine(b.lines.ShutDown)
	if emptyBy(lastCall, nil) {
		return
	}
	everyLine(func(l *lines.Line) { l.Terminal().HangUp() })
	if !emptyBy(grace, nil) {
		b.base.Log.Warn("some calls did not end within stop_grace_seconds")
	}
}
