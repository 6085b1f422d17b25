package x86

// adjustPacked is DAA or DAS.
func (c *CPU) adjustPacked(subtracting bool) {
	al := c.reg(AX, 1)
	low := al&0xF > 9 || c.carries&Auxiliary != 0
	high := al > 0x99 || c.carry() != 0
	operation := byte(add)
	if subtracting {
		operation = subtract
	}
	c.setReg(AX, 1, c.calculate(operation, 1, al, bit(low)*0x06+bit(high)*0x60))
	c.setCarry(c.carry() | bit(high))
	c.setFlag(Auxiliary, low)
}

// adjustUnpacked is AAA or AAS.
func (c *CPU) adjustUnpacked(subtracting bool) {
	ax := c.word(AX)
	adjust := ax&0xF > 9 || c.carries&Auxiliary != 0
	if adjust && subtracting {
		ax -= 0x106
	} else if adjust {
		ax += 0x106
	}
	c.setWord(AX, ax&0xFF0F)
	c.setFlag(Auxiliary|Carry, adjust)
}

// splitDigits is AAM.
func (c *CPU) splitDigits(base uint32) {
	if base == 0 {
		panic(divideError)
	}
	al := c.reg(AX, 1)
	c.setHalves(1, c.logical(1, al%base), al/base)
}
