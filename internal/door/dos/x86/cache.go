package x86

// cache holds decoded instructions. An instruction is decoded without regard
// to where it lies, and is compared with the bytes in memory each time that it
// runs. So a write never has to look for code, a wrong guess at an entry does
// no harm, and changing an instruction costs only decoding that one again.
type cache struct {
	// ring is filled in the order in which instructions first run, so the
	// entry after one is a good guess at what runs next.
	ring   [ringSize]instruction
	places [1 << 16]uint16 // the entry last decoded at each address, modulo 64 KB
	newest uint16
	spare  instruction // for an instruction that cannot be kept
}

const (
	ringSize = 1 << 14
	// longestCached is as many bytes as one comparison checks.
	longestCached = 8
)

func (k *cache) entry(place uint16) *instruction { return &k.ring[place%ringSize] }

// matches reports whether these bytes begin with the instruction. An unused
// entry matches eight zeros, but has no length and no fast form.
func (in *instruction) matches(code uint64) bool { return code|in.beyond == in.code }

// codeEnd is the address from which an instruction may run past the end of its
// segment or wrap at 1 MB, so that the cache cannot be used.
func codeEnd(base uint32) uint32 { return min(base+segmentSize, megabyte) - longestCached }

// decoded returns the instruction at CS:IP.
func (c *CPU) decoded() *instruction {
	k, at := &c.cache, c.bases[CS]+uint32(c.IP)
	code, inside := c.cells.eight(at), at < codeEnd(c.bases[CS])
	in := k.entry(k.places[uint16(at)])
	if inside && in.length != 0 && in.matches(code) {
		return in
	}
	c.decode(&k.spare)
	if !inside || k.spare.length > longestCached {
		return &k.spare
	}
	if in.linear != at { // otherwise the code has changed, and keeps its entry
		k.newest++
		k.places[uint16(at)] = k.newest
		in = k.entry(k.newest)
	}
	*in = k.spare
	in.linear, in.beyond = at, ^uint64(0)<<(8*in.length)
	in.code = code | in.beyond
	in.chooseForm()
	return in
}
