package x87

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func bigInt(n int) *big.Float { return fresh().SetInt64(int64(n)) }

// taylor sums x**n/n! from n = 1, each term times signs[n%4].
func taylor(x *big.Float, signs [4]int) *big.Float {
	sum, term := fresh(), bigInt(1)
	for n := 1; n < 150; n++ {
		term.Quo(term.Mul(term, x), bigInt(n))
		sum.Add(sum, fresh().Mul(term, bigInt(signs[n%4])))
	}
	return sum
}

func bigExpLessOne(x *big.Float) *big.Float { return taylor(x, [4]int{1, 1, 1, 1}) }
func bigSine(x *big.Float) *big.Float       { return taylor(x, [4]int{0, 1, 0, -1}) }
func bigCosine(x *big.Float) *big.Float {
	return fresh().Add(bigInt(1), taylor(x, [4]int{1, 0, -1, 0}))
}

// bigLogOnePlus and bigAngle improve a float64's answer by Newton's method,
// and so share no series and no constant with the code under test.
func bigLogOnePlus(x *big.Float) *big.Float {
	rough, _ := x.Float64()
	y := fresh().SetFloat64(math.Log1p(rough))
	for range 2 {
		e := bigExpLessOne(y)
		y.Add(y, fresh().Quo(fresh().Sub(x, e), fresh().Add(e, bigInt(1))))
	}
	return y
}

func bigAngle(x, y *big.Float) *big.Float {
	roughX, _ := x.Float64()
	roughY, _ := y.Float64()
	a := fresh().SetFloat64(math.Atan2(roughY, roughX))
	sine, cosine := bigSine(a), bigCosine(a)
	across := fresh().Sub(fresh().Mul(y, cosine), fresh().Mul(x, sine))
	along := fresh().Add(fresh().Mul(x, cosine), fresh().Mul(y, sine))
	return a.Add(a, across.Quo(across, along))
}

// ulps is how far got is from want, in units of want's 64th bit.
func ulps(got register, want *big.Float) float64 {
	difference := fresh().Sub(got.big(), want)
	n, _ := difference.SetMantExp(difference, 64-want.MantExp(nil)).Float64()
	return math.Abs(n)
}

func TestTranscendentalsAreWithinHalfAnUlpOrSo(t *testing.T) {
	bigLn2, bigPi := bigLogOnePlus(bigInt(1)), bigAngle(bigInt(-1), bigInt(0))
	chipPi := new(big.Float).SetPrec(66).Set(bigPi)
	// Reducing by the chip's pi moves an angle by that pi's error for each half turn.
	reduced := func(x *big.Float) *big.Float {
		rough, _ := x.Float64()
		halfTurns := fresh().SetFloat64(math.Round(rough/(math.Pi/2)) / 2)
		return fresh().Add(x, halfTurns.Mul(halfTurns, fresh().Sub(bigPi, chipPi)))
	}
	timesLog := func(x, y *big.Float) *big.Float { return fresh().Mul(y, fresh().Quo(bigLogOnePlus(x), bigLn2)) }
	for _, tc := range []struct {
		modrm       byte
		least, most int
		result      uint8
		want        func(x, y *big.Float) *big.Float
	}{
		{f2xm1, -40, -1, 0, func(x, _ *big.Float) *big.Float { return bigExpLessOne(x.Mul(x, bigLn2)) }},
		{fyl2x, -8, 8, 0, func(x, y *big.Float) *big.Float { return timesLog(x.Sub(x, bigInt(1)), y) }},
		{fyl2xp1, -70, -2, 0, timesLog},
		{fpatan, -8, 8, 0, bigAngle},
		{fsin, -8, 3, 0, func(x, _ *big.Float) *big.Float { return bigSine(reduced(x)) }},
		{fcos, -8, 3, 0, func(x, _ *big.Float) *big.Float { return bigCosine(reduced(x)) }},
		{fsincos, -8, 3, 0, func(x, _ *big.Float) *big.Float { return bigCosine(reduced(x)) }},
		{fsincos, -8, 3, 1, func(x, _ *big.Float) *big.Float { return bigSine(reduced(x)) }},
		{fptan, -8, 3, 1, func(x, _ *big.Float) *big.Float { return x.Quo(bigSine(reduced(x)), bigCosine(reduced(x))) }},
	} {
		r := rand.New(rand.NewPCG(6, uint64(tc.modrm)))
		for range 200 {
			x, y := random(r, tc.least, tc.most), random(r, -8, 8)
			if tc.modrm == fyl2x {
				x.head &^= signBit
			}
			u := loaded(initialControl, x, y)
			u.run(0xD900 | uint16(tc.modrm))
			if off := ulps(u.st(tc.result), tc.want(x.big(), y.big())); off > 0.501 {
				t.Fatalf("D9 %X of %X and %X is off by %g ulps", tc.modrm, x, y, off)
			}
		}
	}
}

func TestConstantsHeedTheRoundingControl(t *testing.T) {
	two, ten := bigLogOnePlus(bigInt(1)), bigLogOnePlus(bigInt(9))
	for modrm, constant := range map[uint16]*big.Float{
		fld1: bigInt(1), fldz: bigInt(0), fldln2: two, fldpi: bigAngle(bigInt(-1), bigInt(0)),
		fldl2t: fresh().Quo(ten, two), fldl2e: fresh().Quo(bigInt(1), two), fldlg2: fresh().Quo(two, ten),
	} {
		for rounding, mode := range modes {
			u := loaded(uint16(rounding) << 10)
			u.run(0xD900 | modrm)
			if want := new(big.Float).SetPrec(64).SetMode(mode).Set(constant); u.st(0).big().Cmp(want) != 0 || u.flags != 0 {
				t.Errorf("D9 %X, rounding %v, gave %X with flags %X, want %x", modrm, mode, u.st(0), u.flags, want)
			}
		}
	}
}
