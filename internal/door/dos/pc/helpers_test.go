package pc_test

import (
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/x86"
)

// The segments of the test's program, data and stack.
const codeSegment, dataSegment, stackSegment = 0x1000, 0x2000, 0x3000

// tick is 65,536 counts at 1,193,182 Hz.
const tick = 54925 * time.Microsecond

// evening is a Friday in the board's zone, and already Saturday in UTC.
var evening = time.Date(1994, time.December, 30, 21, 45, 7, 0, time.FixedZone("board", -5*60*60))

// fakeHost has a clock that moves only when it is read or slept on.
type fakeHost struct {
	now, stopAt time.Time
	cost        time.Duration // of the work between two looks at the clock
	slept       time.Duration
	sleeps      int
	typed, sent []byte
	hangUp      bool      // after what is typed
	arrival     time.Time // of both
}

func (h *fakeHost) Now() time.Time {
	h.now = h.now.Add(h.cost)
	return h.now
}

func (h *fakeHost) Receive(p []byte, wait time.Duration) (n int, open bool) {
	if wait > 0 {
		h.sleeps++
	}
	early := max(0, h.arrival.Sub(h.now))
	arrives := len(p) > 0 && (len(h.typed) > 0 || h.hangUp) && early <= wait
	if arrives {
		wait, n = early, copy(p, h.typed)
	}
	h.now, h.slept, h.typed = h.now.Add(wait), h.slept+wait, h.typed[n:]
	return n, !arrives || n > 0
}

func (h *fakeHost) Send(p []byte)     { h.sent = append(h.sent, p...) }
func (h *fakeHost) Interrupted() bool { return h.now.After(h.stopAt) }

type machine struct {
	*pc.Machine
	t    *testing.T
	host *fakeHost
}

func bootAt(t *testing.T, now time.Time, o pc.Options) machine {
	host := &fakeHost{now: now, stopAt: now.Add(time.Minute), cost: 5 * time.Microsecond}
	m := machine{pc.New(host, o), t, host}
	m.Point(x86.SS, m.SP, pc.Far{Seg: stackSegment, Off: 0x1000})
	m.SetSeg(x86.DS, dataSegment)
	m.SetSeg(x86.ES, dataSegment)
	m.SetFlags(x86.Interrupts)
	return m
}

func boot(t *testing.T) machine { return bootAt(t, evening, pc.Options{Fossil: true}) }

func (m machine) decode(text string) []byte {
	m.t.Helper()
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		m.t.Fatal(err)
	}
	return data
}

// load puts machine code at an offset in the program's segment.
func (m machine) load(offset uint16, code string) pc.Far {
	at := pc.Far{Seg: codeSegment, Off: offset}
	m.Put(at.Addr(), m.decode(code)...)
	return at
}

// try runs code to its end, keeps the flags that it ends with, and gives the time that it took.
func (m machine) try(code string) time.Duration {
	start := m.host.now
	m.Call(func() { m.Jump(m.load(0, code+"CA0200")) }) // retf 2
	return m.host.now.Sub(start)
}

// run is try for code that must not stop the machine.
func (m machine) run(code string) time.Duration {
	m.t.Helper()
	took := m.try(code)
	if m.Err() != nil {
		m.t.Fatalf("%s: %v", code, m.Err())
	}
	return took
}

// pass lets the machine idle until the first interrupt after d.
func (m machine) pass(d time.Duration) {
	end := m.host.now.Add(d)
	m.Await("the test", func() bool { return m.host.now.After(end) })
}

// after has the caller type something after d.
func (m machine) after(d time.Duration, keys string) {
	m.host.typed, m.host.arrival = []byte(keys), m.host.now.Add(d)
}

func (m machine) near(what string, got, want, slack time.Duration) {
	m.t.Helper()
	if (got - want).Abs() > slack {
		m.t.Errorf("%s took %v, want %v give or take %v", what, got, want, slack)
	}
}

func (m machine) number(text string) uint32 {
	m.t.Helper()
	n, err := strconv.ParseUint(text, 16, 32)
	if err != nil {
		m.t.Fatal(err)
	}
	return uint32(n)
}

func (m machine) register(name string) pc.Register {
	m.t.Helper()
	for i, names := range []string{"AX AH AL", "BX BH BL", "CX CH CL", "DX DH DL", "SI", "DI", "BP"} {
		if strings.Contains(names, name) {
			return []pc.Register{m.AX, m.BX, m.CX, m.DX, m.SI, m.DI, m.BP}[i]
		}
	}
	m.t.Fatalf("%s is no register", name)
	return pc.Register{}
}

// set and check take words such as these, with numbers in hexadecimal:
//
//	AX=1954 BH=05 CF=1 ZF=0   registers and flags
//	@20000=4142               bytes at a linear address; DS and ES start at 20000
//	:3F8=41                   a port
//	line=abc                  what the caller types, or has been sent since the last check
//	carrier=0                 the caller hangs up
func (m machine) set(words string) {
	m.t.Helper()
	for word := range strings.FieldsSeq(words) {
		switch name, value, _ := strings.Cut(word, "="); {
		case name == "line", name == "carrier":
			if m.host.hangUp = name == "carrier"; !m.host.hangUp {
				m.after(0, value)
			}
			m.pass(2 * tick)
		case name[0] == '@':
			m.Put(pc.Addr(m.number(name[1:])), m.decode(value)...)
		case name[0] == ':':
			m.set("DX=" + name[1:] + " AL=" + value)
			m.run("EE")
		case name[1] == 'H':
			m.register(name).SetHi(byte(m.number(value)))
		case name[1] == 'L':
			m.register(name).SetLo(byte(m.number(value)))
		default:
			m.register(name).Set(uint16(m.number(value)))
		}
	}
}

func (m machine) check(what, words string) {
	m.t.Helper()
	for word := range strings.FieldsSeq(words) {
		var got string
		name, want, _ := strings.Cut(word, "=")
		switch {
		case name == "line":
			m.Finish()
			got, m.host.sent = string(m.host.sent), nil
		case name[0] == '@':
			got = fmt.Sprintf("%X", m.Bytes(pc.Addr(m.number(name[1:])), len(want)/2))
		case name[0] == ':':
			m.set("DX=" + name[1:])
			m.run("EC")
			got = fmt.Sprintf("%02X", m.AX.Lo())
		case name == "CF":
			got = fmt.Sprint(m.Flags() & x86.Carry)
		case name == "ZF":
			got = fmt.Sprint(m.Flags() & x86.Zero / x86.Zero)
		case name[1] == 'H':
			got = fmt.Sprintf("%02X", m.register(name).Hi())
		case name[1] == 'L':
			got = fmt.Sprintf("%02X", m.register(name).Lo())
		default:
			got = fmt.Sprintf("%04X", m.register(name).Word())
		}
		if got != want {
			m.t.Errorf("%s: %s=%s, want %s", what, name, got, want)
		}
	}
}

type step struct{ name, set, want string }

// steps runs code once for each step, with 0 in the registers that the step does not set.
func (m machine) steps(code string, steps []step) {
	m.t.Helper()
	for _, s := range steps {
		m.set("AX=0 BX=0 CX=0 DX=0 SI=0 DI=0 BP=0 " + s.set)
		m.run(code)
		m.check(s.name, s.want)
	}
}

// counter is an interrupt handler that counts at 10F00, and then runs rest.
func (m machine) counter(rest string) pc.Far { return m.load(0x800, "2EFF06000F"+rest) }

func (m machine) counted() int { return int(m.Word(0x10f00)) }
