package x87

import (
	"cmp"
	"math"
	"math/bits"
)

// number is a finite number with twice a register's precision and no limit to
// its range. Whatever an operation drops sets the lowest bit, so that a result
// from operands of 64 bits rounds as the exact one would.
type number struct {
	negative bool
	exponent int    // the top bit of hi is worth 2**exponent
	hi, lo   uint64 // that bit is set unless the number is zero
}

const topBit = 1 << 63

var one = number{hi: topBit}

func whole(negative bool, n uint64) number {
	return number{negative, 63, n, 0}.normalized()
}

func integer(n int64) number {
	if n < 0 {
		return whole(true, -uint64(n))
	}
	return whole(false, uint64(n))
}

func (a number) isZero() bool { return a.hi == 0 }

func (a number) signed(negative bool) number {
	a.negative = negative
	return a
}

func (a number) negated() number { return a.signed(!a.negative) }

// scaled multiplies by 2**n.
func (a number) scaled(n int) number {
	a.exponent += n
	return a
}

func (a number) normalized() number {
	if a.hi == 0 {
		if a.lo == 0 {
			return number{negative: a.negative}
		}
		a.hi, a.lo, a.exponent = a.lo, 0, a.exponent-64
	}
	n := uint(bits.LeadingZeros64(a.hi))
	return number{a.negative, a.exponent - int(n), a.hi<<n | a.lo>>(64-n), a.lo << n}
}

// sticky stands for dropped bits: 1 if any was set.
func sticky(dropped uint64) uint64 { return min(dropped, 1) }

func shiftRight(hi, lo uint64, n uint) (uint64, uint64) {
	switch {
	case n < 64:
		return hi >> n, hi<<(64-n) | lo>>n | sticky(lo<<(64-n))
	case n < 128:
		return 0, hi>>(n-64) | sticky(hi<<(128-n)|lo)
	}
	return 0, sticky(hi | lo)
}

// compareSize compares absolute values.
func (a number) compareSize(b number) int {
	switch {
	case a.exponent != b.exponent && !a.isZero() && !b.isZero():
		return cmp.Compare(a.exponent, b.exponent)
	case a.hi != b.hi:
		return cmp.Compare(a.hi, b.hi)
	}
	return cmp.Compare(a.lo, b.lo)
}

func (a number) plus(b number) number {
	if a.compareSize(b) < 0 {
		a, b = b, a
	}
	if b.isZero() {
		return a
	}
	hi, lo := shiftRight(b.hi, b.lo, uint(a.exponent-b.exponent))
	var carry uint64
	if a.negative != b.negative {
		a.lo, carry = bits.Sub64(a.lo, lo, 0)
		a.hi, _ = bits.Sub64(a.hi, hi, carry)
		return a.normalized()
	}
	a.lo, carry = bits.Add64(a.lo, lo, 0)
	a.hi, carry = bits.Add64(a.hi, hi, carry)
	if carry != 0 {
		hi, lo = shiftRight(a.hi, a.lo, 1)
		return number{a.negative, a.exponent + 1, hi | topBit, lo}
	}
	return a
}

func (a number) minus(b number) number { return a.plus(b.negated()) }

func (a number) times(b number) number {
	hi, lo := bits.Mul64(a.hi, b.hi)
	if a.lo|b.lo != 0 {
		left, _ := bits.Mul64(a.hi, b.lo)
		right, _ := bits.Mul64(a.lo, b.hi)
		lo1, carry1 := bits.Add64(lo, left, 0)
		lo2, carry2 := bits.Add64(lo1, right, 0)
		hi, lo = hi+carry1+carry2, lo2|sticky(hi)
	}
	return number{a.negative != b.negative, a.exponent + b.exponent + 1, hi, lo}.normalized()
}

// over divides by b, which is not zero.
func (a number) over(b number) number {
	q := number{negative: a.negative != b.negative, exponent: a.exponent - b.exponent - 1}
	if a.hi >= b.hi {
		a.hi, a.lo = shiftRight(a.hi, a.lo, 1)
		q.exponent++
	}
	var rest uint64
	q.hi, rest = bits.Div64(a.hi, a.lo, b.hi)
	q.lo, rest = bits.Div64(rest, 0, b.hi)
	q.lo |= sticky(rest)
	q = q.normalized()
	if b.lo == 0 {
		return q
	}
	// a/(hi+lo) is a/hi * (1 - lo/hi), to within (lo/hi)**2.
	return q.minus(q.times(whole(false, b.lo).over(whole(false, b.hi)).scaled(-64)))
}

// root is the square root of a positive number of 64 bits.
func (a number) root() number {
	hi, lo := a.hi, uint64(0)
	if a.exponent&1 == 0 {
		hi, lo = shiftRight(hi, lo, 1)
	}
	// One step of Newton's method, from any guess this good, lands on the
	// whole root of hi:lo or one above it.
	r := uint64(math.MaxUint64)
	if guess := math.Sqrt(float64(hi)) * (1 << 32); guess < 0x1p64-0x1p14 {
		r = uint64(guess) + 1<<13
	}
	if hi < r {
		q, _ := bits.Div64(hi, lo, r)
		r = r>>1 + q>>1 + r&q&1
	}
	for ; ; r-- {
		squareHi, squareLo := bits.Mul64(r, r)
		restLo, borrow := bits.Sub64(lo, squareLo, 0)
		restHi, borrow := bits.Sub64(hi, squareHi, borrow)
		if borrow != 0 {
			continue
		}
		fraction := sticky(restLo)
		if restHi != 0 || restLo > r {
			fraction = topBit | 1
		}
		return number{false, a.exponent >> 1, r, fraction}
	}
}

// modulo divides absolute values exactly. The work grows with the difference
// of the exponents, which callers keep to about 64.
func (a number) modulo(b number) (rest number, quotient uint64) {
	rest, b = a.signed(false), b.signed(false)
	for n := a.exponent - b.exponent; n >= 0; n-- {
		quotient <<= 1
		if part := b.scaled(n); rest.compareSize(part) >= 0 {
			rest = rest.minus(part)
			quotient++
		}
	}
	return rest, quotient
}

// nearestModulo is modulo with the quotient rounded to nearest, so the rest may be negative.
func (a number) nearestModulo(b number) (rest number, quotient uint64) {
	rest, quotient = a.modulo(b)
	if order := rest.scaled(1).compareSize(b); order > 0 || order == 0 && quotient&1 != 0 {
		return rest.minus(b.signed(false)), quotient + 1
	}
	return rest, quotient
}
