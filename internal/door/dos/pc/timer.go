package pc

import (
	"bytes"
	"time"

	"lintel/internal/door/dos/x86"
)

const (
	timerHz     = 1_193_182
	ticksPerDay = 0x1800b0
	// shortestPeriod bounds what a program that speeds the timer up can cost.
	shortestPeriod = time.Millisecond
	// A tick that is later than this starts the period afresh, so that no period is ever short.
	tolerance = 2 * time.Millisecond
)

// timer is the 8254's first channel.
type timer struct {
	reload     int // 1 to 65536
	squareWave bool
	next       time.Time

	access       byte // 1 low byte, 2 high byte, 3 both
	written      []byte
	latched      []byte
	readHighNext bool
}

func (t *timer) period() time.Duration {
	return max(time.Duration(t.reload)*time.Second/timerHz, shortestPeriod)
}

// fire reports whether a tick is due, and then schedules the next.
func (t *timer) fire(now time.Time) bool {
	late := now.Sub(t.next)
	if late > tolerance {
		t.next = now
	}
	if late >= 0 {
		t.next = t.next.Add(t.period())
	}
	return late >= 0
}

func (t *timer) count(now time.Time) []byte {
	left := int(max(0, t.next.Sub(now)) * time.Duration(t.reload) / t.period())
	if t.squareWave { // it counts by twos, twice a period
		left = 2 * left % t.reload
	}
	return []byte{byte(left), byte(left >> 8)}
}

func (t *timer) command(b byte, now time.Time) {
	switch access := b >> 4 & 3; {
	case b>>6 != 0: // the other channels refresh memory and make sound
	case access == 0:
		t.latched = t.count(now)
	default:
		t.access, t.squareWave, t.written, t.latched, t.readHighNext = access, b>>1&3 == 3, nil, nil, false
	}
}

func (t *timer) write(b byte, now time.Time) {
	if t.written = append(t.written, b); t.access == 3 && len(t.written) < 2 {
		return
	}
	t.reload = int(b) << 8
	if t.access != 2 {
		t.reload = t.reload*(len(t.written)-1) | int(t.written[0])
	}
	if t.reload == 0 {
		t.reload = 1 << 16
	}
	t.written, t.next = nil, now.Add(t.period())
}

func (t *timer) read(now time.Time) byte {
	count := t.latched
	if count == nil {
		count = t.count(now)
	}
	high := t.access == 2 || t.access == 3 && t.readHighNext
	if t.readHighNext = t.access == 3 && !high; !t.readHighNext {
		t.latched = nil
	}
	if high {
		return count[1]
	}
	return count[0]
}

func (m *Machine) installTimer() {
	m.timer = timer{reload: 1 << 16, squareWave: true, access: 3}
	m.timer.next = m.Now().Add(m.timer.period())
	m.PutLong(bdaTicks, ticksAt(m.Now()))
	save, restore := []byte{0x60, 0x1e, 0x06}, []byte{0x07, 0x1f, 0x61} // pusha, DS and ES
	m.fossil.chain = m.Stub(bytes.Repeat([]byte{opNOP}, maxTimerRoutines*farCallSize), restore, []byte{opRETF})
	m.SetVector(8, m.Stub(m.hostCall(m.tick), []byte{opINT, 0x1c}, endOfInterrupt, []byte{opIRET}))
	m.fossil.runChain = m.Stub(save, farJump(m.fossil.chain))
}

func farJump(to Far) []byte {
	return []byte{0xea, byte(to.Off), byte(to.Off >> 8), byte(to.Seg), byte(to.Seg >> 8)}
}

func ticksAt(t time.Time) uint32 {
	hour, minute, second := t.Clock()
	ms := ((hour*60+minute)*60+second)*1000 + t.Nanosecond()/1e6
	return uint32(int64(ms) * ticksPerDay / (24 * 60 * 60 * 1000))
}

// tick counts one, or more where the host was too busy to deliver them all.
func (m *Machine) tick() {
	const slack = 18
	ticks, byClock := m.Long(bdaTicks)+1, ticksAt(m.Now())
	if ticks < byClock || ticks > byClock+slack {
		if ticks > byClock+ticksPerDay/2 {
			m.Put(bdaMidnight, 1)
		}
		ticks = byClock
	}
	m.PutLong(bdaTicks, min(ticks, ticksPerDay-1))
	m.tickFossil()
}

func bcd(n int) byte { return byte(n/10%10<<4 | n%10) }

// clockService is INT 1Ah. The clock is the board's, so setting it does nothing.
func (m *Machine) clockService() {
	now := m.Now()
	switch m.AX.Hi() {
	case 0x00:
		SetPair(m.CX, m.DX, m.Long(bdaTicks))
		m.AX.SetLo(m.Byte(bdaMidnight))
		m.Put(bdaMidnight, 0)
	case 0x02:
		m.CX.SetBytes(bcd(now.Hour()), bcd(now.Minute()))
		m.DX.SetBytes(bcd(now.Second()), 0)
	case 0x04:
		m.CX.SetBytes(bcd(now.Year()/100), bcd(now.Year()))
		m.DX.SetBytes(bcd(int(now.Month())), bcd(now.Day()))
	}
	m.ReturnFlag(x86.Carry, m.AX.Hi() > 0x05)
	m.PolledClock()
}

// cmos reads one of the real-time clock's registers.
func cmos(register byte, now time.Time) byte {
	const statusB, statusD, hours24, batteryGood = 0x0b, 0x0d, 0x02, 0x80
	fields := [...]int{0: now.Second(), 2: now.Minute(), 4: now.Hour(), 6: int(now.Weekday()) + 1, 7: now.Day(), 8: int(now.Month()), 9: now.Year(), 0x32: now.Year() / 100}
	switch {
	case register == statusB:
		return hours24
	case register == statusD:
		return batteryGood
	case int(register) < len(fields):
		return bcd(fields[register])
	}
	return 0
}
