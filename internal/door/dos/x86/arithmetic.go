package x86

// The operations, as opcodes number them.
const (
	add = iota
	or
	addCarry
	subtractBorrow
	and
	subtract
	xor
	compare
)

// arithmetic runs ADD to CMP in the six forms that each has below opcode 40.
func (c *CPU) arithmetic(in *instruction) {
	operation, size := byte(in.opcode>>3), in.size
	if in.opcode&6 == 0 {
		c.calculateInOperand(in, operation, c.reg(in.reg(), size))
		return
	}
	source := in.immediate
	if in.opcode&6 == 2 {
		source = c.operand(in, size)
	}
	// With an immediate there is no ModR/M byte, so reg is AX.
	if result := c.calculate(operation, size, c.reg(in.reg(), size), source); operation != compare {
		c.setReg(in.reg(), size, result)
	}
}

func (c *CPU) calculateInOperand(in *instruction, operation byte, source uint32) {
	if result := c.calculate(operation, in.size, c.operand(in, in.size), source); operation != compare {
		c.setOperand(in, in.size, result)
	}
}

// calculate returns an operation's result and sets the flags.
func (c *CPU) calculate(operation, size byte, first, second uint32) uint32 {
	a, b := uint64(first), uint64(second)
	var result uint64
	switch operation {
	case or:
		return c.logical(size, first|second)
	case and:
		return c.logical(size, first&second)
	case xor:
		return c.logical(size, first^second)
	case add:
		result = a + b
	case addCarry:
		result = a + b + uint64(c.carry())
	case subtractBorrow:
		result = a - b - uint64(c.carry())
	default:
		result = a - b
	}
	carries := a ^ b ^ result
	c.carries = uint32(carries&Auxiliary | carries>>((size*8-1)&63)<<15)
	c.setResult(uint32(result), size)
	return uint32(result) & ones(size)
}

func (c *CPU) logical(size byte, result uint32) uint32 {
	c.carries = 0
	c.setResult(result, size)
	return result
}

// count is INC or DEC, which leave Carry alone.
func (c *CPU) count(operation, size byte, value uint32) uint32 {
	carry := c.carry()
	value = c.calculate(operation, size, value, 1)
	c.setCarry(carry)
	return value
}

// exchangeAndCalculate runs the 486's XADD and CMPXCHG.
func (c *CPU) exchangeAndCalculate(in *instruction, size byte) {
	value, source := c.operand(in, size), c.reg(in.reg(), size)
	switch {
	case in.opcode >= 0x0FC0:
		c.setOperand(in, size, c.calculate(add, size, value, source))
		if in.memory || in.rm() != in.reg() {
			c.setReg(in.reg(), size, value)
		}
	case c.calculate(compare, size, c.reg(AX, size), value) == 0:
		c.setOperand(in, size, source)
	default:
		c.setReg(AX, size, value)
	}
}
