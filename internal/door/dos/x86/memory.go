package x86

// MemorySize covers the first megabyte and what real mode reaches above it.
const MemorySize = 0x110000

const (
	megabyte    = 0x100000
	segmentSize = 0x10000
	watchStart  = 0x400
	watchEnd    = 0x500
)

// Memory returns all of memory, for the host to read.
func (c *CPU) Memory() []byte { return c.cells[:MemorySize:MemorySize] }

// Write stores as much of data as fits in memory. It may overwrite code.
func (c *CPU) Write(linear uint32, data []byte) {
	if linear < MemorySize {
		copy(c.Memory()[linear:], data)
	}
}

// plain reports whether up to four bytes at this address are neither watched nor wrapped.
func plain(linear uint32) bool { return linear-watchEnd < megabyte-4-watchEnd }

func (c *CPU) wrap(linear uint32) uint32 {
	if c.A20 {
		return linear
	}
	return linear % megabyte
}

// linear gives the address of size bytes, and faults if they cross their segment's end.
func (c *CPU) linear(seg byte, offset uint32, size byte) uint32 {
	if offset > segmentSize-uint32(size) {
		if seg == SS {
			panic(stackFault)
		}
		panic(generalProtection)
	}
	return c.bases[seg&7] + offset
}

func (c *CPU) read(seg byte, offset uint32, size byte) uint32 {
	at := c.linear(seg, offset, size)
	if plain(at) {
		return c.cells.get(at, size)
	}
	if first := c.wrap(at); first < watchEnd && first+uint32(size) > watchStart {
		c.Watched++
		if c.WatchLimit != 0 && c.Watched >= c.WatchLimit {
			c.Break()
		}
	}
	var value uint32
	for i := range uint32(size) {
		value |= c.cells.byte(c.wrap(at+i)) << (8 * i)
	}
	return value
}

func (c *CPU) write(seg byte, offset uint32, size byte, value uint32) {
	at := c.linear(seg, offset, size)
	if plain(at) && c.journal == nil {
		c.cells.set(at, size, value)
		return
	}
	for i := range uint32(size) {
		cell, b := c.wrap(at+i), byte(value>>(8*i))
		if c.journal != nil && c.cells[cell] != b {
			c.noteChange(cell, b)
		}
		c.cells[cell] = b
	}
}

// offset is where the instruction's memory operand lies in its segment.
func (c *CPU) offset(in *instruction) uint32 {
	if in.addressSize == 2 {
		return c.offset16(in)
	}
	return c.reg(in.base, 4) + c.reg(in.index, 4)<<in.scale + in.displacement
}

func (c *CPU) offset16(in *instruction) uint32 {
	return (c.word(in.base) + c.word(in.index) + in.displacement) & 0xFFFF
}

// operand reads the register or memory that the ModR/M byte names.
func (c *CPU) operand(in *instruction, size byte) uint32 {
	if in.memory {
		return c.read(in.seg, c.offset(in), size)
	}
	return c.reg(in.rm(), size)
}

func (c *CPU) setOperand(in *instruction, size byte, value uint32) {
	if in.memory {
		c.write(in.seg, c.offset(in), size, value)
	} else {
		c.setReg(in.rm(), size, value)
	}
}

// address is offset for an instruction that has no form with a register.
func (c *CPU) address(in *instruction) uint32 {
	if !in.memory {
		panic(invalidOpcode)
	}
	return c.offset(in)
}

// pair reads an operand of two parts, such as a far pointer.
func (c *CPU) pair(in *instruction, firstSize, secondSize byte) (first, second uint32) {
	at := c.address(in)
	next := (at + uint32(firstSize)) & ones(in.addressSize)
	return c.read(in.seg, at, firstSize), c.read(in.seg, next, secondSize)
}
