package board

import "lintel/internal/board/lines"

const noLongerOpen = "it is no longer open to you"

// enforce ends what the given accounts may no longer do.
func (b *Board) enforce(accountIDs []int64) {
	if len(accountIDs) == 0 {
		return
	}
	for _, l := range b.lines.Of(accountIDs) {
		b.recheck(l)
		l.Wake()
	}
	b.recheckHeld(accountIDs)
}

// recheck holds a logged-in call, and its run, to its account as it is now. Any goroutine may call it.
func (b *Board) recheck(l *lines.Line) {
	r := b.runs.On(l)
	if a, stays := b.lines.Recheck(l, r != nil); stays && r != nil && !b.gate.Permits(a, r.Door) {
		r.Kick(noLongerOpen)
	}
}
