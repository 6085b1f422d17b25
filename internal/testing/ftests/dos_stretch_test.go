package ftests

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// The processor's arithmetic flags.
const (
	flagC, flagP, flagA, flagZ, flagS, flagO = 1, 4, 0x10, 0x40, 0x80, 0x800
	allFlags                                 = flagC | flagP | flagA | flagZ | flagS | flagO
)

// stretch writes random instructions for testdata/dos/stretches.asm.
type stretch struct {
	*rand.Rand
	text   strings.Builder
	labels int
}

// randomStretch starts from a state of its own, so that one difference does not spoil the next stretch.
func randomStretch(r *rand.Rand, length int) string {
	s := stretch{Rand: r}
	// Each group writes an instruction, with whatever sets it up, and returns the flags that it leaves undefined.
	groups := []func(bits int) int{
		s.arithmetic, s.arithmetic, s.logic, s.move, s.shift, s.shift, s.doubleShift, s.multiply, s.divide,
		s.decimal, s.bitTest, s.bitScan, s.repeat, s.stack, s.conditional, s.jump, s.patch, s.floating,
	}
	s.emit("begin %#x", r.Uint32()|1)
	for range length {
		undefined := groups[r.IntN(len(groups))](8 << r.IntN(3))
		if undefined == flagA && r.IntN(2) == 0 {
			s.conditional(16)
		}
		// Flags are sometimes left unread, since an engine may put off computing them.
		if undefined != 0 || r.IntN(2) == 0 {
			s.emit("note %#x", undefined)
		}
	}
	s.emit("call report")
	return s.text.String()
}

func (s *stretch) emit(format string, args ...any) { fmt.Fprintf(&s.text, format+"\n", args...) }

func (s *stretch) pick(words string) string {
	choices := strings.Fields(words)
	return choices[s.IntN(len(choices))]
}

func (s *stretch) label() string {
	s.labels++
	return fmt.Sprint(".l", s.labels)
}

func sizeName(bits int) string {
	return map[int]string{8: "byte", 16: "word", 32: "dword", 64: "qword", 80: "tword"}[bits]
}

func (s *stretch) register(bits int) string {
	return s.pick(map[int]string{
		8: "al cl dl bl ah ch dh bh", 16: "ax cx dx bx bp si di", 32: "eax ecx edx ebx ebp esi edi",
	}[bits])
}

// number favours the values at which flags change.
func (s *stretch) number(bits int) uint32 {
	n := []uint32{s.Uint32(), s.Uint32(), s.Uint32N(5) - 2, 1<<(bits-1) - s.Uint32N(2), s.Uint32N(256) - 128}[s.IntN(5)]
	return n << (32 - bits) >> (32 - bits)
}

// address loads registers so that it falls 64 to 255 bytes into a segment.
func (s *stretch) address() string {
	segment, offset := []string{"", "", "", "es:", "ss:", "fs:", "gs:", "ds:"}[s.IntN(8)], 64+s.IntN(192)
	var terms []string
	add := func(register string, scale, value int) {
		s.emit("mov %s, %d", register, value)
		offset -= scale * value
		if scale > 1 {
			register += fmt.Sprint("*", scale)
		}
		terms = append(terms, register)
	}
	wide := s.IntN(3) == 0
	if value := []int{offset, s.IntN(200), s.IntN(30000)}[s.IntN(3)]; wide {
		add(s.pick("eax ebx ebp esi"), 1, value)
	} else if s.IntN(4) > 0 {
		add(s.pick("bx bp"), 1, value)
	}
	if indexed := s.IntN(2) == 0; indexed && wide {
		add(s.pick("ecx edx edi"), 1<<s.IntN(4), s.IntN(20)-10)
	} else if indexed {
		add(s.pick("si di"), 1, s.IntN(20)-10)
	}
	return "[" + segment + strings.Join(append(terms, fmt.Sprint(offset)), "+") + "]"
}

// operand is a register or memory, which sometimes is given a telling value.
func (s *stretch) operand(bits int) string {
	operand := s.register(bits)
	if s.IntN(2) == 0 {
		operand = sizeName(bits) + " " + s.address()
	}
	if s.IntN(3) == 0 {
		s.emit("mov %s, %#x", operand, s.number(bits))
	}
	return operand
}

func (s *stretch) binary(name string, bits int) {
	switch s.IntN(3) {
	case 0:
		s.emit("%s %s, %s", name, s.operand(bits), s.register(bits))
	case 1:
		s.emit("%s %s, %s", name, s.register(bits), s.operand(bits))
	default:
		s.emit("%s %s, %#x", name, s.operand(bits), s.number(bits))
	}
}

func (s *stretch) arithmetic(bits int) int {
	if s.IntN(4) == 0 {
		s.emit("%s %s", s.pick("inc dec neg not"), s.operand(bits))
	} else {
		s.binary(s.pick("add adc sub sbb cmp"), bits)
	}
	return 0
}

func (s *stretch) logic(bits int) int {
	s.binary(s.pick("and or xor test"), bits)
	return flagA
}

func (s *stretch) move(bits int) int {
	switch s.IntN(6) {
	case 0:
		s.binary("mov", bits)
	case 1:
		s.emit("xchg %s, %s", s.register(bits), s.operand(bits))
	case 2:
		s.emit("%s %s, %s", s.pick("movzx movsx"), s.register(max(bits, 16)), s.operand(max(bits/2, 8)))
	case 3:
		s.emit("lea %s, [%s+%d]", s.register(max(bits, 16)), s.pick("bx+si bp+di eax+ecx*4 edx*8 ebp+esi"), int16(s.number(16)))
	case 4:
		s.emit("mov bx, %d\nxlatb", s.IntN(64))
	default:
		s.emit("%s", s.pick("cbw cwde cwd cdq lahf sahf cmc stc clc salc"))
	}
	return 0
}

// count gives a shift's count as a constant or in CL, which must then be no part of an address.
func (s *stretch) count(operand string, n int) string {
	if s.IntN(2) == 0 || strings.Contains(operand, "ecx") {
		return fmt.Sprint(n)
	}
	s.emit("mov cl, %d", n+32*s.IntN(8))
	return "cl"
}

func (s *stretch) shift(bits int) (undefined int) {
	name, operand, n := s.pick("rol ror rcl rcr shl shr sar"), s.operand(bits), []int{1, s.IntN(32)}[s.IntN(2)]
	s.emit("%s %s, %s", name, operand, s.count(operand, n))
	if n > 1 || name == "shr" { // DOSBox misses the overflow of 8000h shifted by one
		undefined |= flagO
	}
	if n > 0 && name[0] == 's' {
		undefined |= flagA
	}
	// The carry of a rotation by whole turns is defined, but DOSBox leaves it alone.
	if n >= bits && (name[0] == 's' || n%bits == 0) {
		undefined |= flagC
	}
	return undefined
}

func (s *stretch) doubleShift(bits int) int {
	bits = max(bits, 16)
	operand, n := s.operand(bits), s.IntN(bits)
	s.emit("%s %s, %s, %s", s.pick("shld shrd"), operand, s.register(bits), s.count(operand, n))
	return flagA | flagO // the overflow is defined for a count of one, but DOSBox gets it wrong in 16 bits
}

func (s *stretch) multiply(bits int) int {
	// DOSBox says that the largest and smallest products overflow. A factor that ends in 6 gives neither.
	factor := s.number(bits)&^15 | 6
	switch form := s.IntN(4); {
	case form < 2 || bits == 8:
		s.emit("%s %s", s.pick("mul imul"), s.operand(bits))
	case form == 2:
		s.emit("mov %s, %#x\nimul %s, %[1]s", s.operand(bits), factor, s.register(bits))
	default:
		s.emit("imul %s, %s, %#x", s.register(bits), s.operand(bits), factor)
	}
	return allFlags &^ (flagC | flagO)
}

func (s *stretch) divide(bits int) int {
	if s.IntN(4) > 0 { // most quotients would not fit otherwise
		s.emit("%s", map[int]string{8: "cbw", 16: "cwd", 32: "cdq"}[bits])
	}
	s.emit("mayFault {%s %s}", s.pick("div idiv"), s.operand(bits))
	return allFlags
}

func (s *stretch) decimal(int) int {
	digits := func() int { return s.IntN(10)<<4 | s.IntN(10) }
	switch s.IntN(3) {
	case 0:
		s.emit("mov al, %#x\n"+[]string{"adc al, %#x\ndaa", "sbb al, %#x\ndas"}[s.IntN(2)], digits(), digits())
		return flagO
	case 1:
		s.emit("mov al, %d\n"+[]string{"adc al, %d\naaa", "sbb al, %d\naas"}[s.IntN(2)], s.IntN(10), s.IntN(10))
		return allFlags &^ (flagC | flagA)
	}
	s.emit("%s %s", s.pick("aam aad"), s.pick("10 10 16 7"))
	return flagO | flagA | flagC
}

func (s *stretch) bitTest(bits int) int {
	bits = max(bits, 16)
	name := s.pick("bt bts btr btc")
	if s.IntN(2) == 0 {
		s.emit("%s %s, %d", name, s.operand(bits), s.IntN(bits))
	} else { // a register's bit number reaches beyond a memory operand, in both directions
		s.emit("mov eax, %d\n%s [160], %s", s.IntN(1000)-500, name, map[int]string{16: "ax", 32: "eax"}[bits])
	}
	return allFlags &^ flagC
}

func (s *stretch) bitScan(bits int) int {
	bits = max(bits, 16)
	s.emit("%s %s, %s", s.pick("bsf bsr"), s.register(bits), s.operand(bits))
	return allFlags &^ flagZ
}

func (s *stretch) repeat(bits int) int {
	// The two strings often overlap or coincide, since ES is 16 bytes above DS.
	source := 120 + s.IntN(64)
	s.emit("mov esi, %d\nmov edi, %d\nmov ecx, %d\n%s", source, source-16+s.IntN(5)-2, s.IntN(12), s.pick("cld std"))
	name, prefix := s.pick("movs stos lods cmps scas"), "rep"
	if name == "cmps" || name == "scas" {
		prefix = s.pick("repe repne")
	}
	prefix = []string{prefix, prefix, prefix + " a32", prefix + " fs", ""}[s.IntN(5)]
	s.emit("%s %s%c", prefix, name, sizeName(bits)[0])
	return 0
}

func (s *stretch) stack(bits int) int {
	bits = max(bits, 16)
	switch s.IntN(4) {
	case 0:
		s.emit("push %s %#x\npop %s", sizeName(bits), s.number(bits), s.register(bits))
	case 1:
		s.emit("push %s", s.operand(bits))
		s.emit("pop %s", s.operand(bits))
	case 2:
		s.emit("pusha\npop ax\npop bx\npush ax\npush bx\npopa")
	default:
		s.emit("mov bp, 100\nenter %d, %d\nmov ax, sp\nmov dx, bp\nleave", 2*s.IntN(20), s.IntN(4))
	}
	return 0
}

func (s *stretch) conditional(bits int) int {
	condition := s.pick("o no b ae e ne be a s ns p np l ge le g")
	if s.IntN(2) == 0 {
		s.emit("set%s %s", condition, s.operand(8))
	} else {
		s.emit("j%s %s %s\nnot %s\n%[3]s:", condition, s.pick("short near"), s.label(), s.register(bits))
	}
	return 0
}

func (s *stretch) jump(bits int) int {
	switch s.IntN(4) {
	case 0:
		s.emit("mov cx, %d\n%s: adc ax, dx\n%s %[2]s", 1+s.IntN(9), s.label(), s.pick("loop loope loopne"))
	case 1:
		s.emit("mov ecx, %s\n%s %s\nnot %s\n%[3]s:", s.pick("0 1 0x10000"), s.pick("jcxz jecxz"), s.label(), s.register(bits))
	case 2:
		s.emit("mov ax, %s\npush cs\ncall ax\njmp %s\n%[1]s: not %[3]s\nretf\n%[2]s:", s.label(), s.label(), s.register(bits))
	default:
		s.emit("mayFault into")
	}
	return 0
}

// patch rewrites an instruction that has already run, as compilers' libraries do.
func (s *stretch) patch(int) int {
	s.emit("mov cx, 3\n%s: add al, 1\nmov [cs:%[1]s+1], al\nloop %[1]s", s.label())
	return 0
}

// floating keeps to results that a float64 holds exactly, since DOSBox computes with those on some hosts.
func (s *stretch) floating(int) int {
	s.emit("mov word [0], %d\nmov dword [2], __float32__(%.2f)", 1+s.IntN(999), float64(s.IntN(999)-500)+0.25)
	s.emit("fld dword [2]\nfild word [0]")
	for range 2 {
		s.emit("%s", []string{
			"fadd st0, st1", "fsub st1, st0", "fsubr st0, st1", "fsubr st1, st0", "fmul dword [2]", "fimul word [0]",
			"fiadd word [0]", "fisubr word [0]", "fchs", "fabs", "fxch", "fld1\nfaddp st2", "fld st1\nfsubp st1",
			"fimul word [0]\nfidiv word [0]", "fld dword [2]\nfmul st0, st0\nfsqrt\nfaddp st1",
			"fld1\nfxch\nfscale\nfstp st1", "fld st0\nfadd st0, st0\nfadd st0, st0\nfrndint\nfstp st1",
		}[s.IntN(17)])
	}
	s.emit("%s\nfnstsw ax\nand ax, 0x7D00", []string{"fcom st1", "fucom st1", "ftst", "ficom word [0]", "fcom dword [2]"}[s.IntN(5)])
	s.emit("fadd dword [2]\nfabs\nfstp %s %s", sizeName([]int{32, 64}[s.IntN(2)]), s.address())
	s.emit("mov word [0], %#x\nfldcw [0]\nfistp %s %s", 0x37F|s.IntN(4)<<10, sizeName(32<<s.IntN(2)), s.address())
	s.emit("fninit")
	return flagA
}
