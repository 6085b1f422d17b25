package runs

import "lintel/internal/board/lines"

// unseat takes a run off its line, and gives that line or nil. The table's lock must be held.
func (t *Table) unseat(r *Run) *lines.Line {
	l := r.on
	if l != nil {
		r.freeLine()
		r.on, r.freeLine = nil, nil
		if t.byLine[l] == r {
			delete(t.byLine, l)
		}
	}
	return l
}

// Vacate notes that a line has left a run which goes on. If another has taken it over, that one stays.
func (t *Table) Vacate(r *Run, l *lines.Line) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if r.on != l {
		return
	}
	if t.unseat(r); t.stopping {
		r.cancel(lines.Shutdown)
	}
	t.announce()
}

// Move puts a run on a line, and reports whether the run is still in its door.
func (t *Table) Move(r *Run, l *lines.Line) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, other := range t.byDoor[r.Door.ID] {
		if other == r {
			t.unseat(r)
			r.on, r.freeLine, t.byLine[l] = l, t.lines.Occupy(l), r
			t.announce()
			return true
		}
	}
	return false
}

// LineOf gives the line that a run is on now, or nil.
func (t *Table) LineOf(r *Run) *lines.Line {
	t.mu.Lock()
	defer t.mu.Unlock()
	return r.on
}

// Held lists the runs that wait for their callers.
func (t *Table) Held() []*Run { return t.pick(func(r *Run) bool { return r.on == nil }) }

// Of lists an account's runs, held or not.
func (t *Table) Of(accountID int64) []*Run {
	return t.pick(func(r *Run) bool { return r.Account.ID == accountID })
}

func (t *Table) pick(is func(*Run) bool) (found []*Run) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, runs := range t.byDoor {
		for _, r := range runs {
			if is(r) {
				found = append(found, r)
			}
		}
	}
	return found
}
