package x87

import "math"

// direction is the control word's rounding field.
type direction uint16

const (
	nearest direction = iota
	down
	up
	chop
)

// rebias brings a result back into range for the handler of an unmasked overflow or underflow.
const rebias = 0x6000

func (u *Unit) direction() direction { return direction(u.control() >> 10 & 3) }

// precision is the format that the control word selects. Only addition,
// subtraction, multiplication, division and square root heed it.
func (u *Unit) precision() format {
	return format{[4]uint{24, 64, 53, 64}[u.control()>>8&3], bias}
}

// outward reports whether this direction always leads away from zero.
func (d direction) outward(negative bool) bool {
	return d == down && negative || d == up && !negative
}

// roundedAt rounds to a multiple of 2**place, of at most 64 bits. The flags
// are inexact, and c1 if the size grew.
func (a number) roundedAt(place int, d direction) (rounded number, flags uint16) {
	kept, dropped := shiftRight(a.hi, a.lo, uint(place-(a.exponent-63)))
	if dropped != 0 {
		flags = inexact
		if d == nearest && dropped|kept&1 > topBit || d.outward(a.negative) {
			flags |= c1
			if kept++; kept == 0 {
				return number{a.negative, place + 64, topBit, 0}, flags
			}
		}
	}
	return whole(a.negative, kept).scaled(place), flags
}

func (a number) roundedToInteger(d direction) (rounded number, flags uint16) {
	return a.roundedAt(max(0, a.exponent-63), d)
}

// size is the absolute value of an integer below 2**64.
func (a number) size() uint64 { return a.hi >> uint(63-a.exponent) }

// fit rounds to a format. If the flags hold an unmasked overflow or underflow,
// the number has the format's precision but is outside its range.
func (u *Unit) fit(a number, f format) (rounded number, flags uint16) {
	d := u.direction()
	rounded, flags = a.roundedAt(a.exponent+1-int(f.precision), d)
	switch {
	case a.isZero():
		return a, 0
	case rounded.exponent > f.maxExponent:
		switch {
		case u.unmasked(overflow) != 0:
			return rounded, flags | overflow
		case d == nearest || d.outward(a.negative):
			return infinity(a.negative).value().number, overflow | inexact | c1
		}
		return number{a.negative, f.maxExponent, math.MaxUint64 << (64 - f.precision), 0}, overflow | inexact
	case rounded.exponent < f.minExponent():
		if u.unmasked(underflow) != 0 {
			return rounded, flags | underflow
		}
		if rounded, flags = a.roundedAt(f.minExponent()+1-int(f.precision), d); flags != 0 {
			flags |= underflow
		}
	}
	return rounded, flags
}

// round makes a result fit a register, and raises what that causes.
func (u *Unit) round(a number, f format) register {
	rounded, flags := u.fit(a, f)
	switch u.unmasked(flags) &^ inexact {
	case overflow:
		if rounded = rounded.scaled(-rebias); rounded.exponent > bias {
			rounded, flags = infinity(a.negative).value().number, overflow|inexact|c1
		}
	case underflow:
		if rounded = rounded.scaled(rebias); rounded.exponent <= -bias {
			rounded, flags = number{negative: a.negative}, underflow|inexact
		}
	}
	u.raise(flags)
	return rounded.register()
}
