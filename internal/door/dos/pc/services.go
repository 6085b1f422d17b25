package pc

import (
	"slices"

	"lintel/internal/door/dos/trace"
)

const (
	romSegment   = 0xf000
	firstStub    = 0x100
	hostCallSize = 3
)

// The instructions that stubs are made of.
const (
	opSTI  = 0xfb
	opHLT  = 0xf4
	opINT  = 0xcd
	opNOP  = 0x90
	opIRET = 0xcf
	opRETF = 0xcb
)

// ProgramCall is the host call that programs outside the ROM may be given; see SetProgramCall.
var ProgramCall = [hostCallSize]byte{0x0f, 0xff, 0xff}

// SetProgramCall says what ProgramCall does.
func (m *Machine) SetProgramCall(service func()) { m.services[ProgramCall[2]] = service }

// hostCall gives the instruction that runs service.
func (m *Machine) hostCall(service func()) []byte {
	m.services[m.defined] = service
	m.defined++
	return []byte{0x0f, 0xff, byte(m.defined - 1)}
}

// Stub puts code in the ROM, and gives its address.
func (m *Machine) Stub(code ...[]byte) Far {
	at, whole := Far{romSegment, m.romEnd}, slices.Concat(code...)
	m.Put(at.Addr(), whole...)
	m.romEnd += uint16(len(whole)+15) &^ 15
	return at
}

// Serve points an interrupt's vector at a service.
func (m *Machine) Serve(vector byte, service func()) {
	m.SetVector(vector, m.Stub([]byte{opSTI}, m.hostCall(service), []byte{opIRET}))
}

// Vector is where an interrupt leads.
func (m *Machine) Vector(vector byte) Far { return m.Far(4 * Addr(vector)) }

// SetVector says where an interrupt leads.
func (m *Machine) SetVector(vector byte, to Far) { m.PutFar(4*Addr(vector), to) }

// ReturnFlag sets or clears one of the flags that the service's caller gets back.
func (m *Machine) ReturnFlag(flag uint16, on bool) {
	flags := m.Word(m.Stack(4)) &^ flag
	if on {
		flags |= flag
	}
	m.PutWords(m.Stack(4), flags)
}

// Again has the service called once more after a sleep. Waiting so, and not in
// Go, lets an interrupt handler end the program meanwhile, as many do on a hang-up.
func (m *Machine) Again(waitingFor string) {
	m.IP -= hostCallSize
	m.idle.due = true
	m.Trace.Add(trace.Waited, waitingFor)
}
