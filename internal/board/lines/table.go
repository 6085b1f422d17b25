// Package lines keeps who is on which line: it admits calls within the limits,
// knows whose each is, wakes their screens, and ends them.
package lines

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"lintel/internal/account"
	"lintel/internal/board/base"
	"lintel/internal/board/guard"
	"lintel/internal/terminal/caller"
)

// Table is the board's lines. Its lock is never held across the database or the disk.
type Table struct {
	base                  *base.Base
	connects              guard.Rate
	doors, callers, lobby feed
	changes               atomic.Uint64
	logins                atomic.Int64
	open                  sync.WaitGroup // of calls, and of the work that they leave behind

	mu        sync.Mutex
	lines     map[int]*Line // by number
	bySource  map[guard.Source]int
	byAccount map[int64]int
	byPartner map[string]int
	displaced int // calls that are making way for a member
	stopping  bool
}

// NewTable makes a table with every line free.
func NewTable(b *base.Base) *Table {
	return &Table{base: b, lines: map[int]*Line{}, bySource: map[guard.Source]int{}, byAccount: map[int64]int{}, byPartner: map[string]int{}}
}

// Unlisted makes a line that takes no number and that nobody sees, for a sysop's test of a door.
func (t *Table) Unlisted(terminal *caller.Caller) *Line {
	l := &Line{table: t, terminal: terminal, since: time.Now(), changed: make(chan struct{}, 1)}
	l.ctx, l.cancel = context.WithCancelCause(context.Background())
	return l
}

// Seen is a line as it was at one moment.
type Seen struct {
	*Line
	Who   account.Account // as last read; the zero value for a guest
	Login int64           // the account that logged in, even if it has since gone; 0 for a guest
}

// All lists the lines in use, by number.
func (t *Table) All() []Seen {
	t.mu.Lock()
	all := make([]Seen, 0, len(t.lines))
	for l := range maps.Values(t.lines) {
		all = append(all, Seen{l, l.who, l.login})
	}
	t.mu.Unlock()
	slices.SortFunc(all, func(x, y Seen) int { return cmp.Compare(x.number, y.number) })
	return all
}

// Of lists the lines on which one of these accounts has logged in.
func (t *Table) Of(accountIDs []int64) (found []*Line) {
	slices.Sort(accountIDs)
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, l := range t.lines {
		if _, is := slices.BinarySearch(accountIDs, l.login); is {
			found = append(found, l)
		}
	}
	return found
}

// Logins counts the calls that have logged in since the start.
func (t *Table) Logins() int { return int(t.logins.Load()) }

// Stop refuses calls from now on.
func (t *Table) Stop() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.stopping = true
}

// Stopping reports whether Stop has been called.
func (t *Table) Stopping() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.stopping
}

// Go runs work that may outlast its call, and that Wait waits for too.
func (t *Table) Go(work func()) { t.open.Go(work) }

// Wait returns once every call is closed.
func (t *Table) Wait() { t.open.Wait() }
