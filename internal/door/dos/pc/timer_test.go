package pc_test

import (
	"testing"
	"time"

	"lintel/internal/door/dos/pc"
)

const endInterrupt = "50 B020 E620 58 CF" // push ax; mov al, 20h; out 20h, al; pop ax; iret

func TestTimerRate(t *testing.T) {
	for _, c := range []struct {
		name, ports, handler string
		vector               byte
		inTenSeconds         int
	}{
		{"INT 1Ch at 18.2 Hz", "", "CF", 0x1c, 182},
		{"a count of 0 is 65,536", ":43=36 :40=00 :40=00", endInterrupt, 8, 182},
		{"a count of 11,932", ":43=36 :40=9C :40=2E", endInterrupt, 8, 1000},
		{"the high byte alone", ":43=24 :40=80", endInterrupt, 8, 364},
		{"the speaker's channel", ":43=B6 :42=10 :42=00", endInterrupt, 8, 182},
		{"a new base for the vectors", ":20=11 :21=50 :21=04 :21=01 :21=FE", endInterrupt, 0x50, 182},
	} {
		m := boot(t)
		m.SetVector(c.vector, m.counter(c.handler))
		m.set(c.ports)
		if m.pass(10 * time.Second); m.counted() < c.inTenSeconds || m.counted() > c.inTenSeconds+1 {
			t.Errorf("%s: %d interrupts, want %d", c.name, m.counted(), c.inTenSeconds)
		}
	}
}

func TestTimerCountsDown(t *testing.T) {
	m := boot(t)
	m.set(":43=34 :40=00 :40=00")
	m.Rest(tick / 4)
	m.set(":43=00")
	m.Rest(tick / 4) // which the latched count must not show
	m.run("E440 88C4 E440 86C4")
	if count := m.AX.Word(); count < 0xbf00 || count > 0xc000 {
		t.Errorf("a quarter into the period the count is %04X, want nearly C000", count)
	}
}

func TestInterruptController(t *testing.T) {
	m := boot(t)
	m.SetVector(8, m.counter("CF"))
	for _, s := range []step{
		{"a masked request waits", ":21=B9 :20=0A", "@10F00=00 :21=B9 :20=01"},
		{"until it is unmasked, and blocks the next", ":21=B8 :20=0B", "@10F00=01 :20=01"},
		{"until it is ended", ":20=20", "@10F00=02"},
		{"which another line's end does not do", ":20=64", "@10F00=02"},
		{"but its own does", ":20=60", "@10F00=03"},
		{"initialising takes as many words as it announces", ":20=13 :21=08 :21=01 :21=FD", ":21=FD"},
	} {
		m.set(s.set)
		m.run("BA0000 B90300 B486 CD15") // wait for 0.2 s
		m.check(s.name, s.want)
	}
}

func TestClockIsInTheHostsZone(t *testing.T) {
	m := boot(t)
	m.steps("CD1A", []step{
		{"78,307 s of ticks", "AH=00", "CX=0015 DH=C1 AL=00"},
		{"time", "AH=02", "CX=2145 DH=07 CF=0"},
		{"date", "AH=04", "CX=1994 DX=1230 CF=0"},
		{"setting the time", "AH=03 CX=0101", "CF=0"},
		{"changes nothing", "AH=02", "CX=2145"},
		{"the CMOS's hour", ":70=04", ":71=21"},
		{"its day, with NMI masked", ":70=87", ":71=30"},
		{"its century", ":70=32", ":71=19"},
		{"it counts 24 hours in BCD", ":70=0B", ":71=02"},
	})
}

func TestMidnight(t *testing.T) {
	for _, ports := range []string{"", ":43=36 :40=00 :40=10"} { // a fast timer runs the count ahead of the clock
		m := bootAt(t, time.Date(1999, time.December, 31, 23, 59, 59, 0, evening.Location()), pc.Options{})
		m.set(ports)
		for m.host.now.Day() == 31 {
			if m.run("F4"); m.Long(0x46c) >= 0x1800b0 {
				t.Fatalf("%q: the count reached %X, which is more than a day", ports, m.Long(0x46c))
			}
		}
		m.pass(tick)
		m.steps("CD1A", []step{
			{"the count starts again", "AH=00", "AL=01 CX=0000 DH=00"},
			{"the flag is given once", "AH=00", "AL=00"},
			{"the date", "AH=04", "CX=2000 DX=0101"},
		})
	}
}

func TestTicksKeepTimeOverAStall(t *testing.T) {
	m := boot(t)
	before := m.Long(0x46c)
	m.Rest(10 * time.Second)
	m.run("F4")
	m.near("by the count, the stall", time.Duration(m.Long(0x46c)-before)*tick, 10*time.Second, 2*tick)
}
