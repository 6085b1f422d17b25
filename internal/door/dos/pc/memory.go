package pc

import (
	"bytes"
	"encoding/binary"
	"fmt"

	"lintel/internal/door/dos/x86"
)

// Register is one of the processor's, as its 16-bit and 8-bit parts.
type Register struct{ whole *uint32 }

// Word is the low 16 bits.
func (r Register) Word() uint16 { return uint16(*r.whole) }

// Lo is the low byte, such as AL.
func (r Register) Lo() byte { return byte(*r.whole) }

// Hi is the second byte, such as AH.
func (r Register) Hi() byte { return byte(*r.whole >> 8) }

// Set sets the low 16 bits.
func (r Register) Set(v uint16) { *r.whole = *r.whole&^0xffff | uint32(v) }

// SetLo sets the low byte.
func (r Register) SetLo(v byte) { *r.whole = *r.whole&^0xff | uint32(v) }

// SetHi sets the second byte.
func (r Register) SetHi(v byte) { *r.whole = *r.whole&^0xff00 | uint32(v)<<8 }

// SetBytes sets both bytes.
func (r Register) SetBytes(hi, lo byte) { r.Set(uint16(hi)<<8 | uint16(lo)) }

// Pair is the 32 bits of two registers, such as CX:DX.
func Pair(hi, lo Register) uint32 { return uint32(hi.Word())<<16 | uint32(lo.Word()) }

// SetPair sets them.
func SetPair(hi, lo Register, v uint32) {
	hi.Set(uint16(v >> 16))
	lo.Set(uint16(v))
}

func (m *Machine) nameRegisters() {
	for i, r := range []*Register{&m.AX, &m.CX, &m.DX, &m.BX, &m.SP, &m.BP, &m.SI, &m.DI} {
		r.whole = &m.R[i]
	}
}

// Addr is a place in memory. One beyond it reads as zeros and takes no write.
type Addr uint32

// Far is an address as programs write it.
type Far struct{ Seg, Off uint16 }

// Addr is the place that f names.
func (f Far) Addr() Addr { return At(f.Seg, f.Off) }

func (f Far) String() string { return fmt.Sprintf("%04X:%04X", f.Seg, f.Off) }

// At is the place of an offset in a segment.
func At(seg, off uint16) Addr { return Addr(seg)<<4 + Addr(off) }

// InDS is the place that a register points to in DS.
func (m *Machine) InDS(r Register) Addr { return At(m.Seg(x86.DS), r.Word()) }

// InES is the place that a register points to in ES.
func (m *Machine) InES(r Register) Addr { return At(m.Seg(x86.ES), r.Word()) }

// Point makes a segment register and another hold an address.
func (m *Machine) Point(seg int, r Register, to Far) {
	m.SetSeg(seg, to.Seg)
	r.Set(to.Off)
}

// Bytes gives n bytes, which must not be changed or kept.
func (m *Machine) Bytes(a Addr, n int) []byte {
	memory := m.Memory()
	if int(a)+n <= len(memory) {
		return memory[a : int(a)+n]
	}
	padded := make([]byte, n)
	copy(padded, memory[min(int(a), len(memory)):])
	return padded
}

// Text reads up to the byte end, and at most limit bytes.
func (m *Machine) Text(a Addr, end byte, limit int) string {
	text, _, _ := bytes.Cut(m.Bytes(a, limit), []byte{end})
	return string(text)
}

// Byte reads a byte.
func (m *Machine) Byte(a Addr) byte { return m.Bytes(a, 1)[0] }

// Word reads 16 bits.
func (m *Machine) Word(a Addr) uint16 { return binary.LittleEndian.Uint16(m.Bytes(a, 2)) }

// Long reads 32 bits.
func (m *Machine) Long(a Addr) uint32 { return binary.LittleEndian.Uint32(m.Bytes(a, 4)) }

// Far reads a far pointer.
func (m *Machine) Far(a Addr) Far { return Far{m.Word(a + 2), m.Word(a)} }

// Put writes bytes.
func (m *Machine) Put(a Addr, data ...byte) { m.Write(uint32(a), data) }

// PutText writes a string's bytes.
func (m *Machine) PutText(a Addr, text string) { m.Put(a, []byte(text)...) }

// PutWords writes 16-bit values in a row.
func (m *Machine) PutWords(a Addr, values ...uint16) {
	for i, v := range values {
		m.Put(a+Addr(2*i), byte(v), byte(v>>8))
	}
}

// PutLong writes 32 bits.
func (m *Machine) PutLong(a Addr, v uint32) { m.PutWords(a, uint16(v), uint16(v>>16)) }

// PutFar writes a far pointer.
func (m *Machine) PutFar(a Addr, f Far) { m.PutWords(a, f.Off, f.Seg) }

// Here is the next instruction.
func (m *Machine) Here() Far { return Far{m.Seg(x86.CS), m.IP} }

// Jump sets the next instruction.
func (m *Machine) Jump(to Far) {
	m.SetSeg(x86.CS, to.Seg)
	m.IP = to.Off
}

// Stack is the place of the word that lies depth bytes below the stack's top.
func (m *Machine) Stack(depth uint16) Addr { return At(m.Seg(x86.SS), m.SP.Word()+depth) }

// Push pushes words, the first one first.
func (m *Machine) Push(values ...uint16) {
	for _, v := range values {
		m.SP.Set(m.SP.Word() - 2)
		m.PutWords(m.Stack(0), v)
	}
}

// Pop pops a word.
func (m *Machine) Pop() uint16 {
	v := m.Word(m.Stack(0))
	m.SP.Set(m.SP.Word() + 2)
	return v
}
