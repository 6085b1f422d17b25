package board

import (
	"errors"
	"slices"

	"lintel/internal/door/nodes"
)

// Busy reports whether a refusal from Play is one that waiting can cure.
func Busy(err error) bool { return errors.Is(err, nodes.ErrFull) || errors.Is(err, nodes.ErrShut) }

// Queue puts the caller in line for a node of a door, or keeps them there, and
// gives their place: 1 is next, and 0 means that it is time to call Play.
// Changed delivers a value when it is worth asking again. Play and LeaveQueue end the wait.
func (c *Call) Queue(slug string) (place int) {
	b := c.board
	m := b.gate(c.Account(), slug)
	b.mu.Lock()
	defer b.mu.Unlock()
	if m == nil {
		return 0 // Play will refuse
	}
	if c.awaits != m.ID {
		c.leaveQueue()
		c.awaits = m.ID
		b.queues[m.ID] = append(b.queues[m.ID], c)
	}
	if place = 1 + slices.Index(b.queues[m.ID], c); place > 1 {
		return place
	}
	_, release, err := b.nodes.Take(b.home.NodeLocks(m.ID), m.MaxNodes)
	if Busy(err) {
		return 1
	} else if err == nil {
		release()
	}
	return 0
}

// LeaveQueue gives up the caller's place, if they have one.
func (c *Call) LeaveQueue() {
	c.board.mu.Lock()
	defer c.board.mu.Unlock()
	c.leaveQueue()
}

func (c *Call) leaveQueue() {
	b, id := c.board, c.awaits
	c.awaits = ""
	if b.queues[id] = slices.DeleteFunc(b.queues[id], func(other *Call) bool { return other == c }); len(b.queues[id]) == 0 {
		delete(b.queues, id)
	}
	b.wakeQueue(id)
}

func (b *Board) wakeQueue(doorID string) {
	for _, c := range b.queues[doorID] {
		c.wake()
	}
}

// nudgeQueues wakes the first in each line, since another process may have freed the door.
func (b *Board) nudgeQueues() {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, queue := range b.queues {
		queue[0].wake()
	}
}
