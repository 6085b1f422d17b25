package lines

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

// DoorStop is the longest that a door takes to stop: dropped carrier, SIGHUP, SIGTERM. A DOS door's own grace fits in it.
const DoorStop = 3*proc.Grace + time.Second

// ErrStopping refuses a call or a launch while the board shuts down.
var ErrStopping = errors.New("the board is shutting down; call again soon")

// Shutdown is the cause of the calls and runs that a stopping board ends.
var Shutdown = bridge.Interrupt{Outcome: audit.Shutdown, Reason: ErrStopping.Error()}

// Kicked is the cause of a call or run that is ended against its caller's will.
func Kicked(reason string) bridge.Interrupt {
	return bridge.Interrupt{Outcome: audit.Kicked, Reason: reason}
}

// Kick asks a call to finish, and drops a caller who keeps it from doing so by not reading.
func (t *Table) Kick(l *Line, reason string) {
	if l.ctx.Err() == nil {
		l.cancel(Kicked(reason))
		time.AfterFunc(DoorStop+time.Second, l.terminal.HangUp)
	}
}

// ShutDown asks a call to finish because the board is stopping.
func (t *Table) ShutDown(l *Line) { l.cancel(Shutdown) }

// KickBanned ends the calls that the current settings ban or forbid.
func (t *Table) KickBanned() {
	for _, l := range t.All() {
		if t.base.Settings().Bans.Contains(l.from) {
			t.Kick(l.Line, errBanned.Error())
		} else if err := t.Exposes(l.Line, l.Who.Role); err != nil {
			t.Kick(l.Line, err.Error())
		}
	}
}

// Recheck ends a logged-in call whose account has gone or is barred, and
// otherwise gives that account. A pending one may wait, but not play. Any goroutine may call it.
func (t *Table) Recheck(l *Line, playing bool) (a account.Account, stays bool) {
	t.mu.Lock()
	id := l.login
	t.mu.Unlock()
	switch a, err := t.base.Store.Account(id); {
	case errors.Is(err, account.ErrNotFound):
		t.Kick(l, "your account was removed")
	case err != nil:
		_ = t.base.ForCaller(err)
	case a.Status != account.Active && (a.Status != account.Pending || playing):
		t.Kick(l, a.Status.Barred().Error())
	case t.Exposes(l, a.Role) != nil:
		t.Kick(l, ErrStaffExposed.Error())
	default:
		return a, true
	}
	return account.Account{}, false
}

// Occupy keeps a caller from being idle in the lobby until done is called.
func (t *Table) Occupy(l *Line) (done func()) {
	t.addBusy(l, 1)
	return func() { t.addBusy(l, -1) }
}

// Touch starts the caller's idle time again, as a key does.
func (t *Table) Touch(l *Line) { t.addBusy(l, 0) }

func (t *Table) addBusy(l *Line, n int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	l.busy, l.busyUntil = l.busy+n, time.Now()
}

// watchIdle ends a guest's call when the time to log in is up, and any call
// that is idle outside a door. It sets itself to run again.
func (l *Line) watchIdle() {
	const recheck = time.Minute // the settings may change
	t := l.table
	limits := t.base.Settings().Limits
	t.mu.Lock()
	defer t.mu.Unlock()
	next := recheck
	expire := func(limit settings.Seconds, from time.Time, reason string) {
		if left := limit.Duration() - time.Since(from); limit > 0 && left <= 0 {
			t.Kick(l, reason)
		} else if limit > 0 {
			next = min(next, left)
		}
	}
	if l.login == 0 {
		expire(limits.Login, l.since, "you took too long to log in")
	}
	active := slices.MaxFunc([]time.Time{l.since, l.busyUntil, l.terminal.LastInput()}, time.Time.Compare)
	if l.busy > 0 {
		active = time.Now()
	}
	expire(limits.LobbyIdle, active, "you were idle for too long")
	if l.ctx.Err() == nil {
		l.idle = time.AfterFunc(next, l.watchIdle)
	}
}
