package x87

import (
	"encoding/hex"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

var modes = [...]big.RoundingMode{big.ToNearestEven, big.ToNegativeInf, big.ToPositiveInf, big.ToZero}

// bigRoot is exact or has a last bit that keeps it off every tie, which big.Float's Sqrt does not promise.
func bigRoot(z, x, _ *big.Float) *big.Float {
	square, _ := fresh().SetMantExp(x, plenty).Int(nil)
	root := new(big.Int).Sqrt(square)
	if new(big.Int).Mul(root, root).Cmp(square) != 0 {
		root.SetBit(root, 0, 1)
	}
	return z.Set(fresh().SetMantExp(fresh().SetInt(root), -plenty/2))
}

func TestArithmeticRoundsCorrectly(t *testing.T) {
	for instruction, reference := range map[uint16]func(z, x, y *big.Float) *big.Float{
		0xD8C1: (*big.Float).Add,
		0xD8C9: (*big.Float).Mul,
		0xD8E1: (*big.Float).Sub,
		0xD8F1: (*big.Float).Quo,
		0xD9FA: bigRoot,
	} {
		r := rand.New(rand.NewPCG(1, uint64(instruction)))
		for range 10000 {
			spread := []int{1, 70}[r.IntN(2)]
			a, b := random(r, -spread, spread), random(r, -spread, spread)
			if instruction == 0xD9FA {
				a.head &^= signBit
			}
			rounding, precision := r.IntN(4), []int{0, 2, 3}[r.IntN(3)]
			u := loaded(uint16(exceptions|precision<<8|rounding<<10), a, b)
			u.run(instruction)

			want := new(big.Float).SetMode(modes[rounding]).SetPrec([]uint{24, 0, 53, 64}[precision])
			var flags uint16
			if reference(want, a.big(), b.big()).Acc() != big.Exact {
				flags = inexact
				if int(want.Acc()) == want.Sign() {
					flags |= c1
				}
			}
			if got := u.st(0).big(); got.Cmp(want) != 0 || got.Signbit() != want.Signbit() || u.flags != flags {
				t.Fatalf("%X of %X and %X under %X gave %x with flags %X, want %x with %X",
					instruction, a, b, u.control(), got, u.flags, want, flags)
			}
		}
	}
}

func TestRealsAreStoredAndLoadedToTheEndsOfTheirRange(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 10000 {
		edge := []int{-1060, -1022, -140, 0, 127, 1023}[r.IntN(6)]
		a := random(r, edge-20, edge+20)
		as32, _ := a.big().Float32()
		as64, _ := a.big().Float64()
		for _, tc := range []struct {
			store, load uint16
			bits        uint64
			value       float64
		}{
			{0xD918, 0xD900, uint64(math.Float32bits(as32)), float64(as32)},
			{0xDD18, 0xDD00, math.Float64bits(as64), as64},
		} {
			u := loaded(initialControl, a)
			memory := u.store(tc.store)
			if littleEndian(memory) != tc.bits {
				t.Fatalf("%X was stored as %X, want %X", a, littleEndian(memory), tc.bits)
			}
			u.run(tc.load, memory...)
			if got, _ := u.st(0).big().Float64(); got != tc.value {
				t.Fatalf("%X was loaded as %g, want %g", tc.bits, got, tc.value)
			}
		}
	}
}

func TestIntegersKeepAllTheirBits(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for range 5000 {
		n := int64(r.Uint64()) >> r.IntN(64)
		memory := make([]byte, 8)
		putLittleEndian(memory, uint64(n))
		var u Unit
		u.run(0xDF28, memory...)
		if got, accuracy := u.st(0).big().Int64(); got != n || accuracy != big.Exact {
			t.Fatalf("%d was loaded as %X", n, u.st(0))
		}
		if digits := fmt.Sprintf("%018d", max(n, -n)); len(digits) == 18 {
			want, _ := hex.DecodeString(fmt.Sprintf("%02x%s", sign(n < 0)>>8, digits))
			slices.Reverse(want)
			if got := u.store(0xDF30); !slices.Equal(got, want) {
				t.Fatalf("%d in decimal is % X, want % X", n, got, want)
			}
			u.run(0xDF20, want...)
		}
		if got := u.store(0xDF38); !slices.Equal(got, memory) || u.Status() != 0 {
			t.Fatalf("%d came back as % X with status %X", n, got, u.Status())
		}
	}
}

func TestIntegerStoresRoundAndCheckTheirRange(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for range 5000 {
		x := math.Ldexp(float64(r.IntN(1<<18)-1<<17), -r.IntN(20))
		for rounding, round := range []func(float64) float64{math.RoundToEven, math.Floor, math.Ceil, math.Trunc} {
			u := loaded(initialControl|uint16(rounding)<<10, exactly(x))
			want, invalid := round(x), false
			if want < math.MinInt16 || want > math.MaxInt16 {
				want, invalid = math.MinInt16, true
			}
			if got := int16(littleEndian(u.store(0xDF10))); got != int16(want) || (u.flags&invalidOperation != 0) != invalid {
				t.Fatalf("%g under rounding %d was stored as %d with flags %X", x, rounding, got, u.flags)
			}
			if u.run(0xD9FC); u.st(0) != exactly(round(x)) {
				t.Fatalf("%g under rounding %d became %X", x, rounding, u.st(0))
			}
		}
	}
}

func TestRemaindersAreExact(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for range 3000 {
		a, b := random(r, 63, 300), random(r, 63, 140)
		x, _ := a.big().Int(nil)
		y, _ := b.big().Int(nil)
		quotient, want := new(big.Int).QuoRem(x, y, new(big.Int))
		quotient.Abs(quotient)
		instruction := []uint16{0xD9F8, 0xD9F5}[r.IntN(2)]
		if instruction == 0xD9F5 && new(big.Int).Lsh(want, 1).CmpAbs(y)+int(quotient.Bit(0)) > 0 {
			want.Sub(want, y.Mul(y, big.NewInt(int64(x.Sign()*y.Sign()))))
			quotient.Add(quotient, big.NewInt(1))
		}
		u := loaded(initialControl, a, b)
		for u.run(instruction); u.flags&c2 != 0; {
			u.run(instruction)
		}
		codes := uint16(quotient.Bit(0)*c1 | quotient.Bit(1)*c3 | quotient.Bit(2)*c0)
		if got := u.st(0).big(); got.Cmp(fresh().SetInt(want)) != 0 || u.flags != codes {
			t.Fatalf("%X of %X and %X gave %g with flags %X, want %d with %X", instruction, a, b, got, u.flags, want, codes)
		}
	}
}
