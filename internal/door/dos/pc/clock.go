package pc

import (
	"time"

	"lintel/internal/door/dos/trace"
)

// A delay loop reads the BIOS's data again and again: to wait for a tick, or,
// as Turbo Pascal's does, to count how many rounds fit in one. Such a loop runs
// at a fixed slow rate by the machine's own clock, and the host sleeps off the
// difference. So the count cannot overflow ("Runtime error 200"), Delay keeps
// time whatever the host's speed and load, and neither costs the host much.
const (
	readsPerStep       = 50
	readTime           = 20 * time.Microsecond
	instructionTime    = 2 * time.Microsecond
	maxInstructionsGap = 200
)

// A program that computes has the whole of a core at first, and half of one after a long burst.
const (
	burst    = 30 * time.Second
	restTime = 20 * time.Millisecond
)

// stepCost is the instructions that a service counts as, against a turn.
const stepCost = 1000

type clock struct {
	now      time.Time // the machine's own, which is the host's but in a delay loop
	real     time.Time // when the host was last asked
	busy     time.Duration
	pauseEnd time.Time // of the BIOS's wait, or zero
}

func (m *Machine) startClock() {
	m.clock.now = m.host.Now()
	m.clock.real = m.clock.now
}

// Now is the machine's time, in the board's zone.
func (m *Machine) Now() time.Time { return m.clock.now }

// latest is Now in the middle of a run, whose delay loop may have moved it on.
func (m *Machine) latest() time.Time { return m.clock.now.Add(time.Duration(m.Watched) * readTime) }

// passTime follows a run of the processor, which read the BIOS's data so many times.
func (m *Machine) passTime(executed, reads int) {
	c := &m.clock
	m.idle.ran(executed)
	m.inTurn = m.turns.Spend(executed + stepCost)
	if reads >= readsPerStep && executed <= reads*maxInstructionsGap {
		c.now = c.now.Add(max(time.Duration(reads)*readTime, time.Duration(executed)*instructionTime))
		if c.now.Before(m.timer.next) && c.now.Sub(c.real) < 2*m.timer.period() { // the loop may keep putting the tick off
			return
		}
		m.Trace.Add(trace.Waited, trace.Clock)
		m.sleepUntil(c.now)
	} else {
		m.readClock()
		m.sleepUntil(c.now)
		c.now = c.real
	}
	if c.busy > burst {
		m.Rest(restTime)
	}
	m.chores()
}

func (m *Machine) readClock() {
	c := &m.clock
	before := c.real
	c.real = m.host.Now()
	c.busy += c.real.Sub(before)
}

func (m *Machine) endTurn() {
	m.turns.EndTurn()
	m.inTurn = false
}

// wait sleeps until the caller sends something, or for d. With listen false, only for d.
func (m *Machine) wait(d time.Duration, listen bool) {
	c := &m.clock
	m.endTurn()
	m.flush()
	if listen {
		m.receive(d)
	} else {
		m.host.Receive(nil, d)
	}
	before := c.real
	c.real = m.host.Now()
	c.busy = max(0, c.busy-c.real.Sub(before))
}

// sleepUntil lets the host's clock catch up with the machine's.
func (m *Machine) sleepUntil(t time.Time) {
	for m.clock.real.Before(t) && !m.host.Interrupted() {
		if m.readClock(); m.clock.real.Before(t) {
			m.wait(t.Sub(m.clock.real), false)
		}
	}
}

// Rest stops the whole machine for a moment, as a slow disk would.
func (m *Machine) Rest(d time.Duration) {
	m.readClock()
	m.wait(d, false)
	m.clock.now = m.clock.real
}

// sleep waits for the caller or the next tick.
func (m *Machine) sleep() {
	m.idle.slept()
	if m.readClock(); !m.pic.pending() || !m.Interruptible() {
		until := m.nextWaking()
		for _, other := range []time.Time{m.clock.pauseEnd, m.uart.nextByte} {
			if other.After(m.clock.now) && other.Before(until) {
				until = other
			}
		}
		m.wait(max(0, until.Sub(m.clock.real)), true)
	}
	m.clock.now = m.clock.real
	m.chores()
}

// chores are what the devices do as time passes.
func (m *Machine) chores() {
	if m.host.Interrupted() {
		m.Stop(ErrInterrupted)
	}
	m.serveLine()
	if m.timer.fire(m.clock.now) {
		m.pic.raise(0)
		if m.mirror != nil {
			m.showScreen()
		}
	}
}

// pause is for a service that waits for d, and reports whether the time is up.
func (m *Machine) pause(d time.Duration) (over bool) {
	c := &m.clock
	if c.pauseEnd.IsZero() {
		c.pauseEnd = c.now.Add(d)
	}
	if over = !c.now.Before(c.pauseEnd); over {
		c.pauseEnd = time.Time{}
	} else {
		m.Again(trace.Clock)
	}
	return over
}
