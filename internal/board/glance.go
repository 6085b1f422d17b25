package board

import (
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"lintel/internal/config/manifest"
)

const (
	glanceTimeout = 2 * time.Second // to run, and as long again to wait for a turn
	glanceLife    = 30 * time.Second
	// glanceDelay spares the doors that a caller only scrolls past.
	glanceDelay = 100 * time.Millisecond
	glancePoll  = 25 * time.Millisecond

	maxGlances        = 8 // running on the whole board
	maxGlancesPerHook = 3 // so that one that hangs leaves room for the rest
	maxKeptGlances    = 16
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

// Glance is what a tab or widget printed, in UTF-8. It may hold any escape sequence.
type Glance struct {
	Output []byte
	Failed bool
	At     time.Time // zero until it has run
}

// glances is one call's cache. The lobby and the hooks' goroutines share it.
type glances struct {
	mu      sync.Mutex
	kept    map[*manifest.Manifest]Glance
	running []*manifest.Manifest
	wanted  []Hook
	stale   time.Time // what began before this is out of date
}

// Glance gives what a tab or widget last printed for the caller. It runs nothing.
func (c *Call) Glance(h Hook) Glance {
	c.glances.mu.Lock()
	defer c.glances.mu.Unlock()
	return c.glances.kept[h.door]
}

// Refresh says which tabs and widgets are on the screen, and starts those that
// are out of date. It does not wait: Changed delivers a value as each one ends.
func (c *Call) Refresh(hooks []Hook) {
	g := &c.glances
	g.mu.Lock()
	defer g.mu.Unlock()
	g.wanted = hooks[:min(len(hooks), maxKeptGlances)]
	for _, h := range g.wanted {
		at := g.kept[h.door].At
		if time.Since(at) < glanceLife && !at.Before(g.stale) || slices.Contains(g.running, h.door) {
			continue
		}
		g.running = append(g.running, h.door)
		a, size := c.who.ID, c.terminal.Size()
		c.board.open.Go(func() { c.fetch(a, h, size) })
	}
}

// expire is for after a game, which may have changed what the hooks would say.
func (g *glances) expire() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.stale = time.Now()
}

// stillWants gives up a fetch that is off the screen, in one step so that Refresh can start it again.
func (g *glances) stillWants(h Hook) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	wanted := slices.ContainsFunc(g.wanted, func(w Hook) bool { return w.door == h.door })
	if !wanted {
		g.finish(h)
	}
	return wanted
}

func (g *glances) finish(h Hook) {
	g.running = slices.DeleteFunc(g.running, func(m *manifest.Manifest) bool { return m == h.door })
}

func (g *glances) keep(h Hook, result Glance) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.finish(h)
	if g.kept == nil {
		g.kept = map[*manifest.Manifest]Glance{}
	}
	if g.kept[h.door] = result; len(g.kept) > maxKeptGlances {
		spare := slices.DeleteFunc(slices.Collect(maps.Keys(g.kept)), func(m *manifest.Manifest) bool {
			return slices.ContainsFunc(g.wanted, func(w Hook) bool { return w.door == m })
		})
		delete(g.kept, slices.MinFunc(spare, func(x, y *manifest.Manifest) int { return g.kept[x].At.Compare(g.kept[y].At) }))
	}
}
