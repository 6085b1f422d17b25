package pc

import "math/bits"

// pic is the first 8259, whose lowest line has the highest priority. No device is on the second.
type pic struct {
	base                     byte
	mask, requested, serving byte
	readServing              bool
	initWords                byte // a bit for each of the three that is still to come
}

func (p *pic) raise(irq byte) { p.requested |= 1 << irq }

func (p *pic) pending() bool {
	return bits.TrailingZeros8(p.requested&^p.mask) < bits.TrailingZeros8(p.serving)
}

// acknowledge gives the vector of the pending interrupt.
func (p *pic) acknowledge() byte {
	irq := byte(bits.TrailingZeros8(p.requested &^ p.mask))
	p.requested &^= 1 << irq
	p.serving |= 1 << irq
	return p.base + irq
}

// endIf ends an interrupt, and reports whether it was being served.
func (p *pic) endIf(irq byte) bool {
	was := p.serving&(1<<irq) != 0
	p.serving &^= 1 << irq
	return was
}

func (p *pic) command(b byte) {
	switch {
	case b&0x10 != 0:
		// The base always follows; the wiring unless the controller is alone; and the mode if asked for.
		*p = pic{base: p.base, initWords: 1 | ^b&2 | b&1<<2}
	case b&0x0a == 0x0a:
		p.readServing = b&1 != 0
	case b&0x68 == 0x60:
		p.endIf(b & 7)
	case b&0x68 == 0x20:
		p.serving &= p.serving - 1
	}
}

func (p *pic) write(b byte) {
	switch {
	case p.initWords == 0:
		p.mask = b
	case p.initWords&1 != 0:
		p.base = b &^ 7
	}
	p.initWords &= p.initWords - 1
}

func (p *pic) status() byte {
	if p.readServing {
		return p.serving
	}
	return p.requested
}
