package guard

import (
	"context"
	"net/netip"
	"time"
)

const (
	freeFailures = 2
	firstPause   = 500 * time.Millisecond
	longestPause = 8 * time.Second
	// One failure is forgotten in this time. A success forgets none, or a
	// guesser could wipe the slate with an account of their own.
	forgetOne   = time.Minute
	maxFailures = 15
)

// Throttle slows down each source that guesses passwords. It knows nothing of
// accounts, so nobody can use it to lock an owner out from elsewhere.
type Throttle struct {
	sources table[guesses]
	// Sources with failures take turns here, which leaves the other hashing
	// slots to those who have none.
	slowLane chan struct{}
}

type guesses struct {
	turn     chan struct{} // one guess at a time; its holder owns the fields below
	failures int
	last     time.Time
}

// NewThrottle returns a throttle that has seen no failure.
func NewThrottle() *Throttle { return &Throttle{slowLane: make(chan struct{}, 1)} }

// Try runs guess when the source's turn comes, and reports what it does.
func (b *Throttle) Try(ctx context.Context, addr netip.Addr, guess func() (right bool, err error)) (bool, error) {
	var g *guesses
	b.sources.with(addr, func(entry *guesses) {
		if g = entry; g.turn == nil {
			g.turn = make(chan struct{}, 1)
		}
	})
	if !take(ctx, g.turn) {
		return false, ctx.Err()
	}
	defer func() { <-g.turn }()

	failures := max(0, g.failures-int(time.Since(g.last)/forgetOne))
	if failures > freeFailures {
		// The pause comes before the guess, so hanging up does not skip it.
		pause := min(firstPause<<(failures-freeFailures-1), longestPause)
		select {
		case <-time.After(time.Until(g.last.Add(pause))):
		case <-ctx.Done():
			return false, ctx.Err()
		}
	}
	if failures > 0 {
		if !take(ctx, b.slowLane) {
			return false, ctx.Err()
		}
		defer func() { <-b.slowLane }()
	}
	right, err := guess()
	if !right && err == nil {
		g.failures, g.last = min(failures+1, maxFailures), time.Now()
	}
	return right, err
}

func take(ctx context.Context, slot chan<- struct{}) bool {
	select {
	case slot <- struct{}{}:
		return true
	case <-ctx.Done():
		return false
	}
}
