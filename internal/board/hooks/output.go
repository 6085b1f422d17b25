package hooks

import (
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"lintel/internal/config/manifest"
)

const (
	runTimeout = 2 * time.Second // to run, and as long again to wait for a turn
	outputLife = 30 * time.Second
	// startDelay spares the doors that a caller only scrolls past.
	startDelay = 100 * time.Millisecond
	turnPoll   = 25 * time.Millisecond

	maxRunning        = 8 // running on the whole board
	maxRunningPerHook = 3 // so that one that hangs leaves room for the rest
	maxKeptOutputs    = 16
	maxTab            = 32 << 10
	maxWidget         = 4 << 10
	maxComplaint      = 1 << 10
)

var (
	errSlow    = errors.New("it took too long")
	errFlood   = errors.New("it printed too much")
	errCrowded = errors.New("too many hooks are running")
	errPassed  = errors.New("the caller has moved on")
)

// Output is what a tab or widget printed, in UTF-8. It may hold any escape sequence.
type Output struct {
	Text   []byte
	Failed bool
	At     time.Time // zero until it has run
}

// outputs is one call's cache. The lobby and the hooks' goroutines share it.
type outputs struct {
	mu      sync.Mutex
	kept    map[*manifest.Manifest]Output
	running []*manifest.Manifest
	wanted  []Hook
	stale   time.Time // what began before this is out of date
}

// Output gives what a tab or widget last printed for the caller. It runs nothing.
func (e *Extras) Output(h Hook) Output {
	e.outputs.mu.Lock()
	defer e.outputs.mu.Unlock()
	return e.outputs.kept[h.door]
}

// Refresh says which tabs and widgets are on the screen, and starts those that
// are out of date. It does not wait: Changed delivers a value as each one ends.
func (e *Extras) Refresh(hooks []Hook) {
	o := &e.outputs
	o.mu.Lock()
	defer o.mu.Unlock()
	o.wanted = hooks[:min(len(hooks), maxKeptOutputs)]
	for _, h := range o.wanted {
		at := o.kept[h.door].At
		if time.Since(at) < outputLife && !at.Before(o.stale) || slices.Contains(o.running, h.door) {
			continue
		}
		o.running = append(o.running, h.door)
		a, size := e.line.LastKnown().ID, e.line.Terminal().Size()
		e.runner.lines.Go(func() { e.fetch(a, h, size) })
	}
}

// Expire is for after a game, which may have changed what the hooks would say.
func (e *Extras) Expire() {
	o := &e.outputs
	o.mu.Lock()
	defer o.mu.Unlock()
	o.stale = time.Now()
}

// stillWants gives up a fetch that is off the screen, in one step so that Refresh can start it again.
func (o *outputs) stillWants(h Hook) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	wanted := slices.ContainsFunc(o.wanted, func(w Hook) bool { return w.door == h.door })
	if !wanted {
		o.finish(h)
	}
	return wanted
}

func (o *outputs) finish(h Hook) {
	o.running = slices.DeleteFunc(o.running, func(m *manifest.Manifest) bool { return m == h.door })
}

func (o *outputs) keep(h Hook, result Output) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.finish(h)
	if o.kept == nil {
		o.kept = map[*manifest.Manifest]Output{}
	}
	if o.kept[h.door] = result; len(o.kept) > maxKeptOutputs {
		spare := slices.DeleteFunc(slices.Collect(maps.Keys(o.kept)), func(m *manifest.Manifest) bool {
			return slices.ContainsFunc(o.wanted, func(w Hook) bool { return w.door == m })
		})
		delete(o.kept, slices.MinFunc(spare, func(x, y *manifest.Manifest) int { return o.kept[x].At.Compare(o.kept[y].At) }))
	}
}
