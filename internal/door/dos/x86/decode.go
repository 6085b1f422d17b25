package x86

// instruction is a decoded instruction.
type instruction struct {
	// For the cache: its bytes with ones after them, those ones, and where it was found.
	code, beyond uint64
	linear       uint32

	// For the fast loop. A memory operand replaces the source if loads, and otherwise the target.
	target, source uint32
	form           form
	loads          bool

	displacement uint32 // also the second immediate of ENTER, and of a far JMP or CALL
	immediate    uint32
	opcode       uint16 // 0x0Fnn if it has two bytes
	length       byte
	modrm        byte
	size         byte // of its operands, in bytes
	addressSize  byte
	repeat       byte // the prefix F2 or F3, or 0

	memory                  bool // the operand is at seg:[base + index<<scale + displacement]
	seg, base, index, scale byte
}

// reg is the middle field of the ModR/M byte: a register, or more of the opcode.
func (in *instruction) reg() byte { return in.modrm >> 3 & 7 }
func (in *instruction) rm() byte  { return in.modrm & 7 }

// These maps say what follows each opcode, with a row for each high digit:
//
//	.  nothing                m  ModR/M
//	b  a byte                 B  ModR/M and a byte
//	s  a signed byte          S  ModR/M and a signed byte
//	v  a value of its size    V  ModR/M and a value of its size
//	w  a word                 T  ModR/M, and for TEST a value of its size
//	a  an address             r  ModR/M that always names a register
//	p  a far pointer          e  a word and a byte
//	1  ModR/M, with 1 implied
const (
	oneByteLayout = "" +
		"mmmmvv..mmmmvv.." + // 0
		"mmmmvv..mmmmvv.." + // 1
		"mmmmvv..mmmmvv.." + // 2
		"mmmmvv..mmmmvv.." + // 3
		"................" + // 4
		"................" + // 5
		"..mm....vVsS...." + // 6
		"ssssssssssssssss" + // 7
		"VVVSmmmmmmmmmmmm" + // 8
		"..........p....." + // 9
		"aaaa....vv......" + // A
		"vvvvvvvvvvvvvvvv" + // B
		"BBw.mmVVe.w..b.." + // C
		"11mmbb..mmmmmmmm" + // D
		"ssssbbbbvvps...." + // E
		"......TT......mm" //   F
	twoByteLayout = "" +
		".m.............." + // 0
		"................" + // 1
		"rrrr............" + // 2
		"................" + // 3
		"................" + // 4
		"................" + // 5
		"................" + // 6
		"................" + // 7
		"vvvvvvvvvvvvvvvv" + // 8
		"mmmmmmmmmmmmmmmm" + // 9
		"...mBm.....mBm.m" + // A
		"mmmmmmmm..Bmmmmm" + // B
		"mm.............." + // C
		"................" + // D
		"................" + // E
		"...............b" //   F
)

// byteSized marks the one-byte opcodes that work on bytes.
const byteSized = "" +
	"1.1.1...1.1.1..." + // 0
	"1.1.1...1.1.1..." + // 1
	"1.1.1...1.1.1..." + // 2
	"1.1.1...1.1.1..." + // 3
	"................" + // 4
	"................" + // 5
	"............1.1." + // 6
	"................" + // 7
	"1.1.1.1.1.1....." + // 8
	"................" + // 9
	"1.1.1.1.1.1.1.1." + // A
	"11111111........" + // B
	"1.....1........." + // C
	"1.1............." + // D
	"....1.1.....1.1." + // E
	"......1.......1." //   F

const (
	longestInstruction = 15
	noOverride         = 0xFF
)

// decode reads the instruction at CS:IP into in.
func (c *CPU) decode(in *instruction) {
	*in = instruction{size: 2, addressSize: 2, seg: DS, base: zeroRegister, index: zeroRegister}
	override, locked := c.decodePrefixes(in)
	layout := oneByteLayout[in.opcode]
	if in.opcode == 0x0F {
		second := c.take(in, 1)
		in.opcode, layout = 0x0F00|uint16(second), twoByteLayout[second]
	} else if byteSized[in.opcode] == '1' {
		in.size = 1
	}
	switch layout {
	case 'm', '1', 'B', 'S', 'V', 'T':
		c.decodeModRM(in)
	case 'r':
		in.modrm = byte(c.take(in, 1))
	case 'a':
		in.memory, in.displacement = true, c.take(in, in.addressSize)
	}
	c.decodeImmediate(in, layout)
	if override != noOverride {
		in.seg = override
	}
	if locked && !in.lockable() {
		panic(invalidOpcode)
	}
}

// take reads the instruction's next bytes.
func (c *CPU) take(in *instruction, size byte) uint32 {
	if in.length+size > longestInstruction {
		panic(generalProtection)
	}
	at := c.linear(CS, uint32(c.IP)+uint32(in.length), size)
	in.length += size
	var value uint32
	for i := range uint32(size) {
		value |= c.cells.byte(c.wrap(at+i)) << (8 * i)
	}
	return value
}

func (c *CPU) takeSignedByte(in *instruction) uint32 { return uint32(int8(c.take(in, 1))) }

// decodePrefixes reads up to the opcode's first byte.
func (c *CPU) decodePrefixes(in *instruction) (override byte, locked bool) {
	override = noOverride
	for {
		switch b := byte(c.take(in, 1)); b {
		case 0x26, 0x2E, 0x36, 0x3E:
			override = b >> 3 & 3
		case 0x64, 0x65:
			override = FS + b&1
		case 0x66:
			in.size = 4
		case 0x67:
			in.addressSize = 4
		case 0xF0:
			locked = true
		case 0xF2, 0xF3:
			in.repeat = b
		default:
			in.opcode = uint16(b)
			return override, locked
		}
	}
}

func (c *CPU) decodeImmediate(in *instruction, layout byte) {
	switch layout {
	case 'b', 'B':
		in.immediate = c.take(in, 1)
	case 's', 'S':
		in.immediate = c.takeSignedByte(in) & ones(in.size)
	case 'v', 'V':
		in.immediate = c.take(in, in.size)
	case '1':
		in.immediate = 1
	case 'w':
		in.immediate = c.take(in, 2)
	case 'T':
		if in.reg() < 2 {
			in.immediate = c.take(in, in.size)
		}
	case 'p':
		in.immediate, in.displacement = c.take(in, in.size), c.take(in, 2)
	case 'e':
		in.immediate, in.displacement = c.take(in, 2), c.take(in, 1)
	}
}

// The registers that each 16-bit addressing mode adds.
var (
	bases16   = [8]byte{BX, BX, BP, BP, SI, DI, BP, BX}
	indexes16 = [8]byte{SI, DI, SI, DI, zeroRegister, zeroRegister, zeroRegister, zeroRegister}
)

func (c *CPU) decodeModRM(in *instruction) {
	in.modrm = byte(c.take(in, 1))
	mod := in.modrm >> 6
	if mod == 3 {
		return
	}
	in.memory = true
	var absolute bool
	if in.addressSize == 2 {
		in.base, in.index = bases16[in.rm()], indexes16[in.rm()]
		absolute = mod == 0 && in.rm() == 6
	} else {
		if in.base = in.rm(); in.base == SP {
			sib := byte(c.take(in, 1))
			in.base = sib & 7
			if index := sib >> 3 & 7; index != SP {
				in.index, in.scale = index, sib>>6
			}
		}
		absolute = mod == 0 && in.base == BP
	}
	switch {
	case absolute:
		in.base, in.displacement = zeroRegister, c.take(in, in.addressSize)
	case mod == 1:
		in.displacement = c.takeSignedByte(in)
	case mod == 2:
		in.displacement = c.take(in, in.addressSize)
	}
	if in.base == BP || in.base == SP {
		in.seg = SS
	}
}

// lockable reports whether LOCK may precede it: it must read, change and write memory.
func (in *instruction) lockable() bool {
	if !in.memory {
		return false
	}
	switch in.opcode {
	case 0x80, 0x81, 0x82, 0x83:
		return in.reg() != compare
	case 0xF6, 0xF7:
		return in.reg() == 2 || in.reg() == 3
	case 0xFE, 0xFF:
		return in.reg() < 2
	case 0x0FBA:
		return in.reg() > 4
	case 0x86, 0x87, 0x0FAB, 0x0FB0, 0x0FB1, 0x0FB3, 0x0FBB, 0x0FC0, 0x0FC1:
		return true
	}
	return in.opcode < 0x38 && in.opcode&7 < 2
}
