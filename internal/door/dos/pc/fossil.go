package pc

import (
	"bytes"
	"encoding/binary"
	"slices"

	"lintel/internal/door/dos/trace"
	"lintel/internal/door/dos/x86"
)

const (
	fossilSignature  = 0x1954
	fossilRevision   = 5
	lastFunction     = 0x1b
	localPort        = 0xff
	outputRoom       = 1024
	maxTimerRoutines = 8
	farCallSize      = 5
	xon, xoff        = 0x11, 0x13
)

// fossil is a driver of revision 5, as docs/authors/fossil.md describes it.
type fossil struct {
	open, dtrLow       bool
	obeyXOFF, stopped  bool
	hold               bool
	watchBreak, broken bool // Ctrl-C and Ctrl-K
	rebootOnHangUp     bool
	port               uint16 // the last that was used, plus 1

	name            Far
	routines        []Far
	chain, runChain Far // the code that calls those at each tick, and its entry
	applications    map[byte]Far
}

func (m *Machine) installFossil() {
	// Doors look for the signature six bytes into the handler.
	header := []byte{0xeb, 7, 0, 0, 0, 0, fossilSignature & 0xff, fossilSignature >> 8, lastFunction}
	m.SetVector(0x14, m.Stub(header, []byte{opSTI}, m.hostCall(m.fossilService), []byte{opIRET}))
	m.fossil.name = m.Stub([]byte("Lintel FOSSIL\x00"))
	m.fossil.applications = map[byte]Far{}
}

// filter takes out of new input the keys that the driver acts on itself.
func (f *fossil) filter(in []byte) []byte {
	return slices.DeleteFunc(in, func(b byte) bool {
		switch {
		case f.obeyXOFF && (b == xon || b == xoff):
			f.stopped = b == xoff
		case f.watchBreak && (b == 'C'&0x1f || b == 'K'&0x1f):
			f.broken = true
		default:
			return false
		}
		return true
	})
}

func (m *Machine) outputHeld() bool { return (m.fossil.hold || m.fossil.stopped) && m.Carrier() }

func (m *Machine) roomToSend() int {
	if m.outputHeld() {
		return max(0, outputRoom-len(m.line.out))
	}
	return 0xffff
}

func (m *Machine) fossilStatus() {
	var line, modem byte = 0, 0x08
	if len(m.Waiting()) > 0 {
		line |= dataReady
	}
	if m.roomToSend() > 0 {
		line |= 0x20
	}
	if !m.outputHeld() || len(m.line.out) == 0 {
		line |= 0x40
	}
	if m.Carrier() && !m.fossil.dtrLow {
		modem |= carrierDetect
	}
	m.AX.SetBytes(line, modem)
}

func (m *Machine) fossilService() {
	f, function := &m.fossil, m.AX.Hi()
	switch function {
	case 0x07, 0x0d, 0x0e, 0x11, 0x12, 0x13, 0x15, 0x16, 0x17, 0x7e, 0x7f:
		m.fossilWithoutPort(function)
		return
	}
	if app, installed := f.applications[function]; installed {
		m.callFar(app)
		return
	}
	local := m.DX.Lo() == localPort
	if port := uint16(m.DX.Lo()) + 1; port != f.port {
		if f.port = port; local {
			m.Trace.Add(trace.Used, "the FOSSIL driver's local port, which leads to no caller")
		} else {
			m.Trace.Add(trace.Used, "the FOSSIL driver")
		}
	}
	if function == 0x04 {
		m.AX.Set(fossilSignature)
		m.BX.SetBytes(fossilRevision, lastFunction)
	}
	if !local {
		m.fossilOnLine(function)
	}
	if m.mirror != nil { // the line is the mirror's, whose records must not pile up nor its keys lose a byte
		f.obeyXOFF, f.hold, f.watchBreak = false, false, false
	}
}

func (m *Machine) fossilOnLine(function byte) {
	f, arg := &m.fossil, m.AX.Lo()
	switch function {
	case 0x00:
		m.fossilStatus()
	case 0x01:
		if m.roomToSend() == 0 {
			m.Again(trace.Caller)
			return
		}
		m.Send(arg)
		m.fossilStatus()
	case 0x02:
		if key := m.Take(1); len(key) > 0 {
			m.AX.Set(uint16(key[0]))
		} else if m.Carrier() || len(m.line.in) > 0 {
			m.Again(trace.Caller)
		} else {
			m.Polled(trace.Caller)
			m.AX.Set(0x8000)
		}
	case 0x03:
		m.Polled(trace.Caller)
		m.fossilStatus()
	case 0x04:
		if f.open {
			m.Take(maxInput)
		}
		f.open, f.dtrLow, f.obeyXOFF, f.stopped, f.hold, f.watchBreak = true, false, false, false, false, false
	case 0x05:
		f.open, f.obeyXOFF, f.stopped, f.hold, f.watchBreak = false, false, false, false, false
	case 0x06:
		f.dtrLow = arg == 0
	case 0x08:
		if m.outputHeld() && len(m.line.out) > 0 {
			m.Again(trace.Caller)
		}
	case 0x09:
		if m.outputHeld() { // otherwise it has gone, as far as the program can tell
			m.line.out = m.line.out[:0]
		}
	case 0x0a:
		m.Take(maxInput)
	case 0x0b:
		m.AX.Set(m.sendSome([]byte{arg}))
	case 0x0c:
		if m.Polled(trace.Caller); len(m.Waiting()) > 0 {
			m.AX.Set(uint16(m.Waiting()[0]))
		} else {
			m.AX.Set(0xffff)
		}
	case 0x0f:
		f.obeyXOFF = arg&1 != 0
		f.stopped = f.stopped && f.obeyXOFF
	case 0x10:
		m.flush()
		m.AX.Set(number(f.broken))
		f.watchBreak, f.hold, f.broken = arg&1 != 0, arg&2 != 0, false
	case 0x14:
		f.rebootOnHangUp = arg != 0
	case 0x18:
		m.Polled(trace.Caller)
		keys := m.Take(int(m.CX.Word()))
		m.Put(m.InES(m.DI), keys...)
		m.AX.Set(uint16(len(keys)))
	case 0x19:
		m.AX.Set(m.sendSome(m.Bytes(m.InES(m.DI), int(m.CX.Word()))))
	case 0x1a: // a break means nothing to the caller
	case 0x1b:
		m.describeFossil()
	default:
		m.Unsupported("FOSSIL function %02Xh", function)
	}
}

func number(b bool) uint16 {
	if b {
		return 1
	}
	return 0
}

func (m *Machine) sendSome(p []byte) uint16 {
	if p = p[:min(len(p), m.roomToSend())]; len(p) == 0 {
		m.Polled(trace.Caller)
	} else {
		m.Send(p...)
	}
	return uint16(len(p))
}

func (m *Machine) describeFossil() {
	const size, inputRoom, at38400 = 19, 4096, 0x23
	m.Polled(trace.Caller)
	info := []byte{size, 0, fossilRevision, 1}
	for _, word := range []uint16{
		m.fossil.name.Off, m.fossil.name.Seg,
		inputRoom, uint16(max(0, inputRoom-len(m.Waiting()))), outputRoom, uint16(min(m.roomToSend(), outputRoom)),
	} {
		info = binary.LittleEndian.AppendUint16(info, word)
	}
	info = append(info, Columns, Rows, at38400)[:min(size, m.CX.Word())]
	m.Put(m.InES(m.DI), info...)
	m.AX.Set(uint16(len(info)))
}

func (m *Machine) fossilWithoutPort(function byte) {
	f, arg, routine := &m.fossil, m.AX.Lo(), Far{m.Seg(x86.ES), m.DX.Word()}
	switch function {
	case 0x07:
		m.AX.SetBytes(18, 0x1c)
		m.DX.Set(55)
	case 0x0d, 0x0e:
		switch key, has := m.PeekKey(); {
		case has && function == 0x0e:
			m.AX.Set(m.TakeKey())
		case has:
			m.AX.Set(key)
		case function == 0x0e && m.Carrier():
			m.Again(trace.Keyboard)
		default:
			m.AX.Set(0xffff)
		}
	case 0x11:
		m.MoveCursor(int(m.DX.Lo()), int(m.DX.Hi()))
	case 0x12:
		col, row := m.Cursor()
		m.DX.SetBytes(byte(row), byte(col))
	case 0x13:
		m.Print(arg)
	case 0x15:
		m.teletype(arg, nil)
	case 0x16:
		m.AX.Set(number(m.changeTimerChain(routine, arg != 0)) - 1)
	case 0x17:
		m.Stop(errReboot)
	case 0x7e, 0x7f:
		old, taken := f.applications[arg]
		done := arg >= 0x80 && arg <= 0xbf && (function == 0x7e && !taken || function == 0x7f && taken && old == routine)
		if done && taken {
			delete(f.applications, arg)
		} else if done {
			f.applications[arg] = routine
		}
		m.AX.Set(fossilSignature)
		m.BX.SetBytes(byte(number(done)), arg)
	}
}

func (m *Machine) changeTimerChain(routine Far, add bool) (done bool) {
	f := &m.fossil
	switch i := slices.Index(f.routines, routine); {
	case add && len(f.routines) < maxTimerRoutines:
		f.routines = append(f.routines, routine)
	case !add && i >= 0:
		f.routines = slices.Delete(f.routines, i, i+1)
	default:
		return false
	}
	code := bytes.Repeat([]byte{opNOP}, maxTimerRoutines*farCallSize)
	for i, r := range f.routines {
		copy(code[i*farCallSize:], farJump(r))
		code[i*farCallSize] = 0x9a // a call in place of the jump
	}
	m.Put(f.chain.Addr(), code...)
	return true
}

func (m *Machine) tickFossil() {
	if m.fossil.rebootOnHangUp && !m.Carrier() {
		m.Stop(errReboot)
	}
	if len(m.fossil.routines) > 0 {
		m.callFar(m.fossil.runChain)
	}
}

// callFar has a routine of the program's run before the service returns.
func (m *Machine) callFar(routine Far) {
	m.Push(m.Here().Seg, m.Here().Off)
	m.Jump(routine)
}
