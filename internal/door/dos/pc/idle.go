package pc

import (
	"time"

	"lintel/internal/door/dos/trace"
)

// A program waits by asking the same things again and again. Each question
// that changes nothing adds to a score, work takes from it, and at sleepScore
// the machine sleeps until the caller sends something or the timer ticks.
const (
	sleepScore = 2560
	// A loop may read the clock as part of its work, so that counts for little.
	clockScore = 10
	inputScore = 40
	yieldScore = 640
	// instructionsPerPoint is the work that takes one point off.
	instructionsPerPoint = 250
	// After this many sleeps with nothing done, the program is surely waiting, and its questions count for more.
	surelyWaiting = 18
	surelyFactor  = 8
	// After this many, it is woken only at every few ticks, since waking is most of what waiting costs.
	dozing    = 3 * surelyWaiting
	dozeTicks = 4

	spinLimit = 200 // instructions in a loop that only an interrupt can end
	spinSlice = 300 // that run before such a loop is looked for again
)

type idle struct {
	score    int
	sleeps   int    // since the program last did anything
	due      bool   // sleep after this step
	spinning bool   // the last sleep was for a loop that only an interrupt can end
	vectors  [2]Far // the timer's, as the BIOS set them
	sinceTry int    // instructions since such a loop was looked for
}

func (i *idle) budget() int {
	if i.spinning {
		return spinSlice
	}
	return slice
}

func (i *idle) ran(executed int) { i.score = max(0, i.score-executed/instructionsPerPoint) }

func (i *idle) slept() { i.score, i.due, i.sleeps = 0, false, i.sleeps+1 }

func (m *Machine) asked(points int, what string) {
	i := &m.idle
	if i.sleeps >= surelyWaiting && points != clockScore {
		points *= surelyFactor
	}
	if i.score += points; i.score >= sleepScore && !i.due {
		i.due = true
		m.Break()
		if what != "" {
			m.Trace.Add(trace.Waited, what)
		}
	}
}

// Polled says that the program looked for input from the caller or the keyboard, and took none.
func (m *Machine) Polled(what string) { m.asked(inputScore, what) }

// PolledClock says that the program asked for the time.
func (m *Machine) PolledClock() { m.asked(clockScore, trace.Clock) }

// Yield says that the program gave up its time slice.
func (m *Machine) Yield() { m.asked(yieldScore, "") }

// Worked says that the program did something, and so is not waiting.
func (m *Machine) Worked() { m.idle.score, m.idle.sleeps, m.idle.spinning = 0, 0, false }

// lookForSpin finds the program that waits on memory alone, for its own interrupt handler to change it.
func (m *Machine) lookForSpin(executed int) {
	i := &m.idle
	if i.sinceTry += executed; i.due || i.sinceTry < i.budget() {
		return
	}
	i.sinceTry = 0
	if i.spinning = m.Spinning(spinLimit); i.spinning {
		i.due = true
	}
}

func (m *Machine) timerVectors() [2]Far { return [2]Far{m.Vector(m.pic.base), m.Vector(0x1c)} }

// nextWaking is when a sleep ends by itself. A program that has hooked the timer may count its ticks, and gets them all.
func (m *Machine) nextWaking() time.Time {
	if m.idle.sleeps < dozing || m.timerVectors() != m.idle.vectors || len(m.fossil.routines) > 0 {
		return m.timer.next
	}
	return m.timer.next.Add((dozeTicks - 1) * m.timer.period())
}
