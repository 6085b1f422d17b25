package x87

import (
	"encoding/hex"
	"math/rand/v2"
	"testing"
)

func TestProgramsDetectIt(t *testing.T) {
	u := loaded(0, n1)
	u.run(0xDBE3)
	if control, status := littleEndian(u.store(0xD938)), littleEndian(u.store(0xDD38)); control != 0x037F || status != 0 || u.stack() != nil {
		t.Errorf("after FNINIT the control word is %X, the status %X and the stack %X", control, status, u.stack())
	}
}

func TestAnExceptionIsReportedOnce(t *testing.T) {
	u := loaded(initialControl, plusZero, n1)
	if u.run(0xD8F9); u.Pending() {
		t.Fatal("a masked exception is pending")
	}
	u.run(0xD928, 0x7B, 0x03)
	const status = busy | 6<<topShift | errorSummary | zeroDivide
	if !u.Pending() || u.Status() != status {
		t.Fatalf("once unmasked, pending is %t and the status %X", u.Pending(), u.Status())
	}
	if u.Acknowledge(); u.Pending() || u.Status() != status {
		t.Fatalf("once acknowledged, pending is %t and the status %X", u.Pending(), u.Status())
	}
	u.run(0xD9EE)
	if u.run(0xD8FA); !u.Pending() {
		t.Fatal("a second division by zero is not pending")
	}
	if u.run(0xDBE2); u.Pending() || u.Status() != 5<<topShift {
		t.Fatalf("after FNCLEX, pending is %t and the status %X", u.Pending(), u.Status())
	}
}

func TestEnvironmentLayouts(t *testing.T) {
	for wide, want := range map[bool]string{
		false: "7213" + "0029" + "ff87" + "00000000" + "00000000",
		true:  "7213ffff" + "0029ffff" + "ff87ffff" + "0000000000000000" + "0000000000000000",
	} {
		u := loaded(0x1332, plusZero, n1, plusInf)
		u.flags = c0
		before := *u
		size, _, _ := Operand(0xD9, 0x30, wide)
		memory := make([]byte, size)
		u.Execute(0xD9, 0x30, wide, memory)
		if got := hex.EncodeToString(memory); got != want || u.control() != 0x137F {
			t.Errorf("FNSTENV stored %s and left the control word %X, want %s", got, u.control(), want)
		}
		u.run(0xDBE3)
		if u.Execute(0xD9, 0x20, wide, memory); *u != before {
			t.Errorf("FLDENV gave %+v, want %+v", *u, before)
		}

		memory = make([]byte, size+80)
		u.Execute(0xDD, 0x30, wide, memory)
		if hex.EncodeToString(memory[:size]) != want || readRegister(memory[size+10:]) != n1 || u.stack() != nil {
			t.Errorf("FNSAVE stored %X and left %X", memory, u.stack())
		}
		var other Unit
		if other.Execute(0xDD, 0x20, wide, memory); other != before {
			t.Errorf("FRSTOR gave %+v, want %+v", other, before)
		}
	}
}

func TestInstructionsAreDescribed(t *testing.T) {
	type description struct {
		size                 int
		stores, valid, waits bool
	}
	for instruction, want := range map[uint16]description{
		0xD846: {4, false, true, true},  // FADD single
		0xDF3E: {8, true, true, true},   // FISTP Comp
		0xDB2E: {10, false, true, true}, // FLD extended
		0xD92E: {2, false, true, true},  // FLDCW
		0xD93E: {2, true, true, false},  // FNSTCW
		0xDD3E: {2, true, true, false},  // FNSTSW
		0xD936: {14, true, true, false}, // FNSTENV
		0xDD36: {94, true, true, false}, // FNSAVE
		0xDBE2: {0, false, true, false}, // FNCLEX
		0xDBE4: {0, false, true, false}, // FSETPM
		0xDFE0: {0, false, true, false}, // FNSTSW AX
		0xD9D0: {0, false, true, true},  // FNOP
		0xDAC0: {0, false, false, true}, // FCMOVB, which came later
		0xDD0E: {0, false, false, true}, // FISTTP, likewise
	} {
		opcode, modrm := byte(instruction>>8), byte(instruction)
		got := description{waits: Waits(opcode, modrm)}
		if got.size, got.stores, got.valid = Operand(opcode, modrm, false); got != want {
			t.Errorf("%X is %+v, want %+v", instruction, got, want)
		}
	}
}

func TestNothingAllocates(t *testing.T) {
	start, memory := loaded(initialControl, exactly(0.1), n3), make([]byte, 108)
	if n := testing.AllocsPerRun(1, func() {
		for instruction := 0xD800; instruction <= 0xDFFF; instruction++ {
			u := *start
			u.run(uint16(instruction), memory...)
		}
	}); n != 0 {
		t.Errorf("%g allocations", n)
	}
}

// FuzzExecute runs any instructions from any state. The state must survive
// FNSAVE and FRSTOR, and only an instruction that stores may write.
func FuzzExecute(f *testing.F) {
	r := rand.NewChaCha8([32]byte{})
	for range 50 {
		state, program := make([]byte, 94), make([]byte, 400)
		_, _ = r.Read(state) // it cannot fail
		_, _ = r.Read(program)
		f.Add(state, program)
	}
	f.Fuzz(func(t *testing.T, state, program []byte) {
		var memory [108]byte
		copy(memory[:], state)
		var u Unit
		u.run(0xDD20, memory[:]...)
		for ; len(program) >= 2; program = program[2:] {
			opcode, modrm, wide := 0xD8|program[0]&7, program[1], program[0]&8 != 0
			size, stores, _ := Operand(opcode, modrm, wide)
			copy(memory[:], program[2:])
			before := memory
			if stored := u.Execute(opcode, modrm, wide, memory[:size]); !stores && (stored || memory != before) {
				t.Fatalf("%X %X wrote memory", opcode, modrm)
			}
		}
		want := u
		if u.run(0xDD20, u.store(0xDD30)...); u != want {
			t.Fatalf("%+v was restored as %+v", want, u)
		}
	})
}
