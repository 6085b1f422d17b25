// Package x87 is the 387 coprocessor of the built-in DOS. It computes with
// integers alone, so its 80-bit results are the same on every host.
package x87

// The status word. The control word has the exceptions' masks in the same places.
const (
	invalidOperation = 1 << iota
	denormalOperand
	zeroDivide
	overflow
	underflow
	inexact
	stackFault
	errorSummary
	c0
	c1
	c2
	c3   = 1 << 14
	busy = 1 << 15

	exceptions = 0x3F
	conditions = c0 | c1 | c2 | c3
	topShift   = 11
)

// The control word.
const (
	initialControl  = 0x037F
	writableControl = 0x1F3F
)

// Unit is a 387. The zero value is as after FNINIT.
type Unit struct {
	registers [8]register
	full      uint8  // a bit for each register that is not empty
	top       uint8  // which register is ST(0)
	flags     uint16 // the status word, less the parts that Status derives
	changed   uint16 // how the control word differs from initialControl
	reported  uint16 // the exceptions that the host has acknowledged
	opcode    uint16 // the last instruction that computed, for exception handlers
}

// Status returns the status word.
func (u *Unit) Status() uint16 {
	status := u.flags | uint16(u.top)<<topShift
	if u.unmasked(u.flags) != 0 {
		status |= errorSummary | busy
	}
	return status
}

// Pending reports whether an unmasked exception waits to be reported.
func (u *Unit) Pending() bool { return u.unmasked(u.flags)&^u.reported != 0 }

// Acknowledge makes Pending false until the next exception, as a PC's port F0h does.
func (u *Unit) Acknowledge() { u.reported = u.unmasked(u.flags) }

func (u *Unit) control() uint16 { return u.changed ^ initialControl }

func (u *Unit) setControl(word uint16) { u.changed = (word ^ initialControl) & writableControl }

func (u *Unit) unmasked(flags uint16) uint16 { return flags & exceptions &^ u.control() }

// raise records exceptions, and reports whether they are all masked.
func (u *Unit) raise(flags uint16) bool {
	u.flags |= flags
	u.reported &^= flags
	return u.unmasked(flags) == 0
}

func (u *Unit) setConditions(codes uint16) { u.flags = u.flags&^conditions | codes }

// reset leaves the registers' bits alone, as the chip does.
func (u *Unit) reset() { *u = Unit{registers: u.registers} }

func (u *Unit) index(i uint8) uint8 { return (u.top + i) & 7 }

func (u *Unit) empty(i uint8) bool { return u.full&(1<<u.index(i)) == 0 }

func (u *Unit) st(i uint8) register { return u.registers[u.index(i)] }

// operand returns ST(i) for arithmetic, which finds out if it was missing.
func (u *Unit) operand(i uint8) value {
	if u.empty(i) {
		return value{class: missing}
	}
	return u.st(i).value()
}

// fetch returns the bits of ST(i). It is not ok after an unmasked stack fault.
func (u *Unit) fetch(i uint8) (r register, ok bool) {
	if u.empty(i) {
		return indefinite, u.raise(invalidOperation | stackFault)
	}
	return u.st(i), true
}

func (u *Unit) set(i uint8, r register) {
	u.registers[u.index(i)] = r
	u.full |= 1 << u.index(i)
}

func (u *Unit) free(i uint8) { u.full &^= 1 << u.index(i) }

func (u *Unit) pop() {
	u.free(0)
	u.top = u.index(1)
}

func (u *Unit) push(r register) {
	if !u.empty(7) {
		u.flags |= c1
		if !u.raise(invalidOperation | stackFault) {
			return
		}
		r = indefinite
	}
	u.top = u.index(7)
	u.set(0, r)
}
