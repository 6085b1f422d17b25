package x86

func (c *CPU) multiply(size byte, a, b uint32) uint64 {
	product := uint64(a) * uint64(b)
	c.setProductFlags(product > uint64(ones(size)))
	return product
}

func (c *CPU) multiplySigned(size byte, a, b uint32) uint64 {
	product := int64(signed(a, size)) * int64(signed(b, size))
	c.setProductFlags(product != int64(signed(uint32(product), size)))
	return uint64(product)
}

// upperHalf is the register that extends the accumulator to twice its size.
func upperHalf(size byte) byte {
	if size == 1 {
		return ah
	}
	return DX
}

func (c *CPU) double(size byte) uint64 {
	return uint64(c.reg(upperHalf(size), size))<<(size*8) | uint64(c.reg(AX, size))
}

func (c *CPU) setDouble(size byte, value uint64) {
	c.setHalves(size, uint32(value), uint32(value>>(size*8)))
}

func (c *CPU) setHalves(size byte, lower, upper uint32) {
	c.setReg(AX, size, lower)
	c.setReg(upperHalf(size), size, upper)
}

func (c *CPU) divide(size byte, by uint32) {
	dividend, divisor := c.double(size), uint64(by)
	if dividend>>(size*8) >= divisor {
		panic(divideError)
	}
	c.setHalves(size, uint32(dividend/divisor), uint32(dividend%divisor))
}

func (c *CPU) divideSigned(size byte, by uint32) {
	spare := 64 - size*16
	dividend, divisor := int64(c.double(size)<<spare)>>spare, int64(signed(by, size))
	if divisor == 0 {
		panic(divideError)
	}
	quotient := dividend / divisor
	if quotient != int64(signed(uint32(quotient), size)) {
		panic(divideError)
	}
	c.setHalves(size, uint32(quotient), uint32(dividend%divisor))
}
