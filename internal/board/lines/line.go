package lines

import (
	"context"
	"errors"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"lintel/internal/account"
	"lintel/internal/terminal/caller"
)

// Line is one call. Its own methods are safe to give to the caller's screens;
// what only the board may do to it is on Table.
type Line struct {
	table    *Table
	terminal *caller.Caller
	from     netip.Addr
	number   int
	since    time.Time
	previous time.Time // the call before this one
	ctx      context.Context
	cancel   context.CancelCauseFunc
	changed  chan struct{}
	loggedIn func()
	release  sync.Once
	rung     atomic.Bool

	// Guarded by the table's lock. Only the call's own goroutine writes the first two.
	login     int64
	who       account.Account
	busy      int // runs and queues that the caller is in
	busyUntil time.Time
	idle      *time.Timer
	message   string // a broadcast that the lobby has yet to show
	displaced bool
}

// Context is done once the board has ended the call; its cause tells the caller why.
func (l *Line) Context() context.Context { return l.ctx }

// Terminal is the caller's terminal.
func (l *Line) Terminal() *caller.Caller { return l.terminal }

// Number is the line's number, the lowest that was free.
func (l *Line) Number() int { return l.number }

// From is the caller's address.
func (l *Line) From() netip.Addr { return l.from }

// Since is when the call began.
func (l *Line) Since() time.Time { return l.since }

// PreviousCall is when the account called before, or zero.
func (l *Line) PreviousCall() time.Time { return l.previous }

// Account is the caller's account as it is now. For a guest, and for an
// account that is gone or cannot be read, it is the zero value, which may do nothing.
func (l *Line) Account() account.Account {
	if l.IsGuest() {
		return account.Account{}
	}
	t := l.table
	a, err := t.base.Store.Account(l.who.ID)
	if err = t.base.ForCaller(err); err != nil && !errors.Is(err, account.ErrNotFound) {
		return account.Account{}
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	l.assign(a)
	return a
}

// LastKnown is the account as Account last read it, which costs no query.
func (l *Line) LastKnown() account.Account { return l.who }

// ErrGuest refuses what needs an account.
var ErrGuest = errors.New("you are not logged in; call with no command to log in or register")

// Member returns the caller's current account if it is active, and otherwise says why not.
func (l *Line) Member() (account.Account, error) {
	a := l.Account()
	if a.Role == account.Guest {
		return a, ErrGuest
	}
	return a, a.Status.Barred()
}

// IsGuest reports whether the caller has yet to log in.
func (l *Line) IsGuest() bool { return l.who.ID == 0 }

// OnLogIn has f called when the caller logs in, or now if they have.
func (l *Line) OnLogIn(f func()) {
	if l.loggedIn = f; !l.IsGuest() {
		f()
	}
}

// Tell leaves a message for the caller's lobby screen.
func (t *Table) Tell(l *Line, message string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	l.message = message
	l.Wake()
}

// TakeMessage gives the latest message once, or "".
func (l *Line) TakeMessage() (message string) {
	l.table.mu.Lock()
	defer l.table.mu.Unlock()
	message, l.message = l.message, ""
	return message
}

// Ring tells the caller's screen that a message has been stored for them.
func (t *Table) Ring(l *Line) {
	l.rung.Store(true)
	l.Wake()
}

// Rung reports once that Ring was called.
func (l *Line) Rung() bool { return l.rung.Swap(false) }
