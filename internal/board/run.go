package board

import (
	"context"
	"errors"
	"slices"
	"time"

	"lintel/internal/account"
	"lintel/internal/config/manifest"
	"lintel/internal/door/nodes"
)

// run is a caller's place in a door.
type run struct {
	call    *Call
	account account.Account
	door    *manifest.Manifest // as it was at launch
	node    int
	limit   time.Duration
	notices chan string
	release func()
	cancel  context.CancelCauseFunc

	audience *audience // nil unless the door had watch at launch
}

var (
	errPerUser = errors.New("the account is at the door's max_per_user")
	errSpent   = errors.New("the account has spent the door's daily_minutes")
)

// enter takes a node for the caller, within the door's limits.
func (c *Call) enter(a account.Account, m *manifest.Manifest, cancel context.CancelCauseFunc) (*run, *Refusal) {
	b := c.board
	b.mu.Lock()
	defer b.mu.Unlock()
	defer c.leaveQueue()
	if b.stopping {
		return nil, unavailable(ErrStopping, "%s", ErrStopping)
	}
	limit, node, release, err := c.takeNode(a, m)
	switch name := m.DisplayName; {
	case errors.Is(err, errPerUser):
		return nil, unavailable(err, "you are already playing %s on another line", name)
	case errors.Is(err, errSpent):
		return nil, unavailable(err, "your time in %s is used up for today; come back tomorrow", name)
	case errors.Is(err, nodes.ErrFull):
		return nil, unavailable(err, "%s is full", name)
	case errors.Is(err, nodes.ErrShut):
		return nil, unavailable(err, "%s is closed for maintenance for a short while", name)
	case err != nil:
		return nil, b.cannotStart(m, err)
	}
	c.run = &run{call: c, account: a, door: m, node: node, limit: limit, notices: make(chan string, 1), release: release, cancel: cancel}
	if m.Watch {
		c.run.audience = &audience{announced: map[int64]time.Time{}}
	}
	b.runs[m.ID] = append(b.runs[m.ID], c.run)
	b.publishPlaying()
	return c.run, nil
}

func (c *Call) takeNode(a account.Account, m *manifest.Manifest) (limit time.Duration, node int, release func(), err error) {
	b := c.board
	if err := b.checkDisk(); err != nil {
		return 0, 0, nil, err
	}
	limit = m.Timeout.Duration()
	playing := b.runsOf(a.ID, m.ID)
	if m.MaxPerUser > 0 && playing >= m.MaxPerUser {
		return 0, 0, nil, errPerUser
	}
	if m.DailyMinutes > 0 {
		left, err := b.leftToday(a.ID, m)
		switch limit = min(limit, left); {
		case err != nil:
			return 0, 0, nil, err
		case left == 0 && playing > 0:
			return 0, 0, nil, errPerUser
		case left == 0:
			return 0, 0, nil, errSpent
		}
	}
	node, release, err = b.nodes.Take(b.home.NodeLocks(m.ID), m.MaxNodes)
	if queue := b.queues[m.ID]; err == nil && len(queue) > 0 && queue[0] != c {
		release() // it is another's turn
		err = nodes.ErrFull
	}
	return limit, node, release, err
}

func (b *Board) runsOf(accountID int64, doorID string) (n int) {
	for _, r := range b.runs[doorID] {
		if r.account.ID == accountID {
			n++
		}
	}
	return n
}

func (r *run) leave() {
	b, id := r.call.board, r.door.ID
	b.mu.Lock()
	defer b.mu.Unlock()
	r.release()
	if r.audience != nil {
		r.audience.screen.End(nil)
	}
	r.call.run, r.call.busyUntil = nil, time.Now()
	if b.stopping {
		r.call.cancel(errShutdown)
	}
	if b.runs[id] = slices.DeleteFunc(b.runs[id], func(other *run) bool { return other == r }); len(b.runs[id]) == 0 {
		delete(b.runs, id)
	}
	b.wakeQueue(id)
	b.publishPlaying()
}

func (b *Board) publishPlaying() {
	b.listed = doorLists{}
	b.doorsNews.publish()
	b.callersNews.publish()
}

// notify shows a line over the door, unless others are still waiting to be shown.
func (r *run) notify(text string) {
	select {
	case r.notices <- text:
	default:
	}
}
