package pc_test

import (
	"errors"
	"testing"
	"time"

	"lintel/internal/door/dos/pc"
)

// shareAsleep runs a loop until the host stops it, and gives the share of that time that the host slept.
func (m machine) shareAsleep(loop string, d time.Duration) float64 {
	m.t.Helper()
	m.host.stopAt = m.host.now.Add(d)
	took := m.try(loop)
	if !errors.Is(m.Err(), pc.ErrInterrupted) {
		m.t.Errorf("%s: the machine stopped with %v", loop, m.Err())
	}
	m.near("stopping "+loop, took, d, 2*tick)
	return float64(m.host.slept) / float64(took)
}

func TestWaitingSleeps(t *testing.T) {
	for _, c := range []struct{ name, loop string }{ // INC SI keeps a loop from being a plain spin
		{"the FOSSIL's status", "46 B403 CD14 EBF9"},
		{"the FOSSIL's peek", "46 B40C CD14 EBF9"},
		{"the FOSSIL's read", "B402 CD14"},
		{"the UART", "BAFD03 46 EC EBFC"},
		{"the keyboard's status", "46 B401 CD16 EBF9"},
		{"the keyboard's read", "B400 CD16"},
		{"the BIOS's clock", "46 B400 CD1A EBF9"},
		{"the tick count", "6A40 1F 46 A16C00 EBFA"},
		{"DESQview's yield", "46 B80010 CD15 EBF8"},
		{"the tick count, while it puts the tick off", "6A40 1F 31C0 E640 E640 8B1E6C00 EBF6"},
		{"HLT", "46 F4 EBFC"},
		{"a flag in memory", "803E000000 74F9"},
		{"nothing, with interrupts off", "FA EBFE"},
	} {
		if share := boot(t).shareAsleep(c.loop, time.Second); share < 0.8 {
			t.Errorf("a loop on %s slept for %.0f%% of its time", c.name, 100*share)
		}
	}
}

func TestWorkDoesNotSleep(t *testing.T) {
	for _, c := range []struct{ name, loop string }{
		{"counts in a register", "6640 EBFC"},
		{"counts in memory", "66FF060000 EBF9"},
		{"looks at the caller now and then", "B90080 E2FE B403 CD14 EBF5"},
		{"looks before each byte that it sends", "B403 CD14 B82E01 CD14 EBF5"},
	} {
		m := boot(t)
		m.host.cost = 250 * time.Microsecond
		if share := m.shareAsleep(c.loop, tick/2); share > 0 {
			t.Errorf("a loop that %s slept for %.0f%% of its time", c.name, 100*share)
		}
	}
}

func TestAKeyEndsTheSleep(t *testing.T) {
	for _, loop := range []string{"B403 CD14 F6C401 74F7", "BAFD03 EC A801 74FB"} {
		m := boot(t)
		m.Send('?')
		m.after(time.Second, "y")
		m.near(loop, m.run(loop), time.Second, tick/10)
	}
}

func TestTurboPascalsDelay(t *testing.T) {
	const (
		// Count DX:AX down, while the byte at ES:DI is BL.
		rounds = "2D0100 83DA00 7205 263A1D 74F3"
		// Wait for a tick, count the rounds until the next, and divide them by 55 into SI.
		calibrate = "6A40 07 BF6C00 268A1D 263A1D 74FB 268A1D B8FFFF 99" + rounds + "F7D0 F7D2 B93700 F7F1 89C6"
		// Run SI rounds on a byte that stays as it is, for each of CX milliseconds.
		delay = "31FF 268A1D 89F0 31D2" + rounds + "E2ED"
	)
	for _, cost := range []time.Duration{time.Nanosecond, 5 * time.Microsecond, 500 * time.Microsecond} {
		m := boot(t)
		m.host.cost = cost
		m.run(calibrate)
		m.CX.Set(2000)
		m.near("Delay(2000) at a cost of "+cost.String(), m.run(delay), 2*time.Second, 200*time.Millisecond)
		if m.host.slept < time.Second {
			t.Errorf("at a cost of %v the host slept for only %v", cost, m.host.slept)
		}
	}
}

func TestALongWaitDozesButAKeyStillEndsIt(t *testing.T) {
	const look = "B403 CD14 F6C401 74F7"
	m := boot(t)
	m.after(10*time.Second, "y")
	m.near("the wait", m.run(look), 10*time.Second, tick/10)
	if ticks := int(10 * time.Second / tick); m.host.sleeps > ticks*2/3 {
		t.Errorf("it slept %d times in %d ticks", m.host.sleeps, ticks)
	}
}
