package x86

import "encoding/binary"

const (
	registerCells = MemorySize
	cellMask      = 1<<21 - 1
)

// cells holds memory and, after it, the general registers, so that one index
// names an operand of either kind. It is long enough that a mask replaces the
// bounds check; the pages that are never touched cost nothing.
type cells [cellMask + 9]byte

func (m *cells) byte(at uint32) uint32 { return uint32(m[at&cellMask]) }

func (m *cells) setByte(at, value uint32) { m[at&cellMask] = byte(value) }

func (m *cells) word(at uint32) uint32 { return m.wordAt(int(at & cellMask)) }

func (m *cells) wordAt(i int) uint32 { return uint32(binary.LittleEndian.Uint16(m[i : i+2])) }

func (m *cells) setWord(at, value uint32) {
	i := int(at & cellMask)
	binary.LittleEndian.PutUint16(m[i:i+2], uint16(value))
}

func (m *cells) eight(at uint32) uint64 {
	i := int(at & cellMask)
	return binary.LittleEndian.Uint64(m[i : i+8])
}

func (m *cells) get(at uint32, size byte) uint32 {
	i := int(at & cellMask)
	switch size {
	case 1:
		return uint32(m[i])
	case 2:
		return uint32(binary.LittleEndian.Uint16(m[i : i+2]))
	}
	return binary.LittleEndian.Uint32(m[i : i+4])
}

func (m *cells) set(at uint32, size byte, value uint32) {
	i := int(at & cellMask)
	switch size {
	case 1:
		m[i] = byte(value)
	case 2:
		binary.LittleEndian.PutUint16(m[i:i+2], uint16(value))
	default:
		binary.LittleEndian.PutUint32(m[i:i+4], value)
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
