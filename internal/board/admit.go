package board

import (
	"errors"
	"fmt"
	"net/netip"
	"time"

	"lintel/internal/account"
	"lintel/internal/board/guard"
)

var (
	errBanned      = errors.New("your address is banned from this board")
	errTooOften    = errors.New("too many connections from your address; wait a minute")
	errFull        = errors.New("all lines are busy; call again later")
	errAddressFull = errors.New("too many callers from your address are online already")
	errRegistered  = errors.New("too many accounts have been made from your address today")
)

// Answer says whether a connection from this address may begin. A front end asks before it spends anything on it.
func (b *Board) Answer(from netip.Addr) error {
	s := b.Settings()
	if s.Bans.Contains(from) {
		return errBanned
	}
	if !b.connects.Allow(from, s.Limits.ConnectsPerMinute, time.Minute) {
		return errTooOften
	}
	return nil
}

func atLimit(n, limit int) bool { return limit > 0 && n >= limit }

// admit gives a call a line, and its account if it has one.
func (b *Board) admit(c *Call, a account.Account) error {
	s, source := b.Settings(), guard.SourceOf(c.from)
	b.mu.Lock()
	defer b.mu.Unlock()
	switch {
	case b.stopping:
		return ErrStopping
	case s.Bans.Contains(c.from):
		return errBanned
	case atLimit(b.bySource[source], s.Limits.CallersPerAddress):
		return errAddressFull
	}
	if err := b.roomFor(a); err != nil {
		return err
	}
	if atLimit(len(b.calls)-b.displaced, s.Limits.Callers) && (a.Status != account.Active || !b.displace()) {
		return errFull
	}
	for c.line = 1; b.calls[c.line] != nil; {
		c.line++
	}
	b.calls[c.line] = c
	b.bySource[source]++
	c.assign(a)
	b.open.Add(1)
	return nil
}

func (b *Board) roomFor(a account.Account) error {
	if n := b.byAccount[a.ID]; a.ID != 0 && atLimit(n, b.Settings().Limits.CallersPerUser) {
		return fmt.Errorf("%s is already online on too many lines (%d); hang one up first", a.Handle, n)
	}
	return nil
}

// displace ends the oldest call that has no active account, so that strangers
// who sit on the welcome screen cannot keep members out.
func (b *Board) displace() bool {
	var oldest *Call
	for _, c := range b.calls {
		if c.who.Status != account.Active && !c.displaced && (oldest == nil || c.since.Before(oldest.since)) {
			oldest = c
		}
	}
	if oldest == nil {
		return false
	}
	oldest.displaced = true
	b.displaced++
	oldest.end(kicked(errFull.Error()))
	return true
}

// assign sets whose call this is. The board's lock must be held.
func (c *Call) assign(a account.Account) {
	if c.who.ID != a.ID {
		uncount(c.board.byAccount, c.who.ID)
		if a.ID != 0 {
			c.board.byAccount[a.ID]++
		}
	}
	c.who = a
}

// dismiss frees a call's line. The board's lock must be held.
func (b *Board) dismiss(c *Call) {
	c.leaveQueue()
	c.assign(account.Account{})
	uncount(b.bySource, guard.SourceOf(c.from))
	if c.displaced {
		b.displaced--
	}
	delete(b.calls, c.line)
}

func uncount[K comparable](counts map[K]int, key K) {
	if counts[key]--; counts[key] <= 0 {
		delete(counts, key)
	}
}
