package runs

import (
	"errors"
	"slices"

	"lintel/internal/board/lines"
	"lintel/internal/config/manifest"
	"lintel/internal/door/nodes"
)

// wait is a line's place in a door's queue.
type wait struct {
	doorID   string
	freeLine func()
}

// Busy reports whether a refusal is one that waiting can cure.
func Busy(err error) bool { return errors.Is(err, nodes.ErrFull) || errors.Is(err, nodes.ErrShut) }

// Queue puts the caller in line for a node of a door, or keeps them there, and
// gives their place: 1 is next, and 0 means that it is time to enter. The line
// is woken when it is worth asking again. Enter and LeaveQueue end the wait.
func (t *Table) Queue(l *lines.Line, m *manifest.Manifest) (place int) {
	t.mu.Lock()
	if t.waits[l].doorID != m.ID {
		t.leaveQueue(l)
		t.waits[l] = wait{m.ID, t.lines.Occupy(l)}
		t.queues[m.ID] = append(t.queues[m.ID], l)
	}
	place = 1 + slices.Index(t.queues[m.ID], l)
	t.mu.Unlock()
	if place > 1 || Busy(t.nodes.Free(t.base.Home.NodeLocks(m.ID), m.MaxNodes)) {
		return place
	}
	return 0
}

// LeaveQueue gives up the caller's place, if they have one.
func (t *Table) LeaveQueue(l *lines.Line) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.leaveQueue(l)
}

func (t *Table) leaveQueue(l *lines.Line) {
	if w, waiting := t.waits[l]; waiting {
		w.freeLine()
		delete(t.waits, l)
		remove(t.queues, w.doorID, l)
		t.wakeQueue(w.doorID)
	}
}

// isNext reports whether nobody is ahead of the line in a door's queue.
func (t *Table) isNext(l *lines.Line, doorID string) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return len(t.queues[doorID]) == 0 || t.queues[doorID][0] == l
}

// Waiting counts the callers in a door's queue.
func (t *Table) Waiting(doorID string) int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return len(t.queues[doorID])
}

func (t *Table) wakeQueue(doorID string) {
	for _, l := range t.queues[doorID] {
		l.Wake()
	}
}

// NudgeQueues wakes the first in each queue, since another process may have freed the door.
func (t *Table) NudgeQueues() {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, queue := range t.queues {
		queue[0].Wake()
	}
}
