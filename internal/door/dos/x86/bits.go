package x86

import "math/bits"

// The shifts and rotations, as opcodes number them.
const (
	rotateLeft = iota
	rotateRight
	rotateCarryLeft
	rotateCarryRight
	shiftLeft
	shiftRight
	shiftLeftAgain
	shiftSigned
)

func (c *CPU) shift(in *instruction, count uint32) {
	size, kind := in.size, in.reg()
	value, width := uint64(c.operand(in, size)), uint32(size)*8
	if count %= 32; count == 0 {
		return
	}
	var carry uint64
	switch kind {
	case rotateLeft:
		value = value<<(count%width) | value>>(width-count%width)
		carry = value
	case rotateRight:
		value = value>>(count%width) | value<<(width-count%width)
		carry = value >> (width - 1)
	case rotateCarryLeft, rotateCarryRight:
		if count %= width + 1; kind == rotateCarryRight {
			count = width + 1 - count
		}
		value |= uint64(c.carry()) << width
		value = value<<count | value>>(width+1-count)
		carry = value >> width
	case shiftLeft, shiftLeftAgain:
		value <<= count
		carry = value >> width
	case shiftSigned:
		value = uint64(signed(uint32(value), size))
		fallthrough
	case shiftRight:
		carry = value >> (count - 1)
		value >>= count
	}
	if kind >= shiftLeft {
		c.setResult(uint32(value), size)
	}
	c.finishShift(in, kind&1 == 0, uint32(value), uint32(carry&1))
}

// finishShift stores the result. Overflow says whether the last step changed the sign.
func (c *CPU) finishShift(in *instruction, left bool, result, carry uint32) {
	sign := signBit(in.size)
	signBefore := carry
	if !left {
		signBefore = bit(result&(sign>>1) != 0)
	}
	c.setCarryOverflow(carry, signBefore^bit(result&sign != 0))
	c.setOperand(in, in.size, result)
}

// shiftDouble is SHLD or SHRD.
func (c *CPU) shiftDouble(in *instruction, count uint32) {
	size, left := in.size, in.opcode < 0x0FA8
	value, fill := uint64(c.operand(in, size)), uint64(c.reg(in.reg(), size))
	if count %= 32; count == 0 {
		return
	}
	width := uint32(size) * 8
	if size == 2 {
		fill |= fill << 16 // a count above 16 draws on the source again
	}
	var result, carry uint64
	if left {
		both := value<<32 | fill
		result, carry = both>>(32-count), both>>(32+width-count)
	} else {
		both := fill<<width | value
		result, carry = both>>count, both>>(count-1)
	}
	c.setResult(uint32(result), size)
	c.finishShift(in, left, uint32(result), uint32(carry&1))
}

// testBit is BT, BTS, BTR or BTC, for a change of 0 to 3.
func (c *CPU) testBit(in *instruction, change byte, number uint32) {
	size := in.size
	mask := uint32(1) << (number % uint32(size*8))
	// In memory the number is signed, and reaches beyond the operand.
	reached := *in
	reached.displacement += uint32(signed(number, size)>>3) &^ uint32(size-1)
	value := c.operand(&reached, size)
	c.setCarry(bit(value&mask != 0))
	switch change {
	case 1:
		c.setOperand(&reached, size, value|mask)
	case 2:
		c.setOperand(&reached, size, value&^mask)
	case 3:
		c.setOperand(&reached, size, value^mask)
	}
}

// scanBits is BSF or BSR.
func (c *CPU) scanBits(in *instruction, reverse bool) {
	value := c.logical(in.size, c.operand(in, in.size))
	if value == 0 {
		return
	}
	found := bits.TrailingZeros32(value)
	if reverse {
		found = bits.Len32(value) - 1
	}
	c.setReg(in.reg(), in.size, uint32(found))
}

// swapBytes is the 486's BSWAP, which clears a 16-bit register.
func (c *CPU) swapBytes(n, size byte) { c.setReg(n, size, bits.ReverseBytes32(c.reg(n, size))) }
