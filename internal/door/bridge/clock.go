package bridge

import (
	"sync/atomic"
	"time"

	"lintel/internal/audit"
)

const (
	warnBefore = time.Minute
	// A shorter limit gets no warning, which would come almost at once.
	warnOver = 2 * time.Minute
)

// clock keeps a run's two deadlines. A key only stores the time; the deadlines
// are worked out when the one timer fires.
type clock struct {
	start         time.Time
	timeout, idle time.Duration
	active        atomic.Int64 // the time from start to the last activity

	// The deadlines that have had their warning.
	warnedTimeout, warnedIdle time.Duration
}

func newClock(o Options) *clock { return &clock{start: time.Now(), timeout: o.Timeout, idle: o.Idle} }

func (c *clock) touch() { c.active.Store(int64(time.Since(c.start))) }

// touchedAt counts activity that has already happened.
func (c *clock) touchedAt(at time.Time) {
	if since := int64(at.Sub(c.start)); since > c.active.Load() {
		c.active.Store(since)
	}
}

// check says whether time is up, what to warn of, and when to check again.
func (c *clock) check() (outcome audit.Outcome, warning string, next time.Duration) {
	now := time.Since(c.start)
	if now >= c.timeout {
		return audit.Timeout, "", 0
	}
	warn, next := countdown(now, c.timeout, c.timeout, &c.warnedTimeout)
	if warn {
		warning = "One minute left in this door. Save your game."
	}
	// The second test keeps a huge idle limit from overflowing the sum below.
	if c.idle == 0 || c.idle >= c.timeout {
		return audit.Running, warning, next
	}
	deadline := time.Duration(c.active.Load()) + c.idle
	if now >= deadline {
		return audit.IdleTimeout, "", 0
	}
	warn, idleNext := countdown(now, deadline, c.idle, &c.warnedIdle)
	if warn && warning == "" {
		warning = "Still there? Press a key within a minute, or this door closes."
	}
	return audit.Running, warning, min(next, idleNext)
}

func countdown(now, deadline, limit time.Duration, warned *time.Duration) (warn bool, next time.Duration) {
	left := deadline - now
	switch {
	case limit <= warnOver || *warned == deadline:
		return false, left
	case left > warnBefore:
		return false, left - warnBefore
	}
	*warned = deadline
	return true, left
}
