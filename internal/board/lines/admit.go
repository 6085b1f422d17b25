package lines

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"time"

	"lintel/internal/account"
	"lintel/internal/board/guard"
	"lintel/internal/terminal/caller"
)

var (
	errBanned      = errors.New("your address is banned from this board")
	errTooOften    = errors.New("too many connections from your address; wait a minute")
	errFull        = errors.New("all lines are busy; call again later")
	errAddressFull = errors.New("too many callers from your address are online already")
)

// Answer says whether a connection from this address may begin. A front end asks before it spends anything on it.
func (t *Table) Answer(from netip.Addr) error {
	s := t.base.Settings()
	if s.Bans.Contains(from) {
		return errBanned
	}
	if !t.connects.Allow(from, s.Limits.ConnectsPerMinute, time.Minute) {
		return errTooOften
	}
	return nil
}

// Connect gives a line to the account that a front end authenticated, or to a
// guest if accountID is 0. The line must be closed.
func (t *Table) Connect(terminal *caller.Caller, from netip.Addr, accountID int64) (*Line, error) {
	var a account.Account
	var err error
	if accountID != 0 {
		if a, err = t.base.Store.Account(accountID); err != nil {
			return nil, t.base.ForCaller(err)
		}
	}
	l := t.Unlisted(terminal)
	l.from, l.login = from, accountID
	if err := t.admit(l, a); err != nil {
		l.cancel(err)
		return nil, err
	}
	if accountID != 0 {
		t.countCall(l, a)
	}
	l.watchIdle()
	return l, nil
}

// LogIn gives a guest's line to an account that they have proven.
func (t *Table) LogIn(l *Line, a account.Account) error {
	t.mu.Lock()
	err := cmp.Or(t.Exposes(l, a.Role), t.roomFor(a))
	if err == nil {
		l.login = a.ID
		l.assign(a)
	}
	t.mu.Unlock()
	if err != nil {
		return err
	}
	t.countCall(l, a)
	if l.loggedIn != nil {
		l.loggedIn()
	}
	return nil
}

// ErrStaffExposed refuses staff a line that anybody on the way could read.
var ErrStaffExposed = errors.New("staff cannot log in by telnet, which is not encrypted; call by SSH")

// Exposes gives ErrStaffExposed if an account of this role must not be used on the line.
func (t *Table) Exposes(l *Line, role account.Role) error {
	if role >= account.Mod && l.terminal.Way() == caller.Telnet && !t.base.Settings().TelnetStaff {
		return ErrStaffExposed
	}
	return nil
}

func (t *Table) countCall(l *Line, a account.Account) {
	l.previous = a.LastCall
	l.terminal.UseSavedCharset(a.Charset)
	// A count that cannot be stored is no reason to turn a caller away.
	_ = t.base.ForCaller(t.base.Store.CountCall(a.ID, time.Now()))
	t.logins.Add(1)
	t.base.Log.Info("logged in", "handle", a.Handle, "line", l.number, "from", l.from, "way", l.terminal.Way())
	t.Announce(FollowCallers)
}

func atLimit(n, limit int) bool { return limit > 0 && n >= limit }

// admit gives a call a line, and its account if it has one.
func (t *Table) admit(l *Line, a account.Account) error {
	s, source := t.base.Settings(), guard.SourceOf(l.from)
	t.mu.Lock()
	defer t.mu.Unlock()
	switch {
	case t.stopping:
		return ErrStopping
	case s.Bans.Contains(l.from):
		return errBanned
	case atLimit(t.bySource[source], s.Limits.CallersPerAddress):
		return errAddressFull
	}
	if err := t.roomFor(a); err != nil {
		return err
	}
	// By telnet and in a new browser, a member arrives as a guest.
	mayBeMember := a.Status == account.Active || a.ID == 0 && (l.terminal.Way() == caller.Telnet || l.terminal.Way() == caller.Web)
	if atLimit(len(t.lines)-t.displaced, s.Limits.Callers) && (!mayBeMember || !t.displace()) {
		return errFull
	}
	for l.number = 1; t.lines[l.number] != nil; {
		l.number++
	}
	t.lines[l.number] = l
	t.bySource[source]++
	l.assign(a)
	t.open.Add(1)
	return nil
}

func (t *Table) roomFor(a account.Account) error {
	if n := t.byAccount[a.ID]; a.ID != 0 && atLimit(n, t.base.Settings().Limits.CallersPerUser) {
		return fmt.Errorf("%s is already online on too many lines (%d); hang one up first", a.Handle, n)
	}
	if atLimit(t.byPartner[a.Partner], a.Terms.MaxCallers) {
		return fmt.Errorf("all the lines that %s has here are busy; call again later", a.Partner)
	}
	return nil
}

// displace ends the oldest call that has no active account, so that strangers
// who sit on the welcome screen cannot keep members out.
func (t *Table) displace() bool {
	var oldest *Line
	for _, l := range t.lines {
		if l.who.Status != account.Active && !l.displaced && (oldest == nil || l.since.Before(oldest.since)) {
			oldest = l
		}
	}
	if oldest == nil {
		return false
	}
	oldest.displaced = true
	t.displaced++
	t.Kick(oldest, errFull.Error())
	return true
}

// assign sets whose call this is. The table's lock must be held.
func (l *Line) assign(a account.Account) {
	if l.who.ID != a.ID {
		uncount(l.table.byAccount, l.who.ID)
		if a.ID != 0 {
			l.table.byAccount[a.ID]++
		}
		uncount(l.table.byPartner, l.who.Partner)
		if a.Partner != "" {
			l.table.byPartner[a.Partner]++
		}
	}
	l.who = a
}

// Release frees a call's line, once.
func (t *Table) Release(l *Line) {
	l.release.Do(func() {
		l.Follow(FollowNothing)
		l.cancel(caller.ErrGone)
		t.mu.Lock()
		defer t.mu.Unlock()
		if l.idle != nil {
			l.idle.Stop()
		}
		l.assign(account.Account{})
		uncount(t.bySource, guard.SourceOf(l.from))
		if l.displaced {
			t.displaced--
		}
		delete(t.lines, l.number)
		t.Announce(FollowCallers)
	})
}

// Close ends a call that Connect began.
func (t *Table) Close(l *Line) {
	t.Release(l)
	t.open.Done()
}

func uncount[K comparable](counts map[K]int, key K) {
	if counts[key]--; counts[key] <= 0 {
		delete(counts, key)
	}
}
