package bridge

import (
	"sync"
	"sync/atomic"
	"time"
)

const (
	// Below this many keys a second for each core, nothing is paced.
	calmKeys = 200
	// At that rate floods share this many bytes a second for each core, which
	// is about all that they can use. The share falls with the square of the keys.
	calmBytes = 25 << 20
	// However busy the board is, floods together keep this much.
	leastBytes = 256 << 10
	// A run may print this much at once, and this much a second, without counting as a flood.
	freeBurst, freeRate = 64 << 10, 16 << 10
	// A run counts for at most one key in this time, so that no one caller makes the board look busy.
	keyGap = 20 * time.Millisecond

	paceWindow = 50 * time.Millisecond
)

// Pacer slows the doors that flood while many callers are typing, since the
// kernel would otherwise share the processor equally between a flood and a
// thousand echoes. A board's runs share one. A nil Pacer paces nothing.
type Pacer struct {
	cores float64
	keys  atomic.Int64

	mu      sync.Mutex
	counted time.Time // when keys was last read
	rate    float64   // bytes a second for all floods; 0 for no limit
	freeAt  time.Time // when what has been granted will have been paid for
}

// NewPacer makes the pacer of a machine with this many cores.
func NewPacer(cores int) *Pacer { return &Pacer{cores: float64(cores), counted: time.Now()} }

// due books n bytes of flood, and says when they may be sent.
func (p *Pacer) due(n int) time.Time {
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	if elapsed := now.Sub(p.counted); elapsed >= paceWindow {
		busy := float64(p.keys.Swap(0)) / elapsed.Seconds() / (calmKeys * p.cores)
		if p.counted, p.rate = now, 0; busy > 1 {
			p.rate = max(leastBytes, calmBytes*p.cores/(busy*busy))
		}
	}
	if p.rate == 0 || p.freeAt.Before(now) {
		p.freeAt = now
	}
	at := p.freeAt
	if p.rate > 0 {
		p.freeAt = at.Add(time.Duration(float64(n) / p.rate * float64(time.Second)))
	}
	return at
}

// pace is one run's account with the pacer.
type pace struct {
	pacer   *Pacer
	over    <-chan struct{} // closed once the run is ending, when nothing is held back
	lastKey time.Time       // for the input side

	spent   float64 // of the free burst; for the output side
	printed time.Time
}

func (p *pace) key() {
	if now := time.Now(); p.pacer != nil && now.Sub(p.lastKey) >= keyGap {
		p.lastKey = now
		p.pacer.keys.Add(1)
	}
}

// Write counts a door's output, and waits for its turn if it is part of a flood.
func (p *pace) Write(b []byte) (int, error) {
	now := time.Now()
	p.spent = max(0, p.spent-now.Sub(p.printed).Seconds()*freeRate) + float64(len(b))
	if p.printed = now; p.spent <= freeBurst || p.pacer == nil {
		return len(b), nil
	}
	p.spent = freeBurst
	if wait := time.Until(p.pacer.due(len(b))); wait > 0 {
		select {
		case <-time.After(wait):
		case <-p.over:
		}
	}
	return len(b), nil
}
