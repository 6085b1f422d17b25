package x87

// register is the 80 bits of an extended real.
type register struct {
	significand uint64
	head        uint16 // the sign and the biased exponent
}

const (
	signBit  = 0x8000
	bias     = 0x3FFF
	special  = 0x7FFF // the exponent of infinities and NaNs
	quietBit = 1 << 62
)

// indefinite is the NaN that a masked invalid operation gives.
var indefinite = register{topBit | quietBit, signBit | special}

func sign(negative bool) uint16 {
	if negative {
		return signBit
	}
	return 0
}

func signedZero(negative bool) register { return register{0, sign(negative)} }

func infinity(negative bool) register { return register{topBit, sign(negative) | special} }

type class uint8

const (
	zero class = iota
	normal
	denormal
	infinite
	nan
	unsupported // encodings that the 8087 and 287 took and the 387 does not
	missing     // an empty register
)

// value is an operand, from any format. A NaN has its significand in hi, and
// an infinity is larger than every other number.
type value struct {
	number
	class class
}

func (v value) signals() bool { return v.class == nan && v.hi&quietBit == 0 }

func valueOf(n number) value {
	if n.isZero() {
		return value{n, zero}
	}
	return value{n, normal}
}

func (r register) value() value {
	exponent := int(r.head &^ signBit)
	n := number{r.head&signBit != 0, exponent - bias, r.significand, 0}
	switch {
	case exponent == 0 && n.hi == 0:
		return value{n, zero}
	case exponent == 0:
		return value{n.scaled(1).normalized(), denormal}
	case n.hi&topBit == 0:
		return value{n, unsupported}
	case exponent != special:
		return value{n, normal}
	case n.hi == topBit:
		return value{n, infinite}
	}
	return value{n, nan}
}

// register encodes a number that a register holds exactly, an infinity or a NaN.
func (a number) register() register {
	switch {
	case a.isZero():
		return signedZero(a.negative)
	case a.exponent <= -bias:
		return register{a.hi >> uint(1-bias-a.exponent), sign(a.negative)}
	}
	return register{a.hi, sign(a.negative) | uint16(a.exponent+bias)}
}

// format is the precision and range that a result must fit.
type format struct {
	precision   uint
	maxExponent int // which is also the bias
}

var (
	single   = format{24, 127}
	double   = format{53, 1023}
	extended = format{64, bias}
)

func (f format) minExponent() int { return 1 - f.maxExponent }

// signBit is for single and double, as are decode and encode.
func (f format) signBit() uint64 { return uint64(f.maxExponent+1) << f.precision }

func (f format) decode(word uint64) value {
	exponent := int(word&^f.signBit()>>(f.precision-1)) - f.maxExponent
	n := number{word&f.signBit() != 0, exponent, word << (64 - f.precision) &^ topBit, 0}
	switch {
	case exponent > f.maxExponent:
		return register{n.hi | topBit, sign(n.negative) | special}.value()
	case exponent >= f.minExponent():
		n.hi |= topBit
		return value{n, normal}
	case n.hi == 0:
		return value{n, zero}
	}
	return value{n.scaled(1).normalized(), denormal}
}

// encode takes a number that is rounded to the format, an infinity or a NaN.
func (f format) encode(n number) (word uint64) {
	if n.negative {
		word = f.signBit()
	}
	significand := n.hi >> (64 - f.precision)
	switch {
	case n.isZero():
		return word
	case n.exponent < f.minExponent():
		return word | significand>>uint(f.minExponent()-n.exponent)
	}
	// The significand's leading one carries into the exponent.
	exponent := min(n.exponent, f.maxExponent+1) - f.minExponent()
	return word | (uint64(exponent)<<(f.precision-1) + significand)
}

// littleEndian reads up to eight bytes.
func littleEndian(memory []byte) (word uint64) {
	for i, b := range memory {
		word |= uint64(b) << (8 * uint(i))
	}
	return word
}

func putLittleEndian(memory []byte, word uint64) {
	for i := range memory {
		memory[i] = byte(word >> (8 * uint(i)))
	}
}

func readRegister(memory []byte) register {
	return register{littleEndian(memory[:8]), uint16(littleEndian(memory[8:10]))}
}

func (r register) write(memory []byte) {
	putLittleEndian(memory[:8], r.significand)
	putLittleEndian(memory[8:10], uint64(r.head))
}
