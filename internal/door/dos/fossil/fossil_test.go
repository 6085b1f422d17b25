package fossil

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"
)

const (
	quiet    = 0x60B8 // the status with carrier and both buffers empty
	hasInput = 0x0100
	carrier  = 0x0080
	none     = 0xFFFF
	rxdelay  = 10000
)

func everyByte() (all [256]byte) {
	for i := range all {
		all[i] = byte(i)
	}
	return all
}

// TestFunctions shares one DOSBox, and initialises the driver afresh for each step.
func TestFunctions(t *testing.T) {
	t.Parallel()
	m := boot(t, rxdelay)
	for _, step := range []struct {
		name string
		run  func(*machine)
	}{
		{"00 speed is locked", speedIsLocked},
		{"01 02 03 0B 0C characters", characters},
		{"04 identity and reset", identity},
		{"05 deinitialise", deinitialise},
		{"06 DTR", dtr},
		{"07 16 timer", timer},
		{"08 0F flow control", flowControl},
		{"09 0A 10 purges and the transmitter", purges},
		{"0D 0E keyboard", keyboard},
		{"10 control-C and control-K", abortKeys},
		{"11 12 13 15 screen", screen},
		{"18 19 blocks", blocks},
		{"1A break", lineBreak},
		{"1B information", information},
		{"7E 7F applications", applications},
		{"idling", idling},
	} {
		t.Run(step.name, func(t *testing.T) {
			m.t = t
			m.fossil(call{AX: 0x0400})
			step.run(m)
		})
	}
}

func speedIsLocked(m *machine) {
	m.expect("asking for 300 bit/s, 7E1", 0x005A, quiet)
	m.equal("line control", m.port(0x3FB), 0x03)
	// At 300 bit/s these would take 121 ticks of the emulated clock.
	if ticks := m.do(call{Int: repeatCall, DX: 0x14, AX: 0x0100 | '.', BX: 200}).AX; ticks > 2 {
		m.t.Errorf("200 bytes took %d ticks", ticks)
	}
	m.hear(strings.Repeat(".", 200))
}

func characters(m *machine) {
	m.expect("status", 0x0300, quiet)
	m.expect("peek at nothing", 0x0C00, none)
	m.expect("write", 0x01FF, quiet)
	m.expect("write without waiting", 0x0B00, 1)
	m.hear("\xff\x00")
	m.start(call{Int: 0x14, AX: 0x0200})
	m.send("\xffb")
	m.equal("read", m.finish().AX, 0xFF)
	m.awaitInput(1)
	m.expect("status", 0x0300, quiet|hasInput)
	m.expect("peek", 0x0C00, 'b')
	m.expect("read after peek", 0x0200, 'b')
	m.expect("status", 0x0300, quiet)
}

func identity(m *machine) {
	if got := m.vector(0x14)[6:9]; string(got) != "\x54\x19\x1b" {
		m.t.Errorf("the handler has % X at offset 6", got)
	}
	m.send("x")
	m.awaitInput(1)
	for _, port := range []uint16{0xFF, 0} {
		m.expect("input before a second initialise", 0x0C00, 'x')
		got := m.fossil(call{AX: 0x0400, DX: port})
		m.equal("signature", got.AX, 0x1954)
		m.equal("revision and last function", got.BX, 0x051B)
	}
	m.expect("input after it", 0x0C00, none)
	for _, port := range []uint16{1, 3, 8} {
		m.equal("signature on another port", m.fossil(call{AX: 0x0400, DX: port}).AX, 0x1954)
		m.equal("bytes that it took", m.fossil(call{AX: 0x0B00 | 'p', DX: port}).AX, 1)
		m.hear("p")
	}
	m.expect("an unknown function", 0x1C42, 0x1C42)
}

func deinitialise(m *machine) {
	m.ax(0x1002)
	m.ax(0x0100 | 'z')
	m.ax(0x0500)
	m.hear("z")
	m.equal("UART interrupts", m.port(0x3F9), 0)
	m.equal("DTR", m.port(0x3FC)&1, 1)
	m.send("u")
	m.until("the byte to wait in the UART", func() bool { return m.port(0x3FD)&1 != 0 })
	m.equal("read directly", m.port(0x3F8), 'u')
}

func dtr(m *machine) {
	m.ax(0x0600)
	m.equal("DTR", m.port(0x3FC)&1, 0)
	m.expect("status", 0x0300, quiet&^carrier)
	m.ax(0x0601)
	m.equal("DTR", m.port(0x3FC)&1, 1)
	m.expect("status", 0x0300, quiet)
}

func timer(m *machine) {
	got := m.fossil(call{AX: 0x0700})
	m.equal("ticks a second and interrupt", got.AX, 0x121C)
	m.equal("milliseconds a tick", got.DX, 55)

	calls := func() uint16 { return m.do(call{Int: peekMemory}).AX }
	change := func(ax uint16) uint16 { return m.fossil(call{AX: ax, DX: countCalls}).AX }
	for range 8 {
		m.equal("add", change(0x1601), 0)
	}
	m.equal("add to a full chain", change(0x1601), none)
	m.until("ticks", func() bool { return calls() > 16 })
	for range 8 {
		m.equal("remove", change(0x1600), 0)
	}
	m.equal("remove again", change(0x1600), none)
	before := calls()
	m.passTicks(2)
	m.equal("calls after removal", calls(), before)
}

// passTicks lets emulated time go by without a call to the driver.
func (m *machine) passTicks(n byte) {
	start := m.memory(0, 0x46C)[0]
	m.until("the clock", func() bool { return m.memory(0, 0x46C)[0]-start >= n })
}

func flowControl(m *machine) {
	m.ax(0x0FF3)
	m.send("\x13a")
	m.expect("the key after XOFF", 0x0200, 'a')
	m.expect("status while held", 0x0100|'h', quiet&^0x4000)
	m.start(call{Int: 0x14, AX: 0x0800})
	m.send("\x11")
	m.finish()
	m.expect("status after flush", 0x0300, quiet)
	m.hear("h")

	m.ax(0x0FF8)
	m.send("\x13" + strings.Repeat("f", 3100))
	m.hear("\x13")
	m.expect("XOFF when it is not obeyed", 0x0200, 0x13)
	m.awaitInput(3072)
	m.do(call{Int: repeatCall, DX: 0x14, AX: 0x0200, BX: 3100})
	m.hear("\x11")
}

func purges(m *machine) {
	m.ax(0x1002)
	for _, want := range []uint16{250, 250, 250, 250, 24, 0} {
		m.equal("bytes accepted", m.fossil(call{AX: 0x1900, CX: 250}).AX, want)
	}
	m.expect("write to a full buffer", 0x0B00, 0)
	m.expect("status", 0x0300, quiet&0xFF)
	m.ax(0x0900)
	m.ax(0x0100 | 'k')
	_, out := m.buffered()
	m.equal("bytes held", out, 1)
	m.ax(0x1000)
	m.hear("k")

	m.send("old")
	m.awaitInput(3)
	m.ax(0x0A00)
	m.send("n")
	m.expect("read after purge", 0x0200, 'n')
}

func keyboard(m *machine) {
	m.expect("no key", 0x0D00, none)
	m.do(call{Int: 0x16, AX: 0x0500, CX: 0x1E61})
	m.expect("peek", 0x0D00, 0x1E61)
	m.expect("read", 0x0E00, 0x1E61)
	m.expect("no key", 0x0D00, none)
}

func abortKeys(m *machine) {
	m.expect("at first", 0x1001, 0)
	for _, key := range []string{"\x03", "\x0b"} {
		m.send(key + "a")
		m.expect("the key after it", 0x0200, 'a')
		m.expect("seen", 0x1001, 1)
		m.expect("cleared", 0x1001, 0)
	}
	m.ax(0x1000)
	m.send("\x03")
	m.expect("unwatched", 0x0200, 3)
}

func screen(m *machine) {
	m.fossil(call{AX: 0x1100, DX: 0x0507})
	m.ax(0x1500 | 'B')
	for _, c := range "\x1b[31mA" {
		m.ax(0x1300 | uint16(c))
	}
	m.equal("cursor", m.fossil(call{AX: 0x1200}).DX, 0x0509)
	if got := m.memory(0xB800, (5*80+7)*2)[:4]; got[0] != 'B' || string(got[2:]) != "A\x04" {
		m.t.Errorf("the screen has %q, want a B and a red A", got)
	}
}

func blocks(m *machine) {
	all := everyByte()
	m.equal("empty write", m.fossil(call{AX: 0x1900}).AX, 0)
	m.equal("empty read", m.fossil(call{AX: 0x1800, CX: 9}).AX, 0)
	m.equal("write", m.fossil(call{AX: 0x1900, CX: 256, Buffer: all}).AX, 256)
	m.hear(string(all[:]))
	m.send(string(all[:]))
	m.awaitInput(256)
	for _, want := range [][]byte{all[:200], all[200:]} {
		got := m.fossil(call{AX: 0x1800, CX: 200})
		if int(got.AX) != len(want) || got.CX != 200 || got.Buffer != block(string(want)) {
			m.t.Errorf("read AX=%d CX=%d % X", got.AX, got.CX, got.Buffer)
		}
	}
}

func lineBreak(m *machine) {
	m.ax(0x1A01)
	m.equal("line control in a break", m.port(0x3FB), 0x43)
	m.ax(0x1A00)
	m.equal("after it", m.port(0x3FB), 0x03)
	m.ax(0x1A01)
	m.fossil(call{AX: 0x0400})
	m.equal("after initialise", m.port(0x3FB), 0x03)
}

func information(m *machine) {
	got := m.fossil(call{AX: 0x1B00, CX: 100})
	m.equal("size", got.AX, 19)
	if name := m.follow(got.Buffer[4:]); !bytes.HasPrefix(name, []byte("Lintel FOSSIL\x00")) {
		m.t.Errorf("the name is %q", name)
	}
	clear(got.Buffer[4:8])
	if got.Buffer != block("\x13\x00\x05\x01\x00\x00\x00\x00\x00\x10\x00\x10\x00\x04\x00\x04\x50\x19\x23") {
		m.t.Errorf("got % X", got.Buffer[:24])
	}
	if got = m.fossil(call{AX: 0x1B00, CX: 3}); got.AX != 3 || got.Buffer != block("\x13\x00\x05") {
		m.t.Errorf("asked for 3 bytes, got %d: % X", got.AX, got.Buffer[:24])
	}
}

func applications(m *machine) {
	change := func(what string, ax, entry, want uint16) {
		got := m.fossil(call{AX: ax, DX: entry})
		m.equal(what, got.AX, 0x1954)
		m.equal(what, got.BX, want)
	}
	change("install", 0x7EBF, application, 0x01BF)
	change("install twice", 0x7EBF, countCalls, 0x00BF)
	change("code too high", 0x7EC0, application, 0x00C0)
	change("code too low", 0x7E7F, application, 0x007F)
	m.equal("call", m.fossil(call{AX: 0xBF00, BX: 7}).BX, 8)
	change("remove another's", 0x7FBF, countCalls, 0x00BF)
	change("remove", 0x7FBF, application, 0x01BF)
	m.equal("call after removal", m.fossil(call{AX: 0xBF00, BX: 7}).BX, 7)
}

// idling counts ticks of the emulated clock, which the host's load does not change.
// None of these loops lasts a whole tick unless the driver halts.
func idling(m *machine) {
	for name, c := range map[string]call{
		"status":      {DX: 0x14, AX: 0x0300, BX: 200},
		"peek":        {DX: 0x14, AX: 0x0C00, BX: 200},
		"block read":  {DX: 0x14, AX: 0x1800, BX: 200, CX: 1},
		"information": {DX: 0x14, AX: 0x1B00, BX: 200, CX: 19},
		"DOS idle":    {DX: 0x28, BX: 25},
		"Windows":     {DX: 0x2F, AX: 0x1680, BX: 25},
		"DESQview":    {DX: 0x15, AX: 0x1000, BX: 25},
	} {
		c.Int = repeatCall
		if ticks := m.do(c).AX; ticks < 3 {
			m.t.Errorf("a loop on %s took %d ticks, so it did not idle", name, ticks)
		}
		c.DX |= 'w' << 8
		if ticks := m.do(c).AX; ticks > 1 {
			m.t.Errorf("%s between writes took %d ticks", name, ticks)
		}
		m.hear(strings.Repeat("w", int(c.BX)))
	}
}

func TestPollingFromATimerHandlerDoesNotHang(t *testing.T) {
	t.Parallel()
	m := boot(t, rxdelay)
	m.do(call{Int: 0x21, AX: 0x251C, DX: pollFromTimer})
	m.until("ticks", func() bool { return m.do(call{Int: peekMemory}).AX > 3 })
}

func TestSlowDoorLosesNoInput(t *testing.T) {
	t.Parallel()
	m := boot(t, 1500)
	input := make([]byte, 6000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(input)
	m.send(string(input))
	m.until("a key to arrive before initialise", func() bool { return m.port(0x3FD)&1 != 0 })
	m.fossil(call{AX: 0x0400})
	m.awaitInput(3072)
	m.passTicks(36) // two seconds, which is past this machine's rxdelay
	var got []byte
	m.until("all the input", func() bool {
		read := m.fossil(call{AX: 0x1800, CX: 256})
		got = append(got, read.Buffer[:read.AX]...)
		if !bytes.HasPrefix(input, got) {
			t.Fatalf("input went wrong within %d bytes", len(got))
		}
		return len(got) == len(input)
	})
}

func TestOutputSurvivesAnExit(t *testing.T) {
	t.Parallel()
	m := boot(t, rxdelay)
	all := everyByte()
	m.start(call{Int: writeAndExit, CX: 256, Buffer: all})
	m.awaitEnd()
	m.hear(string(all[:]))
}

func TestCarrierLossEndsEveryWait(t *testing.T) {
	t.Parallel()
	m := boot(t, rxdelay)
	m.ax(0x1401)
	m.ax(0x1400)
	m.ax(0x1002)
	m.ax(0x0100)
	m.start(call{Int: 0x14, AX: 0x0200})
	must(t, m.line.Close())
	m.equal("read", m.finish().AX, 0x8000)
	m.ax(0x0800)
	m.expect("status", 0x0300, 0x6008)
	m.expect("keyboard", 0x0E00, none)
	m.passTicks(2) // the probe still answers, so the watchdog is off
}

// DOSBox 0.74 quits when it is rebooted, and the probe never ends by itself.
func TestReboot(t *testing.T) {
	t.Parallel()
	m := boot(t, rxdelay)
	m.start(call{Int: 0x14, AX: 0x1701})
	m.awaitEnd()
}

func TestWatchdogRebootsOnCarrierLoss(t *testing.T) {
	t.Parallel()
	m := boot(t, rxdelay)
	m.ax(0x1401)
	m.passTicks(2)
	must(t, m.line.Close())
	m.awaitEnd()
}
