// Package guard remembers, in bounded memory, what each address has been doing.
package guard

import (
	"net/netip"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

// Source is what limits count by: an IPv4 address, or an IPv6 /64, since one
// subscriber has all of that.
type Source netip.Prefix

// SourceOf gives the source that an address belongs to.
func SourceOf(addr netip.Addr) Source {
	addr = addr.Unmap()
	p, _ := addr.Prefix(min(addr.BitLen(), 64)) // the length fits
	return Source(p)
}

// generation is how many sources a table takes before it forgets the older half.
const generation = 1 << 15

// table keeps the sources seen lately, at most two generations of them.
type table[T any] struct {
	mu         sync.Mutex
	young, old map[Source]*T
}

// with lends an address's entry, which starts as the zero value, under the table's lock.
func (t *table[T]) with(addr netip.Addr, use func(*T)) {
	t.mu.Lock()
	defer t.mu.Unlock()
	source := SourceOf(addr)
	entry := t.young[source]
	if entry == nil {
		if entry = t.old[source]; entry == nil {
			entry = new(T)
		}
		if t.young == nil || len(t.young) >= generation {
			t.young, t.old = map[Source]*T{}, t.young
		}
		t.young[source] = entry
	}
	use(entry)
}

// Rate limits how often each source may do something. The zero value is ready to use.
type Rate struct {
	sources table[struct{ limiter *rate.Limiter }]
}

// Allow counts one event if the source has had fewer than n in the period. An n of 0 allows all.
func (r *Rate) Allow(addr netip.Addr, n int, period time.Duration) (allowed bool) {
	if n == 0 {
		return true
	}
	r.sources.with(addr, func(s *struct{ limiter *rate.Limiter }) {
		if s.limiter == nil || s.limiter.Burst() != n {
			s.limiter = rate.NewLimiter(rate.Limit(float64(n)/period.Seconds()), n)
		}
		allowed = s.limiter.Allow()
	})
	return allowed
}
