package x87

import (
	"math"
	"slices"
	"testing"
)

var (
	plusZero, minusZero = signedZero(false), signedZero(true)
	plusInf, minusInf   = infinity(false), infinity(true)
	n1, n2, n3          = exactly(1), exactly(2), exactly(3)
	largest             = register{math.MaxUint64, special - 1}
	smallest            = register{1, 0}
	leastNormal         = register{topBit, 1}
	quiet               = register{topBit | quietBit | 5, special}
	signalling          = register{topBit | 9, special}
	quieted             = register{topBit | quietBit | 9, special}
	unnormal            = register{1, bias}
)

type stack = []register

func (u *Unit) stack() (s stack) {
	for i := uint8(0); i < 8 && !u.empty(i); i++ {
		s = append(s, u.st(i))
	}
	return s
}

func TestSpecialCases(t *testing.T) {
	const (
		masked  = initialControl
		chopped = masked | uint16(chop)<<10
		fault   = invalidOperation | stackFault
	)
	full := slices.Repeat(stack{n1}, 8)
	for _, tc := range []struct {
		name                 string
		control, instruction uint16
		before, after        stack
		flags                uint16
	}{
		{"infinities cancel", masked, 0xDEC1, stack{plusInf, minusInf}, stack{indefinite}, invalidOperation},
		{"zeros of both signs", masked, 0xDEC1, stack{plusZero, minusZero}, stack{plusZero}, 0},
		{"zero times infinity", masked, 0xDEC9, stack{plusZero, minusInf}, stack{indefinite}, invalidOperation},
		{"FSUBP", masked, 0xDEE9, stack{n1, n3}, stack{n2}, 0},
		{"FSUBR into ST(1)", masked, 0xDCE1, stack{n3, n1}, stack{n3, n2}, 0},
		{"zero over zero", masked, 0xDEF9, stack{plusZero, plusZero}, stack{indefinite}, invalidOperation},
		{"division by zero", masked, 0xDEF9, stack{minusZero, n1}, stack{minusInf}, zeroDivide},
		{"unmasked division by zero", masked &^ zeroDivide, 0xDEF9, stack{plusZero, n1}, stack{plusZero, n1}, zeroDivide},
		{"overflow", masked, 0xDEC9, stack{largest, n2}, stack{plusInf}, overflow | inexact | c1},
		{"chopped overflow", chopped, 0xDEC9, stack{largest, n2}, stack{largest}, overflow | inexact},
		{"unmasked overflow", masked &^ overflow, 0xDEC9, stack{largest, n2}, stack{{math.MaxUint64, special - rebias}}, overflow},
		{"exact denormal result", masked, 0xDEF9, stack{n2, leastNormal}, stack{{topBit >> 1, 0}}, 0},
		{"underflow", masked, 0xDEF9, stack{n2, {3, 0}}, stack{{2, 0}}, denormalOperand | underflow | inexact | c1},
		{"underflow to zero", masked, 0xDEF9, stack{n2, smallest}, stack{plusZero}, denormalOperand | underflow | inexact},
		{"unmasked underflow", masked &^ underflow, 0xDEF9, stack{n2, leastNormal}, stack{{topBit, rebias}}, underflow},
		{"unmasked denormal", masked &^ denormalOperand, 0xDEC1, stack{smallest, n1}, stack{smallest, n1}, denormalOperand},
		{"quiet NaN", masked, 0xDEE1, stack{n1, quiet}, stack{quiet}, 0},
		{"signalling NaN", masked, 0xDEC1, stack{signalling, n1}, stack{quieted}, invalidOperation},
		{"quiet beats signalling", masked, 0xDEC1, stack{signalling, quiet}, stack{quiet}, invalidOperation},
		{"the larger NaN wins", masked, 0xDEC1, stack{quiet, quieted}, stack{quieted}, 0},
		{"unnormal", masked, 0xDEC1, stack{unnormal, quiet}, stack{indefinite}, invalidOperation},

		{"stack underflow", masked, 0xD8C1, stack{n1}, stack{indefinite}, fault},
		{"unmasked stack underflow", masked &^ invalidOperation, 0xDEC1, stack{n1}, stack{n1}, fault},
		{"stack overflow", masked, 0xD9EE, full, append(stack{indefinite}, full[1:]...), fault | c1},
		{"unmasked stack overflow", masked &^ invalidOperation, 0xD9EE, full, full, fault | c1},
		{"no room for two results", masked, 0xD9FB, full, append(stack{indefinite, indefinite}, full[2:]...), fault | c1},
		{"FXCH with an empty register", masked, 0xD9C9, stack{n1}, stack{indefinite, n1}, fault},
		{"FLD copies a signalling NaN", masked, 0xD9C1, stack{n1, signalling}, stack{signalling, n1, signalling}, 0},
		{"FST", masked, 0xDDD1, stack{n1, n2}, stack{n1, n1}, 0},
		{"FSTP", masked, 0xDDDA, stack{n1, n2, n3}, stack{n2, n1}, 0},
		{"FFREE", masked, 0xDDC1, stack{n1, n2}, stack{n1}, 0},
		{"FINCSTP", masked, 0xD9F7, stack{n1, n2}, stack{n2}, 0},
		{"FCHS", masked, 0xD9E0, stack{plusZero}, stack{minusZero}, 0},
		{"FABS", masked, 0xD9E1, stack{minusInf}, stack{plusInf}, 0},

		{"less", masked, 0xDED9, stack{n1, n2}, nil, c0},
		{"zeros are equal", masked, 0xDED9, stack{minusZero, plusZero}, nil, c3},
		{"infinities differ, unlike a 287's", masked, 0xD8D9, stack{plusInf, minusInf}, stack{minusInf}, 0},
		{"FCOM of a NaN", masked, 0xDED9, stack{quiet, n1}, nil, c3 | c2 | c0 | invalidOperation},
		{"FUCOM of a NaN", masked, 0xDAE9, stack{quiet, n1}, nil, c3 | c2 | c0},
		{"FTST", masked, 0xD9E4, stack{minusInf}, stack{minusInf}, c0},
		{"FXAM of nothing", masked, 0xD9E5, nil, nil, c3 | c0},
		{"FXAM of zero", masked, 0xD9E5, stack{minusZero}, stack{minusZero}, c3 | c1},
		{"FXAM of a number", masked, 0xD9E5, stack{n1}, stack{n1}, c2},
		{"FXAM of a denormal", masked, 0xD9E5, stack{smallest}, stack{smallest}, c3 | c2},
		{"FXAM of infinity", masked, 0xD9E5, stack{plusInf}, stack{plusInf}, c2 | c0},
		{"FXAM of a NaN", masked, 0xD9E5, stack{signalling}, stack{signalling}, c0},
		{"FXAM of an unnormal", masked, 0xD9E5, stack{unnormal}, stack{unnormal}, 0},

		{"root of minus zero", masked, 0xD9FA, stack{minusZero}, stack{minusZero}, 0},
		{"root of a negative", masked, 0xD9FA, stack{minusInf}, stack{indefinite}, invalidOperation},
		{"FSCALE chops", masked, 0xD9FD, stack{n3, exactly(-1.9)}, stack{exactly(1.5), exactly(-1.9)}, 0},
		{"FSCALE far out", masked, 0xD9FD, stack{n1, largest}, stack{plusInf, largest}, overflow | inexact | c1},
		{"FSCALE of zero by infinity", masked, 0xD9FD, stack{plusZero, plusInf}, stack{indefinite, plusInf}, invalidOperation},
		{"FXTRACT", masked, 0xD9F4, stack{exactly(-12)}, stack{exactly(-1.5), n3}, 0},
		{"FXTRACT of a denormal", masked, 0xD9F4, stack{smallest}, stack{n1, exactly(-16445)}, denormalOperand},
		{"FXTRACT of zero", masked, 0xD9F4, stack{plusZero}, stack{plusZero, minusInf}, zeroDivide},
		{"FPREM by zero", masked, 0xD9F8, stack{n1, plusZero}, stack{indefinite, plusZero}, invalidOperation},
		{"FPREM by infinity", masked, 0xD9F8, stack{largest, plusInf}, stack{largest, plusInf}, 0},
		{"FPREM keeps the sign", masked, 0xD9F8, stack{exactly(-6), n2}, stack{minusZero, n2}, c3 | c1},
		{"logarithm of zero", masked, 0xD9F1, stack{plusZero, n1}, stack{minusInf}, zeroDivide},
		{"logarithm of a negative", masked, 0xD9F1, stack{exactly(-1), n1}, stack{indefinite}, invalidOperation},
		{"logarithm of a power of two", chopped, 0xD9F1, stack{exactly(8), n1}, stack{n3}, inexact},
		{"F2XM1 of one", chopped, 0xD9F0, stack{n1}, stack{n1}, inexact},
		{"F2XM1 of minus infinity", masked, 0xD9F0, stack{minusInf}, stack{exactly(-1)}, 0},
		{"angle of two zeros", masked, 0xD9F3, stack{minusZero, minusZero}, stack{{0xC90FDAA22168C235, 0xC000}}, inexact | c1},
		{"sine of the nearest to pi", masked, 0xD9FE, stack{{0xC90FDAA22168C235, 0x4000}}, stack{exactly(-0x1p-64)}, inexact | c1},
		{"angle out of range", masked, 0xD9F2, stack{exactly(0x1p63)}, stack{exactly(0x1p63)}, c2},
		{"tangent of zero", masked, 0xD9F2, stack{minusZero}, stack{n1, minusZero}, 0},
		{"cosine of infinity", masked, 0xD9FF, stack{plusInf}, stack{indefinite}, invalidOperation},
	} {
		u := loaded(tc.control, tc.before...)
		u.run(tc.instruction)
		if got := u.stack(); !slices.Equal(got, tc.after) || u.flags != tc.flags {
			t.Errorf("%s: got %X with flags %X, want %X with %X", tc.name, got, u.flags, tc.after, tc.flags)
		}
		if want := tc.flags&exceptions&^tc.control != 0; u.Pending() != want {
			t.Errorf("%s: pending is %t", tc.name, !want)
		}
	}
}

func TestStoresThatCannotFit(t *testing.T) {
	for _, tc := range []struct {
		name              string
		instruction, flag uint16
		before            stack
		masked            string
	}{
		{"overflow", 0xD918, overflow, stack{largest}, "\x00\x00\x80\x7F"},
		{"underflow", 0xD918, underflow, stack{leastNormal}, "\x00\x00\x00\x00"},
		{"signalling NaN", 0xD918, invalidOperation, stack{signalling}, "\x00\x00\xC0\x7F"},
		{"empty", 0xDD18, invalidOperation, nil, "\x00\x00\x00\x00\x00\x00\xF8\xFF"},
		{"Comp", 0xDF38, invalidOperation, stack{exactly(0x1p63)}, "\x00\x00\x00\x00\x00\x00\x00\x80"},
		{"decimal", 0xDF30, invalidOperation, stack{exactly(1e18)}, "\x00\x00\x00\x00\x00\x00\x00\xC0\xFF\xFF"},
	} {
		u := loaded(initialControl, tc.before...)
		if got := u.store(tc.instruction); string(got) != tc.masked || u.flags&tc.flag == 0 || u.stack() != nil {
			t.Errorf("%s, masked: stored % X with flags %X and left %X", tc.name, got, u.flags, u.stack())
		}
		u = loaded(initialControl&^tc.flag, tc.before...)
		if got := u.store(tc.instruction); got != nil || !u.Pending() || !slices.Equal(u.stack(), tc.before) {
			t.Errorf("%s, unmasked: stored % X with flags %X and left %X", tc.name, got, u.flags, u.stack())
		}
	}
}

func TestMemoryOperands(t *testing.T) {
	for _, tc := range []struct {
		instruction uint16
		memory      string
		want        register
		flags       uint16
	}{
		{0xD800, "\x00\x00\x80\x3F", n3, 0},
		{0xDC28, "\x00\x00\x00\x00\x00\x00\x08\x40", n1, 0},
		{0xDA08, "\xFE\xFF\xFF\xFF", exactly(-4), 0},
		{0xDE38, "\x00\x80", exactly(-16384), 0},
		{0xD900, "\x01\x00\x00\x00", exactly(0x1p-149), denormalOperand},
		{0xD900, "\x01\x00\x80\x7F", register{topBit | quietBit | 1<<40, special}, invalidOperation},
		{0xDB28, "\x01\x00\x00\x00\x00\x00\x00\x00\xFF\x3F", unnormal, 0},
	} {
		u := loaded(initialControl, n2)
		if u.run(tc.instruction, []byte(tc.memory)...); u.st(0) != tc.want || u.flags != tc.flags {
			t.Errorf("%X with % X gave %X and flags %X, want %X and %X", tc.instruction, tc.memory, u.st(0), u.flags, tc.want, tc.flags)
		}
	}
}
