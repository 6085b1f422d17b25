package x87

func realFormat(memory []byte) format {
	if len(memory) == 4 {
		return single
	}
	return double
}

func readReal(memory []byte) value { return realFormat(memory).decode(littleEndian(memory)) }

func readInteger(memory []byte) value {
	unused := 64 - 8*len(memory)
	return valueOf(integer(int64(littleEndian(memory)) << unused >> unused))
}

func readDecimal(memory []byte) number {
	var n uint64
	for i := 8; i >= 0; i-- {
		n = n*100 + uint64(memory[i]>>4)*10 + uint64(memory[i]&15)
	}
	return whole(memory[9]&0x80 != 0, n)
}

// loadReal pushes a single or a double.
func (u *Unit) loadReal(a value) {
	switch {
	case !u.empty(7):
		u.push(indefinite)
	case a.class == nan:
		if r, ok := u.propagate(a, a); ok {
			u.push(r)
		}
	default:
		u.admit(a, a) // this load goes ahead even if the exception is unmasked
		u.push(a.register())
	}
}

// storeReal, like the other stores, writes ST(0) and reports whether it did.
func (u *Unit) storeReal(memory []byte) bool {
	a, f := u.operand(0), realFormat(memory)
	n := a.number
	switch {
	case notNumbers(a, a):
		r, ok := u.propagate(a, a)
		if !ok {
			return false
		}
		n = r.value().number
	case a.class != infinite:
		var flags uint16
		n, flags = u.fit(n, f)
		if outOfRange := u.unmasked(flags) &^ inexact; outOfRange != 0 {
			return u.raise(outOfRange)
		}
		u.raise(flags)
	}
	putLittleEndian(memory, f.encode(n))
	return true
}

func (u *Unit) storeExtended(memory []byte) bool {
	r, ok := u.fetch(0)
	r.write(memory)
	return ok
}

// toInteger rounds ST(0). Unless that fits from -least to most, it raises an invalid operation.
func (u *Unit) toInteger(least, most uint64) (n number, fits bool) {
	a := u.operand(0)
	n, flags := a.roundedToInteger(u.direction())
	if n.negative {
		most = least
	}
	switch {
	case a.class == missing:
		u.raise(invalidOperation | stackFault)
	case a.class >= infinite || n.compareSize(whole(false, most)) > 0:
		u.raise(invalidOperation)
	default:
		u.raise(flags)
		return n, true
	}
	return n, false
}

func (u *Unit) storeInteger(memory []byte) bool {
	least := uint64(1) << (8*len(memory) - 1)
	n, fits := u.toInteger(least, least-1)
	switch {
	case !fits:
		putLittleEndian(memory, least)
		return u.unmasked(invalidOperation) == 0
	case n.negative:
		putLittleEndian(memory, -n.size())
	default:
		putLittleEndian(memory, n.size())
	}
	return true
}

func (u *Unit) storeDecimal(memory []byte) bool {
	const most = 1e18 - 1
	n, fits := u.toInteger(most, most)
	if !fits {
		indefinite.write(memory)
		return u.unmasked(invalidOperation) == 0
	}
	size := n.size()
	for i := range 9 {
		memory[i] = byte(size/10%10<<4 | size%10)
		size /= 100
	}
	memory[9] = byte(sign(n.negative) >> 8)
	return true
}
