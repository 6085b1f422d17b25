package board

import (
	"context"
	"errors"
	"net/netip"
	"sync"
	"time"

	"lintel/internal/account"
	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/term"
)

// Call is one caller's stay on the board. Its methods are the use cases open
// to a caller, and are for that caller's goroutine; their errors are fit to show.
type Call struct {
	board    *Board
	terminal *caller.Caller
	from     netip.Addr
	line     int
	since    time.Time
	previous time.Time // the call before this one
	ctx      context.Context
	cancel   context.CancelCauseFunc
	changed  chan struct{}

	loggedIn func()
	release  sync.Once
	glances  glances

	// Guarded by the board's lock. Only the call's own goroutine writes the first four.
	login     int64           // the account that logged in, even if it has since gone; 0 for a guest
	who       account.Account // as last read; the zero value for a guest
	run       *run
	awaits    string    // the id of the door that the caller is in line for
	busyUntil time.Time // when the last run ended
	idle      *time.Timer
	message   string // a broadcast that the lobby has yet to show
	displaced bool
}

// Connect starts a call for the account that the front end authenticated, or
// for a guest if accountID is 0. The call must be closed.
func (b *Board) Connect(terminal *caller.Caller, from netip.Addr, accountID int64) (*Call, error) {
	var a account.Account
	var err error
	if accountID != 0 {
		if a, err = b.store.Account(accountID); err != nil {
			return nil, b.forCaller(err)
		}
	}
	c := &Call{board: b, terminal: terminal, from: from, since: time.Now(), changed: make(chan struct{}, 1), login: accountID}
	c.ctx, c.cancel = context.WithCancelCause(context.Background())
	if err := b.admit(c, a); err != nil {
		c.cancel(err)
		return nil, err
	}
	if accountID != 0 {
		c.greet(a)
	}
	c.watchIdle()
	return c, nil
}

// become logs a guest in.
func (c *Call) become(a account.Account) error {
	b := c.board
	b.mu.Lock()
	err := b.roomFor(a)
	if err == nil {
		c.login = a.ID
		c.assign(a)
	}
	b.mu.Unlock()
	if err != nil {
		return err
	}
	c.greet(a)
	if c.loggedIn != nil {
		c.loggedIn()
	}
	return nil
}

func (c *Call) greet(a account.Account) {
	b := c.board
	c.previous = a.LastCall
	c.applyCharset(a)
	// A count that cannot be stored is no reason to turn a caller away.
	_ = b.forCaller(b.store.CountCall(a.ID, time.Now()))
	b.tally.logins.Add(1)
	b.log.Info("logged in", "handle", a.Handle, "line", c.line, "from", c.from)
	b.callersNews.publish()
}

// OnLogIn has f called when the caller logs in, or now if they have.
func (c *Call) OnLogIn(f func()) {
	if c.loggedIn = f; !c.IsGuest() {
		f()
	}
}

func (c *Call) applyCharset(a account.Account) {
	c.terminal.SetCharset(term.CharsetFor(a.Charset, c.terminal.Term()))
}

// Release frees the call's line. A shutdown still waits for Close, so that the front end can say goodbye.
func (c *Call) Release() {
	c.release.Do(func() {
		b := c.board
		c.Follow(FollowNothing)
		c.cancel(caller.ErrGone)
		b.mu.Lock()
		defer b.mu.Unlock()
		if c.idle != nil {
			c.idle.Stop()
		}
		b.dismiss(c)
		b.callersNews.publish()
	})
}

// Close ends the call.
func (c *Call) Close() {
	c.Release()
	c.board.open.Done()
}

// Context is done once the board has ended the call; its cause tells the caller why.
func (c *Call) Context() context.Context { return c.ctx }

// Board is the board that was called.
func (c *Call) Board() *Board { return c.board }

// Terminal is the caller's terminal.
func (c *Call) Terminal() *caller.Caller { return c.terminal }

// Line is the call's number, the lowest that was free.
func (c *Call) Line() int { return c.line }

// PreviousCall is when the account called before, or zero.
func (c *Call) PreviousCall() time.Time { return c.previous }

// Account is the caller's account as it is now. For a guest, and for an
// account that is gone or cannot be read, it is the zero value, which may do nothing.
func (c *Call) Account() account.Account {
	if c.who.ID == 0 {
		return account.Account{}
	}
	a, err := c.board.store.Account(c.who.ID)
	if err = c.board.forCaller(err); err != nil && !errors.Is(err, account.ErrNotFound) {
		return account.Account{}
	}
	c.board.mu.Lock()
	c.assign(a)
	c.board.mu.Unlock()
	return a
}

// ErrGuest refuses what needs an account.
var ErrGuest = errors.New("you are not logged in; call with no command to log in or register")

// Member returns the caller's current account if it is active, and otherwise says why not.
func (c *Call) Member() (account.Account, error) {
	a := c.Account()
	if a.Role == account.Guest {
		return a, ErrGuest
	}
	return a, a.Status.Barred()
}

// IsGuest reports whether the caller has yet to log in.
func (c *Call) IsGuest() bool { return c.who.ID == 0 }
