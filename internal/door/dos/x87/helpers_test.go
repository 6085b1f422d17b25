package x87

import (
	"math"
	"math/big"
	"math/rand/v2"
)

const plenty = 400 // bits, for reference values

// loaded is a unit with this control word and stack, ST(0) first.
func loaded(control uint16, stack ...register) *Unit {
	var u Unit
	u.setControl(control)
	for i := range stack {
		u.push(stack[len(stack)-1-i])
	}
	return &u
}

// run executes an instruction, written as its two bytes.
func (u *Unit) run(instruction uint16, memory ...byte) bool {
	return u.Execute(byte(instruction>>8), byte(instruction), false, memory)
}

func (u *Unit) store(instruction uint16) []byte {
	size, _, _ := Operand(byte(instruction>>8), byte(instruction), false)
	memory := make([]byte, size)
	if !u.run(instruction, memory...) {
		return nil
	}
	return memory
}

func exactly(x float64) register { return double.decode(math.Float64bits(x)).register() }

func fresh() *big.Float { return new(big.Float).SetPrec(plenty) }

// big reads a finite register without the package's help.
func (r register) big() *big.Float {
	x := fresh().SetUint64(r.significand)
	if r.head&signBit != 0 {
		x.Neg(x)
	}
	return x.SetMantExp(x, max(1, int(r.head&^signBit))-bias-63)
}

// random is a normal number with an exponent from least to most. Long runs of
// zeros and ones are common, since they make ties and carries.
func random(r *rand.Rand, least, most int) register {
	significand := r.Uint64()
	switch r.IntN(4) {
	case 0:
		significand <<= r.IntN(64)
	case 1:
		significand = ^(significand >> r.IntN(64))
	case 2:
		significand >>= r.IntN(64)
	}
	return register{significand | topBit, sign(r.IntN(2) == 0) | uint16(bias+least+r.IntN(most-least+1))}
}
