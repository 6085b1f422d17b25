package x86

import "encoding/binary"

const (
	registerCells = MemorySize
	zeroCell      = registerCells + zeroRegister*4
	selectorCells = zeroCell + 4
	cellsEnd      = selectorCells + (GS+1)*2
	cellMask      = 1<<21 - 1
)

// cells holds memory and, after it, the registers, so that one index
// names an operand of either kind. It is long enough that a mask replaces the
// bounds check; the pages that are never touched cost nothing.
type cells [cellMask + 9]byte

func (m *cells) byte(at uint32) uint32 { return uint32(m[at&cellMask]) }

func (m *cells) setByte(at, value uint32) { m[at&cellMask] = byte(value) }

func (m *cells) word(at uint32) uint32 {
	return uint32(binary.LittleEndian.Uint16(m[at&cellMask:]))
}

func (m *cells) setWord(at, value uint32) {
	binary.LittleEndian.PutUint16(m[at&cellMask:], uint16(value))
}

func (m *cells) dword(at uint32) uint32 { return binary.LittleEndian.Uint32(m[at&cellMask:]) }

func (m *cells) setDword(at, value uint32) { binary.LittleEndian.PutUint32(m[at&cellMask:], value) }

func (m *cells) eight(at uint32) uint64 { return binary.LittleEndian.Uint64(m[at&cellMask:]) }

func (m *cells) get(at uint32, size byte) uint32 {
	switch size {
	case 1:
		return m.byte(at)
	case 2:
		return m.word(at)
	}
	return m.dword(at)
}

func (m *cells) set(at uint32, size byte, value uint32) {
	switch size {
	case 1:
		m.setByte(at, value)
	case 2:
		m.setWord(at, value)
	default:
		m.setDword(at, value)
	}
}

// ones has every bit of a value of that many bytes.
func ones(size byte) uint32 { return uint32(uint64(1)<<(size*8&63) - 1) }

func signBit(size byte) uint32 { return 1 << ((size*8 - 1) & 31) }

func signed(value uint32, size byte) int32 {
	spare := (32 - size*8) & 31
	return int32(value<<spare) >> spare
}

func bit(on bool) uint32 {
	if on {
		return 1
	}
	return 0
}
