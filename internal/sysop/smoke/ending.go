package smoke

import (
	"time"

	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/proc"
)

// What may end a door.
const (
	ByItself = "itself"
	byCancel = "the request to stop"
	byLine   = "dropped carrier"
	byHUP    = "SIGHUP"
	byTERM   = "SIGTERM"
	byKILL   = "SIGKILL"
)

// linger is how long a process may outlast the door's program at a hang-up and not be a stray.
const linger = 300 * time.Millisecond

// ending is what was seen of a door's end.
type ending struct {
	itself bool
	took   time.Duration // from the hang-up to the program's end
	strays []string
}

func (e *ending) witness(exited <-chan struct{}) (stopped func()) {
	select {
	case <-exited:
		e.itself, e.strays = true, descendants()
		return func() {}
	default:
	}
	began := time.Now()
	over, seen := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(seen)
		select {
		case <-exited:
		case <-over:
		}
		e.took = time.Since(began)
		select {
		case <-time.After(linger):
		case <-over:
		}
		e.strays = descendants()
	}()
	return func() {
		close(over)
		<-seen
	}
}

// cause names the last step of the hang-up before the program ended. The steps are proc.Grace apart.
func (e *ending) cause(m *manifest.Manifest) string {
	steps := []string{byHUP, byTERM, byKILL}
	switch {
	case e.itself:
		return ByItself
	case m.Runtime.InServer():
		return byCancel
	case m.Runtime == manifest.RuntimeDOS && e.took < door.DOSGrace:
		return byLine
	case m.Runtime == manifest.RuntimeDOS:
		return steps[min(int((e.took-door.DOSGrace)/proc.Grace), len(steps)-1)]
	case hasCarrier(m):
		steps = append([]string{byLine}, steps...)
	}
	return steps[min(int(e.took/proc.Grace), len(steps)-1)]
}
