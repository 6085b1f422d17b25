package board

import (
	"errors"
	"slices"
	"time"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/config/settings"
	"lintel/internal/door/bridge"
	"lintel/internal/door/proc"
)

// doorStop is the longest that a door takes to stop: dropped carrier, SIGHUP, SIGTERM.
// DOSBox takes door.DOSGrace, and ends at SIGHUP.
const doorStop = 3*proc.Grace + time.Second

func kicked(reason string) bridge.Interrupt {
	return bridge.Interrupt{Outcome: audit.Kicked, Reason: reason}
}

// end asks a call to finish, and drops a caller who keeps it from doing so by not reading.
func (c *Call) end(why bridge.Interrupt) {
	if c.ctx.Err() == nil {
		c.cancel(why)
		time.AfterFunc(doorStop+time.Second, c.terminal.HangUp)
	}
}

// enforce ends what the given accounts may no longer do.
func (b *Board) enforce(accountIDs []int64) {
	if len(accountIDs) == 0 {
		return
	}
	slices.Sort(accountIDs)
	for _, c := range b.callsWhere(func(c *Call) bool {
		_, revised := slices.BinarySearch(accountIDs, c.login)
		return revised
	}) {
		c.review()
		c.wake()
	}
}

func (b *Board) callsWhere(pick func(*Call) bool) (calls []*Call) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, c := range b.calls {
		if pick(c) {
			calls = append(calls, c)
		}
	}
	return calls
}

// review holds a logged-in call to its account as it is now. Any goroutine may call it.
func (c *Call) review() {
	b := c.board
	b.mu.Lock()
	id := c.login
	b.mu.Unlock()
	a, err := b.store.Account(id)
	b.mu.Lock()
	defer b.mu.Unlock()
	switch {
	case errors.Is(err, account.ErrNotFound):
		c.end(kicked("your account was removed"))
	case err != nil:
		_ = b.forCaller(err)
	case a.Status != account.Active && (a.Status != account.Pending || c.run != nil):
		c.end(kicked(a.Status.Barred().Error()))
	case c.run != nil && !b.permits(a, c.run.door):
		c.run.cancel(kicked("it is no longer open to you"))
	}
}

// watchIdle ends a guest's call when the time to log in is up, and any call
// that is idle outside a door. It sets itself to run again.
func (c *Call) watchIdle() {
	const recheck = time.Minute // the settings may change
	limits := c.board.Settings().Limits
	c.board.mu.Lock()
	defer c.board.mu.Unlock()
	next := recheck
	expire := func(limit settings.Seconds, from time.Time, reason string) {
		if left := limit.Duration() - time.Since(from); limit > 0 && left <= 0 {
			c.end(kicked(reason))
		} else if limit > 0 {
			next = min(next, left)
		}
	}
	if c.login == 0 {
		expire(limits.Login, c.since, "you took too long to log in")
	}
	active := slices.MaxFunc([]time.Time{c.since, c.busyUntil, c.terminal.LastInput()}, time.Time.Compare)
	if c.run != nil || c.awaits != "" {
		active = time.Now()
	}
	expire(limits.LobbyIdle, active, "you were idle for too long")
	if c.ctx.Err() == nil {
		c.idle = time.AfterFunc(next, c.watchIdle)
	}
}

// Reconfigure puts new settings in force, and ends the calls that they ban.
func (b *Board) Reconfigure(s settings.Settings) {
	b.settings.Store(&s)
	for _, c := range b.callsWhere(func(c *Call) bool { return s.Bans.Contains(c.from) }) {
		c.end(kicked(errBanned.Error()))
	}
	b.doorsNews.publish()
}
