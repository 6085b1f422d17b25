package x86

// The flags.
const (
	Carry      = 0x001
	Parity     = 0x004
	Auxiliary  = 0x010
	Zero       = 0x040
	Sign       = 0x080
	Trap       = 0x100
	Interrupts = 0x200
	Direction  = 0x400
	Overflow   = 0x800
)

const (
	alwaysSet = 0x0002
	// Programs know a 386 by this: IOPL and NT can be set, but nothing above them.
	controlFlags = Trap | Interrupts | Direction | 0x7000
)

// arithmeticFlags keeps what a 16-bit addition leaves behind, from which a
// flag is worked out only when it is wanted. Other results are put in that shape.
type arithmeticFlags struct {
	result  uint32 // its low 16 bits give Zero, Sign and Parity
	carries uint32 // the carry into each bit, which gives Auxiliary, Carry and Overflow
}

const (
	// These bits of result express what no number does, such as Zero with Sign.
	forceSign  = 1 << 16
	flipParity = 1 << 17

	carryIntoSign = 1 << 15
	carryOut      = 1 << 16
)

func (f *arithmeticFlags) carry() uint32  { return f.carries >> 16 & 1 }
func (f *arithmeticFlags) overflow() bool { return (f.carries>>1^f.carries)&carryIntoSign != 0 }
func (f *arithmeticFlags) zero() bool     { return uint16(f.result) == 0 }
func (f *arithmeticFlags) sign() bool     { return f.result&(0x8000|forceSign) != 0 }
func (f *arithmeticFlags) less() bool     { return f.sign() != f.overflow() }

// parity folds the byte to four bits, which pick a bit of a constant. The
// compiler's count of ones may need a call, which runFast cannot afford.
func (f *arithmeticFlags) parity() bool {
	const even = 0b1001_0110_0110_1001
	return (even>>((f.result^f.result>>4)&0xF)&1 != 0) != (f.result&flipParity != 0)
}

// setCarryOverflow takes each as 0 or 1.
func (f *arithmeticFlags) setCarryOverflow(carry, overflow uint32) {
	f.carries = f.carries&Auxiliary | carry<<16 | (carry^overflow)<<15
}

func (f *arithmeticFlags) setCarry(carry uint32) {
	// Both carries flip together, so that Overflow stays.
	f.carries ^= (f.carry() ^ carry) * (carryOut | carryIntoSign)
}

func (f *arithmeticFlags) setResult(value uint32, size byte) {
	if size == 4 {
		f.result = fold(value)
	} else {
		f.result = uint32(uint16(signed(value, size)))
	}
}

// fold gives a word with the same Zero, Sign and Parity as a double word.
func fold(value uint32) uint32 { return value&0xFF | bit(value != 0)<<8 | value>>31<<15 }

// setProductFlags says whether a product needs its upper half.
func (f *arithmeticFlags) setProductFlags(wide bool) {
	f.carries = f.carries&Auxiliary | bit(wide)*carryOut
}

// Flags returns the flags register.
func (c *CPU) Flags() uint16 {
	return c.control | alwaysSet | uint16(c.carry()|c.carries&Auxiliary|bit(c.parity())*Parity|
		bit(c.zero())*Zero|bit(c.sign())*Sign|bit(c.overflow())*Overflow)
}

// SetFlags loads the flags register.
func (c *CPU) SetFlags(flags uint16) {
	c.control = flags & controlFlags
	c.result = bit(flags&Zero == 0)<<8 | bit(flags&Sign != 0)*forceSign | bit(flags&Parity == 0)*flipParity
	c.carries = uint32(flags & Auxiliary)
	c.setCarryOverflow(uint32(flags&Carry), bit(flags&Overflow != 0))
}

func (c *CPU) setFlag(flag uint16, on bool) {
	c.SetFlags(c.Flags()&^flag | flag*uint16(bit(on)))
}

// holds tests the condition in the low four bits of a Jcc or SETcc opcode.
func (f *arithmeticFlags) holds(opcode uint16) bool {
	var met bool
	switch opcode >> 1 & 7 {
	case 0:
		met = f.overflow()
	case 1:
		met = f.carry() != 0
	case 2:
		met = f.zero()
	case 3:
		met = f.carry() != 0 || f.zero()
	case 4:
		met = f.sign()
	case 5:
		met = f.parity()
	case 6:
		met = f.less()
	case 7:
		met = f.less() || f.zero()
	}
	return met == (opcode&1 == 0)
}
