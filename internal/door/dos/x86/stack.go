package x86

func (c *CPU) push(size byte, value uint32) {
	sp := (c.word(SP) - uint32(size)) & 0xFFFF
	c.write(SS, sp, size, value)
	c.setWord(SP, sp)
}

func (c *CPU) pop(size byte) uint32 {
	value := c.read(SS, c.word(SP), size)
	c.release(uint32(size))
	return value
}

func (c *CPU) release(bytes uint32) { c.setWord(SP, c.word(SP)+bytes) }

func (c *CPU) pushAll(size byte) {
	var values [8]uint32
	for n := range values {
		values[n] = c.reg(byte(n), size)
	}
	for _, value := range values {
		c.push(size, value)
	}
}

func (c *CPU) popAll(size byte) {
	var values [8]uint32
	for n := DI; n >= AX; n-- {
		values[n] = c.pop(size)
	}
	for n, value := range values {
		if n != SP {
			c.setReg(byte(n), size, value)
		}
	}
}

func (c *CPU) enter(size byte, locals, level uint32) {
	c.push(size, c.reg(BP, size))
	frame := c.reg(SP, size)
	for outer := uint32(1); outer < level; outer++ {
		c.push(size, c.read(SS, (c.word(BP)-outer*uint32(size))&0xFFFF, size))
	}
	if level > 0 {
		c.push(size, frame)
	}
	c.setReg(BP, size, frame)
	c.release(-locals)
}
