//go:build oracles

package x86

import (
	"regexp"
	"slices"
)

// changesMemory matches the disassembly of what a 386 lets LOCK precede.
var changesMemory = regexp.MustCompile(`\b(add|adc|sub|sbb|and|or|xor|inc|dec|not|neg) [^,]*\[|\bxchg .*\[`)

// differences lists where a 386 is not a 286. Each is given a capture that came
// out otherwise, and the processor after it, and says whether it is the cause.
var differences = []struct {
	text     string
	explains func(k capture, c *CPU, defined uint16) bool
}{
	{"LOCK is invalid unless the instruction changes memory in place", func(k capture, c *CPU, _ uint16) bool {
		return slices.Contains(k.prefixes(), 0xF0) && !changesMemory.MatchString(k.name) && k.faulted(c, invalidOpcode)
	}},
	{"an instruction may have 15 bytes, not 10", func(k capture, _ *CPU, _ uint16) bool {
		// A capture has only the first bytes of an invalid C7, which takes six in all.
		long := len(k.code)-1 > 10 || k.opcode() == 0xC7 && k.reg() != 0 && len(k.prefixes())+6 > 10
		return long && k.vector == int(generalProtection)
	}},
	{"crossing the end of the stack segment raises 12, not 13", func(k capture, c *CPU, _ uint16) bool {
		return k.vector == int(generalProtection) && k.faulted(c, stackFault)
	}},
	{"POPF and IRET can set IOPL and NT", func(k capture, c *CPU, defined uint16) bool {
		return (k.opcode() == 0x9D || k.opcode() == 0xCF) && k.compare(c, defined&^0x7000) == ""
	}},
	{"FS and GS exist", func(k capture, _ *CPU, _ uint16) bool {
		return (k.opcode() == 0x8C || k.opcode() == 0x8E) && (k.reg() == FS || k.reg() == GS)
	}},
	{"a string instruction or POP that faults leaves SI, DI, CX and SP ready to run it again", func(k capture, c *CPU, _ uint16) bool {
		return slices.Contains([]byte{0x6D, 0x6F, 0x8F, 0xA5, 0xA7, 0xAB, 0xAD, 0xAF}, k.opcode()) &&
			k.vector == int(generalProtection) && k.faulted(c, generalProtection)
	}},
	{"AAM 0 faults before it changes the flags", func(k capture, c *CPU, defined uint16) bool {
		return k.opcode() == 0xD4 && k.vector == int(divideError) && k.compare(c, defined&^(Sign|Zero|Parity)) == ""
	}},
	{"all of an ESC operand must lie in its segment, not only its first word", func(k capture, c *CPU, _ uint16) bool {
		return k.opcode() == 0xD8 && k.vector < 0 && (k.faulted(c, stackFault) || k.faulted(c, generalProtection))
	}},
	{"a byte IDIV that overflows always faults, as the manuals say; the 286 sometimes gives 80h", func(k capture, c *CPU, _ uint16) bool {
		return k.opcode() == 0xF6 && k.reg() == 7 && k.vector < 0 && byte(k.after.registers[0]) == 0x80 &&
			k.faulted(c, divideError) && k.divisionOverflows()
	}},
	{"no difference: the capture is faulty, and shows SS pushed in place of CS", func(k capture, c *CPU, defined uint16) bool {
		ss, cs := k.before.registers[capturedSS], k.before.registers[capturedCS]
		at := uint32(ss)<<4 + uint32(k.after.registers[capturedSP]+2)
		if k.vector < 0 || k.after.memory[at] != byte(ss) || k.after.memory[at+1] != byte(ss>>8) {
			return false
		}
		k.after.memory[at], k.after.memory[at+1] = byte(cs), byte(cs>>8)
		return k.compare(c, defined) == ""
	}},
}

func (k capture) reg() byte { return k.code[len(k.prefixes())+1] >> 3 & 7 }

// divisionOverflows works the divisor out from the quotient of -128 and the remainder.
// If no divisor fits, the 286's answer was wrong.
func (k capture) divisionOverflows() bool {
	dividend, remainder := int(int16(k.before.registers[0])), int(int8(k.after.registers[0]>>8))
	divisor := (dividend - remainder) / -128
	return divisor == 0 || divisor != int(int8(divisor)) || dividend/divisor != -128 || dividend%divisor != remainder
}

func (k capture) explain(c *CPU, defined uint16) int {
	for n, d := range differences {
		if d.explains(k, c, defined) {
			return n
		}
	}
	return -1
}

// faulted reports whether the processor is in the handler, with the instruction's address pushed.
func (k capture) faulted(c *CPU, vector exception) bool {
	entry, sp := uint32(vector)*4, uint16(c.R[SP])
	return c.IP == uint16(c.cells.word(entry)) && c.Seg(CS) == uint16(c.cells.word(entry+2)) &&
		sp == k.before.registers[capturedSP]-6 && uint16(c.read(SS, uint32(sp), 2)) == k.before.registers[capturedIP]
}
