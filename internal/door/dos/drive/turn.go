package drive

import (
	"errors"
	"math/rand/v2"
	"slices"
	"time"

	"golang.org/x/sys/unix"
)

// A node uses a drive in turns, so that opening, locking, deleting and renaming are each one step, as
// in DOS. The turn is a mark on the drive's folder. It cannot be a flock, since the board holds that
// of a game's folder while its dropfiles lie there.
const (
	turnMark, waitingMark = 0, 1

	turnPatience = 5 * time.Second
	longestPause = time.Millisecond
	// turnLength is in instructions, so that a busy host does not shorten it. They take about a fifth
	// of a second, and LORD II's new day, which every node may begin at once, needs more than a tenth of them.
	turnLength = 50_000_000
)

type turns struct {
	keep    bool
	held    []*disk
	spent   int
	overran bool // the last turn ended by its length
}

// KeepTurns makes a turn last until EndTurn, or until Spend has used it up. Games were written for nodes that
// share one processor, and many count a file's records and then add one, with no lock, trusting to be quick.
func (s *Set) KeepTurns() { s.turns.keep = true }

// Spend counts instructions against the turn, and reports whether one is still held.
func (s *Set) Spend(instructions int) bool {
	t := &s.turns
	if len(t.held) == 0 {
		return false
	}
	if t.spent += instructions; t.spent > turnLength {
		s.EndTurn()
		t.overran = true
	}
	return len(t.held) > 0
}

// EndTurn lets other nodes use the drives.
func (s *Set) EndTurn() {
	t := &s.turns
	for _, d := range t.held {
		_ = setMark(d.top, unix.F_UNLCK, turnMark, 1)
	}
	t.held, t.spent = t.held[:0], 0
}

// takeTurn waits for the drive. A stopped node must not hang the rest, so in the end this goes on without
// a turn. Share modes and locks hold even then, because each sets its mark before it looks for others.
func (s *Set) takeTurn(letter byte) (end func()) {
	t, d := &s.turns, s.disks[letter]
	if d == nil || slices.Contains(t.held, d) {
		return func() {}
	}
	if t.overran && markedByOther(d.top, waitingMark, 1) {
		time.Sleep(3 * longestPause)
	}
	t.overran = false
	if errors.Is(markAlone(d.top, turnMark, 1), LockViolation) {
		s.EndTurn() // or two nodes could each hold the drive that the other waits for
		d.awaitTurn()
	}
	if t.held = append(t.held, d); t.keep {
		return func() {}
	}
	return s.EndTurn
}

func (d *disk) awaitTurn() {
	_ = setMark(d.top, unix.F_RDLCK, waitingMark, 1)
	pause, limit := 20*time.Microsecond, time.Now().Add(turnPatience)
	for errors.Is(markAlone(d.top, turnMark, 1), LockViolation) && time.Now().Before(limit) {
		time.Sleep(pause + rand.N(pause))
		pause = min(2*pause, longestPause)
	}
	_ = setMark(d.top, unix.F_UNLCK, waitingMark, 1)
}

// joinTurn is takeTurn for what is one step in any case, and so needs a turn only to be part of a longer one.
func (s *Set) joinTurn(letter byte) {
	if s.turns.keep {
		s.takeTurn(letter)
	}
}
