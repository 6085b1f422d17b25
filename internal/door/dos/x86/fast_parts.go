package x86

// These are the parts of runFast, each small enough to be inlined there.

// reach gives an address, and whether four bytes there can be used with no further check.
func (c *CPU) reach(seg byte, offset uint32) (linear uint32, ok bool) {
	linear = c.bases[seg&7] + offset
	return linear, offset <= segmentSize-4 && plain(linear)
}

func (c *CPU) ipAfter(in *instruction, pc uint32) uint32 { return pc + uint32(in.length) - c.bases[CS] }

func (in *instruction) jumpsIfMet() bool { return in.opcode&1 == 0 }

func (c *CPU) setWords(ax, dx uint32) {
	c.setWord(AX, ax)
	c.setWord(DX, dx)
}

func (m *cells) copyByteOrWord(to, from uint32, size byte) {
	value := m.word(from)
	if size == 1 {
		m.setByte(to, value)
	} else {
		m.setWord(to, value)
	}
}

// sum8, sum16 and sum32 set the flags for a sum or difference, given the
// exclusive or of its operands, and return it.
func (f *arithmeticFlags) sum8(operands, sum uint32) uint32 {
	carries := operands ^ sum
	f.result, f.carries = uint32(uint16(int8(sum))), carries<<8|carries&Auxiliary
	return sum
}

func (f *arithmeticFlags) sum16(operands, sum uint32) uint32 {
	f.result, f.carries = sum&0xFFFF, operands^sum
	return sum
}

func (f *arithmeticFlags) sum32(operands, sum uint64) uint32 {
	carries := operands ^ sum
	f.result, f.carries = fold(uint32(sum)), uint32(carries>>31<<15|carries&Auxiliary)
	return uint32(sum)
}

func (f *arithmeticFlags) logical8(result uint32) uint32 {
	f.result, f.carries = uint32(uint16(int8(result))), 0
	return result
}

func (f *arithmeticFlags) logical16(result uint32) uint32 {
	f.result, f.carries = result, 0
	return result
}

func (f *arithmeticFlags) logical32(result uint32) uint32 {
	f.result, f.carries = fold(result), 0
	return result
}

// shiftedLeft sets Carry and Overflow from a word with the last bit shifted out above it.
func (f *arithmeticFlags) shiftedLeft(value uint32) {
	f.carries = f.carries&Auxiliary | value&(carryOut|carryIntoSign)
}

func (f *arithmeticFlags) signedProduct16(a, b uint32) uint32 {
	product := int32(int16(a)) * int32(int16(b))
	f.setProductFlags(product != int32(int16(product)))
	return uint32(product)
}
