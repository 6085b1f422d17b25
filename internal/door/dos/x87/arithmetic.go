package x87

// Each operation here returns its result, and whether to deliver it: an
// unmasked invalid operation, denormal operand or division by zero leaves the
// stack as it was.

func (u *Unit) invalid() (register, bool) { return indefinite, u.raise(invalidOperation) }

// notNumbers reports whether either operand has no place on the number line.
func notNumbers(a, b value) bool { return a.class >= nan || b.class >= nan }

// propagate gives the result of any operation whose operands are notNumbers.
func (u *Unit) propagate(a, b value) (register, bool) {
	switch max(a.class, b.class) {
	case missing:
		return indefinite, u.raise(invalidOperation | stackFault)
	case unsupported:
		return u.invalid()
	}
	ok := !a.signals() && !b.signals() || u.raise(invalidOperation)
	if a.class != nan || b.class == nan && (b.hi > a.hi || b.hi == a.hi && a.negative) {
		a = b
	}
	a.hi |= quietBit
	return a.register(), ok
}

// admit raises the denormal exception if it applies, and reports whether to go on.
func (u *Unit) admit(a, b value) bool {
	return a.class != denormal && b.class != denormal || u.raise(denormalOperand)
}

func (u *Unit) add(a, b value) (register, bool) {
	switch {
	case notNumbers(a, b):
		return u.propagate(a, b)
	case a.class == infinite && b.class == infinite && a.negative != b.negative:
		return u.invalid()
	case !u.admit(a, b):
		return register{}, false
	case a.class == infinite:
		return a.register(), true
	case b.class == infinite:
		return b.register(), true
	}
	sum := a.plus(b.number)
	if sum.isZero() && a.negative != b.negative {
		sum.negative = u.direction() == down
	}
	return u.round(sum, u.precision()), true
}

func (u *Unit) subtract(a, b value) (register, bool) {
	if b.class != nan {
		b.number = b.negated()
	}
	return u.add(a, b)
}

func (u *Unit) multiply(a, b value) (register, bool) {
	switch {
	case notNumbers(a, b):
		return u.propagate(a, b)
	case a.class == infinite && b.class == zero, a.class == zero && b.class == infinite:
		return u.invalid()
	case !u.admit(a, b):
		return register{}, false
	case a.class == infinite || b.class == infinite:
		return infinity(a.negative != b.negative), true
	}
	return u.round(a.times(b.number), u.precision()), true
}

func (u *Unit) divide(a, b value) (register, bool) {
	negative := a.negative != b.negative
	switch {
	case notNumbers(a, b):
		return u.propagate(a, b)
	case a.class == b.class && (a.class == zero || a.class == infinite):
		return u.invalid()
	case b.class == zero && a.class != infinite:
		return infinity(negative), u.raise(zeroDivide)
	case !u.admit(a, b):
		return register{}, false
	case a.class == infinite:
		return infinity(negative), true
	case b.class == infinite:
		return signedZero(negative), true
	}
	return u.round(a.over(b.number), u.precision()), true
}

func (u *Unit) squareRoot(a value) (register, bool) {
	switch {
	case notNumbers(a, a):
		return u.propagate(a, a)
	case a.class == zero, a.class == infinite && !a.negative:
		return a.register(), true
	case a.negative:
		return u.invalid()
	case !u.admit(a, a):
		return register{}, false
	}
	return u.round(a.root(), u.precision()), true
}

func (u *Unit) roundToInteger(a value) (register, bool) {
	switch {
	case notNumbers(a, a):
		return u.propagate(a, a)
	case !u.admit(a, a):
		return register{}, false
	}
	rounded, flags := a.roundedToInteger(u.direction())
	u.raise(flags)
	return rounded.register(), true
}

// scale is FSCALE.
func (u *Unit) scale(a, b value) (register, bool) {
	switch {
	case notNumbers(a, b):
		return u.propagate(a, b)
	case b.class == infinite && (a.class == zero && !b.negative || a.class == infinite && b.negative):
		return u.invalid()
	case !u.admit(a, b):
		return register{}, false
	case a.class == zero, a.class == infinite:
		return a.register(), true
	case b.class == infinite && b.negative:
		return signedZero(a.negative), true
	case b.class == infinite:
		return infinity(a.negative), true
	}
	const farEnough = 17 // 2**(2**17) takes any number out of range
	b.exponent = min(b.exponent, farEnough)
	n := int(b.size())
	if b.negative {
		n = -n
	}
	return u.round(a.scaled(n), extended), true
}

// remainder is FPREM, or FPREM1 if toNearest.
func (u *Unit) remainder(a, b value, toNearest bool) (register, bool) {
	u.flags &^= c2
	switch {
	case notNumbers(a, b):
		return u.propagate(a, b)
	case a.class == infinite || b.class == zero:
		return u.invalid()
	case !u.admit(a, b):
		return register{}, false
	case a.class == zero || b.class == infinite:
		u.setConditions(0)
		return u.round(a.number, extended), true
	}
	var rest number
	var quotient uint64
	switch gap := a.exponent - b.exponent; {
	case gap >= 64:
		// The chip stops after 32 to 63 bits of the quotient, and the program repeats it.
		rest, _ = a.modulo(b.scaled(gap - (32 + gap%32)))
		u.setConditions(c2)
	case toNearest:
		rest, quotient = a.nearestModulo(b.number)
		u.setConditions(quotientCodes(quotient))
	default:
		rest, quotient = a.modulo(b.number)
		u.setConditions(quotientCodes(quotient))
	}
	return u.round(rest.signed(rest.negative != a.negative), extended), true
}

func quotientCodes(quotient uint64) uint16 {
	return uint16(quotient&1*c1 | quotient>>1&1*c3 | quotient>>2&1*c0)
}

// extract is FXTRACT.
func (u *Unit) extract(a value) (exponent, significand register, ok bool) {
	switch {
	case notNumbers(a, a):
		exponent, ok = u.propagate(a, a)
		return exponent, exponent, ok
	case a.class == zero:
		return infinity(true), a.register(), u.raise(zeroDivide)
	case a.class == infinite:
		return infinity(false), a.register(), true
	}
	return integer(int64(a.exponent)).register(), a.scaled(-a.exponent).register(), u.admit(a, a)
}

// compare sets the condition codes and pops. If quiet, a quiet NaN is no exception.
func (u *Unit) compare(a, b value, quiet bool, pops int) {
	var ok bool
	if notNumbers(a, b) {
		u.setConditions(c3 | c2 | c0)
		_, ok = u.propagate(a, b)
		ok = ok && (quiet || u.raise(invalidOperation))
	} else {
		switch difference := a.minus(b.number); {
		case difference.isZero():
			u.setConditions(c3)
		case difference.negative:
			u.setConditions(c0)
		default:
			u.setConditions(0)
		}
		ok = u.admit(a, b)
	}
	for ; ok && pops > 0; pops-- {
		u.pop()
	}
}

// examine is FXAM.
func (u *Unit) examine() {
	u.setConditions([...]uint16{
		unsupported: 0, nan: c0, normal: c2, infinite: c2 | c0, zero: c3, missing: c3 | c0, denormal: c3 | c2,
	}[u.operand(0).class])
	if u.st(0).head&signBit != 0 {
		u.flags |= c1
	}
}
