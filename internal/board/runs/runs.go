// Package runs keeps who is in which door: it gives out nodes within a door's
// limits and daily allowance, and keeps the queue for a full door.
package runs

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"lintel/internal/account"
	"lintel/internal/board/base"
	"lintel/internal/board/lines"
	"lintel/internal/config/manifest"
	"lintel/internal/door/nodes"
)

// Table is the runs of this process. Its lock is never held across the database or the disk.
type Table struct {
	base  *base.Base
	lines *lines.Table
	nodes *nodes.Table

	mu       sync.Mutex
	byDoor   map[string][]*Run // by door id, oldest first
	byLine   map[*lines.Line]*Run
	queues   map[string][]*lines.Line // by door id
	waits    map[*lines.Line]wait
	entering map[player]chan struct{} // closed when that entry is decided
	changes  uint64
	stopping bool
}

// player is an account in a door, which is what a door's limits count.
type player struct {
	accountID int64
	doorID    string
}

// NewTable makes a table with no run.
func NewTable(b *base.Base, l *lines.Table, n *nodes.Table) *Table {
	return &Table{
		base: b, lines: l, nodes: n,
		byDoor: map[string][]*Run{}, byLine: map[*lines.Line]*Run{},
		queues: map[string][]*lines.Line{}, waits: map[*lines.Line]wait{}, entering: map[player]chan struct{}{},
	}
}

// Run is a caller's place in a door. Its exported fields do not change.
type Run struct {
	Line    *lines.Line // the one that launched it
	Account account.Account
	Door    *manifest.Manifest // as it was at launch
	Node    int
	Limit   time.Duration

	notices  chan string
	cancel   context.CancelCauseFunc
	freeNode func()
	ended    chan struct{}

	// Guarded by the table's lock, and nil while the door waits for its caller.
	on       *lines.Line
	freeLine func()
}

// Why an account cannot enter a door that has a free node.
var (
	ErrPerUser = errors.New("the account is at the door's max_per_user")
	ErrSpent   = errors.New("the account has spent the door's daily_minutes")
)

// Enter takes a node for the caller, within the door's limits, and ends any
// wait of theirs. cancel is how the run is cut short. The run must be left.
func (t *Table) Enter(l *lines.Line, a account.Account, m *manifest.Manifest, cancel context.CancelCauseFunc) (*Run, error) {
	defer t.LeaveQueue(l)
	defer t.takeTurn(player{a.ID, m.ID})()
	if t.isStopping() {
		return nil, lines.ErrStopping
	}
	if err := t.base.CheckDisk(); err != nil {
		return nil, err
	}
	limit, err := t.limitFor(a.ID, m)
	if err != nil {
		return nil, err
	}
	node, release, err := t.takeNode(l, m)
	if err != nil {
		return nil, err
	}
	r := &Run{Line: l, Account: a, Door: m, Node: node, Limit: limit, notices: make(chan string, 1), cancel: cancel, freeNode: release, ended: make(chan struct{}), on: l, freeLine: t.lines.Occupy(l)}
	if !t.add(r) {
		r.freeLine()
		release()
		return nil, lines.ErrStopping
	}
	t.announce()
	return r, nil
}

// takeTurn lets one line at a time enter a door for an account, so that two
// cannot both pass its limits. It delays no other account.
func (t *Table) takeTurn(p player) (done func()) {
	mine := make(chan struct{})
	t.mu.Lock()
	for other := t.entering[p]; other != nil; other = t.entering[p] {
		t.mu.Unlock()
		<-other
		t.mu.Lock()
	}
	t.entering[p] = mine
	t.mu.Unlock()
	return func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		delete(t.entering, p)
		close(mine)
	}
}

func (t *Table) takeNode(l *lines.Line, m *manifest.Manifest) (node int, release func(), err error) {
	path := t.base.Home.NodeLocks(m.ID)
	if t.isNext(l, m.ID) {
		return t.nodes.Take(path, m.MaxNodes)
	}
	if err := t.nodes.Free(path, m.MaxNodes); err != nil {
		return 0, nil, err
	}
	return 0, nil, nodes.ErrFull // the free node is another's
}

func (t *Table) add(r *Run) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.stopping {
		t.byDoor[r.Door.ID], t.byLine[r.Line] = append(t.byDoor[r.Door.ID], r), r
		t.changes++
	}
	return !t.stopping
}

// Leave frees the run's node, and ends its call if the board is stopping.
func (t *Table) Leave(r *Run) {
	id := r.Door.ID
	r.freeNode()
	defer close(r.ended)
	t.mu.Lock()
	last := t.unseat(r)
	remove(t.byDoor, id, r)
	t.changes++
	t.wakeQueue(id)
	stopping := t.stopping
	t.mu.Unlock()
	if stopping && last != nil {
		t.lines.ShutDown(last)
	}
	t.announce()
}

func remove[T comparable](lists map[string][]T, key string, item T) {
	if lists[key] = slices.DeleteFunc(lists[key], func(other T) bool { return other == item }); len(lists[key]) == 0 {
		delete(lists, key)
	}
}

func (t *Table) announce() {
	t.lines.Announce(lines.FollowDoors)
	t.lines.Announce(lines.FollowCallers)
}

// Stop refuses runs from now on, and ends those whose callers are not there to save them.
func (t *Table) Stop() {
	t.mu.Lock()
	t.stopping = true
	t.mu.Unlock()
	for _, r := range t.Held() {
		r.cancel(lines.Shutdown)
	}
}

func (t *Table) isStopping() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.stopping
}

// On gives the run on a line, or nil.
func (t *Table) On(l *lines.Line) *Run {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.byLine[l]
}

// In lists a door's runs, oldest first.
func (t *Table) In(doorID string) []*Run {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.byDoor[doorID])
}

// Changes counts how often someone has entered or left a door.
func (t *Table) Changes() uint64 {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.changes
}

// KeepNode lets the node outlast the run, until release is called. It is for the run's own goroutine.
func (r *Run) KeepNode() (release func()) {
	release, r.freeNode = r.freeNode, func() {}
	return release
}

// Kick cuts the run short, and leaves its call alone.
func (r *Run) Kick(reason string) { r.cancel(lines.Kicked(reason)) }

// End cuts the run short for a cause, such as the one that ended its call.
func (r *Run) End(cause error) { r.cancel(cause) }

// Ended is closed once the run has left its door.
func (r *Run) Ended() <-chan struct{} { return r.ended }

// Notify shows a line over the door, unless others are still waiting to be shown.
func (r *Run) Notify(text string) {
	select {
	case r.notices <- text:
	default:
	}
}

// Notices delivers the lines that Notify was given.
func (r *Run) Notices() <-chan string { return r.notices }

// Notify shows a text over the game that is on a line, if there is one.
func (t *Table) Notify(l *lines.Line, text string) {
	if r := t.On(l); r != nil {
		r.Notify(text)
	}
}
