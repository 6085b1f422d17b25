package x86

// The cache has a slot for each address modulo its size. An instruction is
// decoded without regard to where it lies, and is checked against the bytes in
// memory each time that it runs. So a write never has to look for code, and
// changing one instruction costs only decoding that one again.
const cacheSize = 1 << 14

// longestCached is as many bytes as one comparison checks.
const longestCached = 8

func (c *CPU) slot(linear uint32) *instruction { return &c.cache[linear%cacheSize] }

// matches is also true of a slot that holds nothing to check, whose mask is 0.
func (in *instruction) matches(code uint64) bool { return code&in.mask == in.code }

// codeEnd is the address from which an instruction may run past the end of its
// segment or wrap at 1 MB, so that the cache cannot be used.
func codeEnd(base uint32) uint32 { return min(base+segmentSize, megabyte) - longestCached }

// decoded returns the instruction at CS:IP.
func (c *CPU) decoded() *instruction {
	base := c.segments[CS].base
	at := base + uint32(c.IP)
	in, code, inside := c.slot(at), c.cells.eight(at), at < codeEnd(base)
	if inside && in.mask != 0 && in.matches(code) {
		return in
	}
	c.decode(in)
	if inside && in.length <= longestCached {
		in.mask = ^uint64(0) >> (64 - 8*in.length)
		in.code = code & in.mask
	}
	return in
}
