package x86

func (c *CPU) input(port uint32, size byte) uint32 {
	var value uint32
	for i := range uint32(size) {
		value |= uint32(c.ports.In(uint16(port+i))) << (8 * i)
	}
	return value
}

func (c *CPU) output(port uint32, size byte, value uint32) {
	for i := range uint32(size) {
		c.ports.Out(uint16(port+i), byte(value>>(8*i)))
	}
}
