package x86

// relative is the target of a relative jump or call.
func (c *CPU) relative(in *instruction) uint32 {
	return (uint32(c.IP) + in.immediate) & ones(in.size)
}

func (c *CPU) jump(offset uint32) {
	if offset >= segmentSize {
		panic(generalProtection)
	}
	c.IP = uint16(offset)
}

func (c *CPU) jumpFar(offset, selector uint32) {
	c.jump(offset)
	c.SetSeg(CS, uint16(selector))
}

func (c *CPU) call(size byte, offset uint32) {
	c.push(size, uint32(c.IP))
	c.jump(offset)
}

func (c *CPU) callFar(size byte, offset, selector uint32) {
	c.push(size, uint32(c.Seg(CS)))
	c.push(size, uint32(c.IP))
	c.jumpFar(offset, selector)
}

// loop is LOOPNE, LOOPE or LOOP.
func (c *CPU) loop(in *instruction) {
	count := c.reg(CX, in.addressSize) - 1
	if count != 0 && (in.opcode == 0xE2 || c.zero() == (in.opcode == 0xE1)) {
		c.jump(c.relative(in))
	}
	c.setReg(CX, in.addressSize, count)
}
