package x87

// These sum plain series in 128 bits, and round once.

var (
	pi       = number{false, 1, 0xC90FDAA22168C234, 0xC4C6628B80DC1CD1}
	ln2      = number{false, -1, 0xB17217F7D1CF79AB, 0xC9E3B39803F2F6AF}
	log2e    = number{false, 0, 0xB8AA3B295C17F0BB, 0xBE87FED0691D3E89}
	log2ten  = number{false, 1, 0xD49A784BCD1B8AFE, 0x492BF6FF4DAFDB4C}
	log10two = number{false, -2, 0x9A209A84FBCFF798, 0x8F8959AC0B7C9178}

	// The chip reduces angles by 66 bits of pi, which shows near its multiples.
	quarterTurn = number{false, 0, 0xC90FDAA22168C234, 0xC000000000000000}
)

// negligible reports whether a series may end with this term.
func negligible(term, sum number) bool { return term.isZero() || term.exponent < sum.exponent-80 }

// factorialSeries sums first + first*ratio/((n+1)...(n+step)) + ..., where n grows by step.
func factorialSeries(first, ratio number, n, step uint64) number {
	sum := first
	for term := first; !negligible(term, sum); {
		divisor := uint64(1)
		for range step {
			n++
			divisor *= n
		}
		term = term.times(ratio).over(whole(false, divisor))
		sum = sum.plus(term)
	}
	return sum
}

// oddSeries sums x + x*ratio/3 + x*ratio**2/5 + ..., for a ratio of at most a quarter.
func oddSeries(x, ratio number) number {
	sum := x
	for n := uint64(3); !negligible(x, sum); n += 2 {
		x = x.times(ratio)
		sum = sum.plus(x.over(whole(false, n)))
	}
	return sum
}

// approximate rounds a result that the chip calls inexact whatever its bits.
func (u *Unit) approximate(a number) register {
	if !a.isZero() {
		u.raise(inexact)
		if a.exponent < extended.minExponent() {
			u.raise(underflow)
		}
	}
	return u.round(a, extended)
}

// powerOfTwoLessOne is F2XM1.
func (u *Unit) powerOfTwoLessOne(a value) (register, bool) {
	switch {
	case notNumbers(a, a):
		return u.propagate(a, a)
	case !u.admit(a, a):
		return register{}, false
	case a.class == infinite && a.negative:
		return one.negated().register(), true
	case a.class == infinite:
		return a.register(), true
	case a.compareSize(one) == 0 && a.negative:
		return u.approximate(a.scaled(-1)), true
	case a.compareSize(one) >= 0: // beyond 1 the result is undefined, and Intel's is the operand
		return u.approximate(a.number), true
	}
	x := a.times(ln2)
	return u.approximate(factorialSeries(x, x, 1, 1)), true
}

// log2OnePlus takes -1/4 to 1/2.
func log2OnePlus(x number) number {
	s := x.over(x.plus(one.scaled(1)))
	return oddSeries(s, s.times(s)).times(log2e).scaled(1)
}

func log2(x number) number {
	exponent := x.exponent
	if x.hi >= topBit|topBit>>1 {
		exponent++
	}
	return integer(int64(exponent)).plus(log2OnePlus(x.scaled(-exponent).minus(one)))
}

// timesLog is FYL2X, or FYL2XP1 if plusOne.
func (u *Unit) timesLog(x, y value, plusOne bool) (register, bool) {
	if notNumbers(x, y) {
		return u.propagate(x, y)
	}
	argument := x.number
	if plusOne {
		argument = x.plus(one)
	}
	var log value
	switch {
	case argument.isZero() && (y.class == normal || y.class == denormal):
		return infinity(!y.negative), u.raise(zeroDivide)
	case argument.isZero():
		log = infinity(true).value()
	case argument.negative:
		return u.invalid()
	case x.class == infinite:
		log = x
	case plusOne && (x.class == zero || x.exponent < -2):
		log = valueOf(log2OnePlus(x.number))
	default:
		log = valueOf(log2(argument))
	}
	if log.class == infinite && y.class == zero || log.class == zero && y.class == infinite {
		return u.invalid()
	}
	switch {
	case !u.admit(x, y):
		return register{}, false
	case log.class == infinite || y.class == infinite:
		return infinity(log.negative != y.negative), true
	}
	return u.approximate(y.times(log.number)), true
}

// arctangent takes 0 to 1.
func arctangent(x number) number {
	if x.compareSize(one.scaled(-1)) > 0 {
		return pi.scaled(-2).plus(arctangent(x.minus(one).over(x.plus(one))))
	}
	return oddSeries(x, x.times(x).negated())
}

// angle is FPATAN.
func (u *Unit) angle(x, y value) (register, bool) {
	switch {
	case notNumbers(x, y):
		return u.propagate(x, y)
	case !u.admit(x, y):
		return register{}, false
	}
	var angle number
	switch {
	case x.class == infinite && y.class == infinite:
		angle = pi.scaled(-2)
	case y.class == zero || x.class == infinite:
	case x.class == zero || y.class == infinite:
		angle = pi.scaled(-1)
	case y.compareSize(x.number) > 0:
		angle = pi.scaled(-1).minus(arctangent(x.over(y.number).signed(false)))
	default:
		angle = arctangent(y.over(x.number).signed(false))
	}
	if x.negative {
		angle = pi.minus(angle)
	}
	return u.approximate(angle.signed(y.negative)), true
}

// sineAndCosine takes an angle below 2**63.
func sineAndCosine(angle number) (sine, cosine number) {
	x, quarters := angle.nearestModulo(quarterTurn)
	ratio := x.times(x).negated()
	sine, cosine = factorialSeries(x, ratio, 1, 2), factorialSeries(one, ratio, 0, 2)
	for range quarters % 4 {
		sine, cosine = cosine, sine.negated()
	}
	return sine.signed(sine.negative != angle.negative), cosine
}

// trigonometry is FSIN, FCOS, FSINCOS or FPTAN. Only the last two push their second result.
func (u *Unit) trigonometry(modrm byte, a value) (first, second register, ok bool) {
	switch {
	case notNumbers(a, a):
		first, ok = u.propagate(a, a)
		return first, first, ok
	case a.class == infinite:
		first, ok = u.invalid()
		return first, first, ok
	case a.exponent >= 63:
		u.flags |= c2
		return first, second, false
	case !u.admit(a, a):
		return first, second, false
	case a.class == zero && modrm == fcos:
		return one.register(), second, true
	case a.class == zero:
		return a.register(), one.register(), true
	}
	sine, cosine := sineAndCosine(a.number)
	switch modrm {
	case fsin:
		return u.approximate(sine), second, true
	case fcos:
		return u.approximate(cosine), second, true
	case fptan: // the cosine is never zero, since no register holds a multiple of quarterTurn below 2**63
		return u.approximate(sine.over(cosine)), one.register(), true
	}
	first = u.approximate(sine)
	u.flags &^= c1
	return first, u.approximate(cosine), true
}
