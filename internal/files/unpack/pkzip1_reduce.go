package unpack

import "math/bits"

// expand decodes Reduce: each byte may be picked from those that often follow
// the one before, and an escape byte among them begins a repeat.
func (d *decoder) expand(factor uint) {
	const escape, shortest = 144, 3
	var followers [256][]byte
	for b := 255; b >= 0; b-- {
		for range d.bits(6) {
			followers[b] = append(followers[b], byte(d.bits(8)))
		}
	}
	var last byte
	next := func() int {
		if likely := followers[last]; len(likely) == 0 || d.bits(1) == 1 {
			last = byte(d.bits(8))
		} else if i := d.bits(uint(max(1, bits.Len(uint(len(likely)-1))))); i < len(likely) {
			last = likely[i]
		} else {
			d.damaged = true
		}
		return int(last)
	}
	longest := 0xff >> factor
	for d.more() {
		b := next()
		if b != escape {
			d.out = append(d.out, byte(b))
			continue
		}
		both := next()
		if both == 0 {
			d.out = append(d.out, escape)
			continue
		}
		length := both & longest
		if length == longest {
			length += next()
		}
		d.repeat(both>>(8-factor)<<8+next()+1, length+shortest)
	}
}
