package pc

import (
	"lintel/internal/door/dos/trace"
	"lintel/internal/door/dos/x86"
)

// The BIOS's ring of keys, as offsets in its data area. Programs read and fill it themselves, too.
const keysStart, keysEnd = 0x1e, 0x3e

func nextKey(at uint16) uint16 {
	if at += 2; at >= keysEnd {
		return keysStart
	}
	return at
}

// keyPointer reads the ring's head or tail. A spoiled one still points into the ring, so that the two can meet.
func (m *Machine) keyPointer(a Addr) uint16 {
	return keysStart + (m.Word(a)-keysStart)%(keysEnd-keysStart)&^1
}

// PeekKey gives the next key of the DOS keyboard: its scan code above its character.
func (m *Machine) PeekKey() (key uint16, has bool) {
	head := m.keyPointer(bdaKeyHead)
	if head == m.keyPointer(bdaKeyTail) {
		m.Polled("") // doors look here between looks at the caller, so this says nothing of what they wait for
		return 0, false
	}
	return m.Word(At(0x40, head)), true
}

// TakeKey consumes the key that PeekKey found.
func (m *Machine) TakeKey() uint16 {
	head := m.keyPointer(bdaKeyHead)
	m.PutWords(bdaKeyHead, nextKey(head))
	m.Worked()
	return m.Word(At(0x40, head))
}

// PressKey reports whether there was room for the key.
func (m *Machine) PressKey(key uint16) bool {
	tail := m.keyPointer(bdaKeyTail)
	if nextKey(tail) == m.keyPointer(bdaKeyHead) {
		return false
	}
	m.PutWords(At(0x40, tail), key)
	m.PutWords(bdaKeyTail, nextKey(tail))
	return true
}

func (m *Machine) keyboardService() {
	switch m.AX.Hi() {
	case 0x00, 0x10:
		if _, has := m.PeekKey(); has {
			m.AX.Set(m.TakeKey())
		} else {
			m.Again(trace.Keyboard)
		}
	case 0x01, 0x11:
		key, has := m.PeekKey()
		if m.ReturnFlag(x86.Zero, !has); has {
			m.AX.Set(key)
		}
	case 0x02:
		m.AX.SetLo(m.Byte(bdaShiftKeys))
	case 0x12:
		m.AX.Set(uint16(m.Byte(bdaShiftKeys)))
	case 0x05:
		m.AX.SetLo(byte(number(!m.PressKey(m.CX.Word()))))
	}
}
