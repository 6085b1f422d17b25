package x86

// The string instructions, by their opcodes for bytes.
const (
	ins  = 0x6C
	outs = 0x6E
	movs = 0xA4
	cmps = 0xA6
	stos = 0xAA
	lods = 0xAC
	scas = 0xAE
)

const repeatWhileEqual = 0xF3

func (c *CPU) stringInstruction(in *instruction) {
	if in.repeat == 0 {
		c.stringRound(in)
		return
	}
	kind := in.opcode &^ 1
	for count := c.reg(CX, in.addressSize); count > 0; {
		rounds := c.stringInBulk(in, count)
		if rounds == 0 {
			c.stringRound(in)
			rounds = 1
		}
		count -= rounds
		c.setReg(CX, in.addressSize, count)
		c.left -= int(rounds) - 1 // the first of them is paid for
		if count == 0 || (kind == cmps || kind == scas) && c.zero() != (in.repeat == repeatWhileEqual) {
			return
		}
		if !c.running() || c.pausesRepeat() {
			c.IP = c.startIP
			c.unfinished, c.resuming = *in, true
			c.unfinished.linear = c.bases[CS] + uint32(c.IP)
			return
		}
		c.left--
	}
}

// pausesRepeat reports whether a trap or an interrupt is due between rounds.
func (c *CPU) pausesRepeat() bool { return c.tracing || c.WantsInterrupt && c.Interruptible() }

// stride is how far a string instruction moves SI and DI.
func (c *CPU) stride(size byte) uint32 {
	if c.control&Direction != 0 {
		return -uint32(size)
	}
	return uint32(size)
}

func (c *CPU) stringRound(in *instruction) {
	size, kind := in.size, in.opcode&^1
	si, di := c.reg(SI, in.addressSize), c.reg(DI, in.addressSize)
	switch kind {
	case ins:
		c.linear(ES, di, size) // fault before the device gives up its byte
		c.write(ES, di, size, c.input(c.word(DX), size))
	case outs:
		c.output(c.word(DX), size, c.read(in.seg, si, size))
	case movs:
		c.write(ES, di, size, c.read(in.seg, si, size))
	case cmps:
		c.calculate(compare, size, c.read(in.seg, si, size), c.read(ES, di, size))
	case stos:
		c.write(ES, di, size, c.reg(AX, size))
	case lods:
		c.setReg(AX, size, c.read(in.seg, si, size))
	case scas:
		c.calculate(compare, size, c.reg(AX, size), c.read(ES, di, size))
	}
	if kind != ins && kind != stos && kind != scas {
		c.setReg(SI, in.addressSize, si+c.stride(size))
	}
	if kind != outs && kind != lods {
		c.setReg(DI, in.addressSize, di+c.stride(size))
	}
}

// stringInBulk does many rounds of a MOVS or STOS at once, if that gives the same result as doing
// them in turn. It returns how many it did. Turbo Pascal's overlays live by long downward moves.
func (c *CPU) stringInBulk(in *instruction, count uint32) uint32 {
	kind := in.opcode &^ 1
	if kind != movs && kind != stos || c.journal != nil || c.pausesRepeat() {
		return 0
	}
	rounds := uint32(min(int(min(count, segmentSize))-1, c.left) + 1)
	length := rounds * uint32(in.size)
	si, di := c.reg(SI, in.addressSize), c.reg(DI, in.addressSize)
	down, below := c.control&Direction != 0, uint32(0)
	if down {
		below = length - uint32(in.size)
	}
	to, ok := c.plainSpan(ES, di-below, length)
	if !ok {
		return 0
	}
	target := c.cells[to : to+length]
	if kind == stos {
		c.cells.set(to, in.size, c.reg(AX, in.size))
		for filled := int(in.size); filled < len(target); filled *= 2 {
			copy(target[filled:], target[:filled])
		}
	} else {
		from, ok := c.plainSpan(in.seg, si-below, length)
		if overlap := from < to+length && to < from+length; !ok || overlap && down != (from < to) {
			return 0
		}
		copy(target, c.cells[from:])
		c.setReg(SI, in.addressSize, si+rounds*c.stride(in.size))
	}
	c.setReg(DI, in.addressSize, di+rounds*c.stride(in.size))
	return rounds
}

// plainSpan gives the address of length bytes, if they are plain and within their segment.
func (c *CPU) plainSpan(seg byte, offset, length uint32) (linear uint32, ok bool) {
	linear = c.bases[seg] + offset
	return linear, offset < segmentSize && offset+length <= segmentSize && plain(linear) && plain(linear+length)
}
