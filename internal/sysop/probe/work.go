package probe

import (
	"sync"
	"time"
)

// workWatch tells a door that computes, or waits for a processor, from one that waits for a key.
type workWatch struct {
	demand func() time.Duration

	mu       sync.Mutex
	sampled  time.Time
	demanded time.Duration
	busy     time.Time
}

func (w *workWatch) lastBusy() time.Time {
	const interval = 100 * time.Millisecond
	w.mu.Lock()
	defer w.mu.Unlock()
	if now := time.Now(); now.Sub(w.sampled) >= interval {
		demanded := w.demand()
		if demanded-w.demanded > now.Sub(w.sampled)/2 {
			w.busy = now
		}
		w.sampled, w.demanded = now, demanded
	}
	return w.busy
}
