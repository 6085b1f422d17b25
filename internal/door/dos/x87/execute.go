package x87

// The second bytes of instructions that have no operand. All but the last three follow D9.
const (
	fchs     = 0xE0
	fabs     = 0xE1
	ftst     = 0xE4
	fxam     = 0xE5
	fld1     = 0xE8
	fldl2t   = 0xE9
	fldl2e   = 0xEA
	fldpi    = 0xEB
	fldlg2   = 0xEC
	fldln2   = 0xED
	fldz     = 0xEE
	f2xm1    = 0xF0
	fyl2x    = 0xF1
	fptan    = 0xF2
	fpatan   = 0xF3
	fxtract  = 0xF4
	fprem1   = 0xF5
	fdecstp  = 0xF6
	fincstp  = 0xF7
	fprem    = 0xF8
	fyl2xp1  = 0xF9
	fsqrt    = 0xFA
	fsincos  = 0xFB
	frndint  = 0xFC
	fscale   = 0xFD
	fsin     = 0xFE
	fcos     = 0xFF
	fnclex   = 0xE2
	fninit   = 0xE3
	fnstswAX = 0xE0
)

// Execute runs an instruction, given as much memory as Operand says. For a
// load, memory holds the operand. A store fills it, and reports whether it is
// to be written. An instruction that does not exist does nothing.
func (u *Unit) Execute(opcode, modrm byte, wide bool, memory []byte) (stored bool) {
	size, stores, valid := Operand(opcode, modrm, wide)
	switch {
	case !valid:
		return false
	case size == 0:
		u.registerForm(opcode, modrm)
		return false
	}
	f, memory := memoryForm(opcode, modrm), memory[:size]
	if u.administer(f.action, memory) {
		return stores
	}
	u.begin(opcode, modrm)
	switch f.action {
	case withReal:
		u.combine(modrm, readReal(memory), 0, 0)
	case withInteger:
		u.combine(modrm, readInteger(memory), 0, 0)
	case loadReal:
		u.loadReal(readReal(memory))
	case loadExtended:
		u.push(readRegister(memory))
	case loadInteger:
		u.push(readInteger(memory).register())
	case loadDecimal:
		u.push(readDecimal(memory).register())
	case storeReal:
		stored = u.storeReal(memory)
	case storeExtended:
		stored = u.storeExtended(memory)
	case storeInteger:
		stored = u.storeInteger(memory)
	case storeDecimal:
		stored = u.storeDecimal(memory)
	}
	if stored && f.pops {
		u.pop()
	}
	return stored
}

// administer runs an action that moves the unit's own state, and reports whether it was one.
func (u *Unit) administer(a action, memory []byte) bool {
	switch a {
	case loadControl:
		u.setControl(uint16(littleEndian(memory)))
	case loadEnvironment:
		u.loadEnvironment(memory)
	case loadState:
		u.restore(memory)
	case storeControl:
		putLittleEndian(memory, uint64(u.control()))
	case storeStatus:
		putLittleEndian(memory, uint64(u.Status()))
	case storeEnvironment:
		u.storeEnvironment(memory)
	case storeState:
		u.save(memory)
	default:
		return false
	}
	return true
}

// begin starts an instruction that computes.
func (u *Unit) begin(opcode, modrm byte) {
	u.opcode = (uint16(opcode)<<8 | uint16(modrm)) & opcodeBits
	u.flags &^= c1
}

func (u *Unit) registerForm(opcode, modrm byte) {
	if !Waits(opcode, modrm) {
		// FNSTSW AX is the processor's work, and a 387 ignores FENI, FDISI and FSETPM.
		switch modrm {
		case fnclex:
			u.flags &= conditions
		case fninit:
			u.reset()
		}
		return
	}
	if opcode == 0xD9 && modrm == 0xD0 { // FNOP
		return
	}
	u.begin(opcode, modrm)
	row, i := modrm&^7, modrm&7
	switch {
	case opcode == 0xD8:
		u.combine(modrm, u.operand(i), 0, 0)
	case opcode == 0xDC:
		u.combine(modrm, u.operand(i), i, 0)
	case opcode == 0xDE:
		u.combine(modrm, u.operand(i), i, 1)
	case opcode == 0xDA: // FUCOMPP
		u.compare(u.operand(0), u.operand(1), true, 2)
	case opcode == 0xD9 && row >= 0xE0:
		u.function(modrm)
	case row >= 0xE0: // FUCOM and FUCOMP
		u.compare(u.operand(0), u.operand(i), true, int(modrm>>3&1))
	case row == 0xC8:
		u.exchange(i)
	case opcode == 0xD9 && row == 0xC0: // FLD
		u.duplicate(i)
	case row == 0xC0: // FFREE and FFREEP
		u.free(i)
		if opcode == 0xDF {
			u.pop()
		}
	case opcode == 0xD9 && u.empty(0): // this alias of FSTP has no stack fault
		u.pop()
	default: // FST and FSTP
		if r, ok := u.fetch(0); ok {
			u.set(i, r)
			if opcode != 0xDD || row == 0xD8 {
				u.pop()
			}
		}
	}
}

// combine runs one of the eight operations between ST(0) and another operand.
func (u *Unit) combine(modrm byte, b value, destination uint8, pops int) {
	a := u.operand(0)
	var r register
	var ok bool
	switch modrm >> 3 & 7 {
	case 0:
		r, ok = u.add(a, b)
	case 1:
		r, ok = u.multiply(a, b)
	case 2:
		u.compare(a, b, false, pops)
	case 3:
		u.compare(a, b, false, pops+1)
	case 4:
		r, ok = u.subtract(a, b)
	case 5:
		r, ok = u.subtract(b, a)
	case 6:
		r, ok = u.divide(a, b)
	case 7:
		r, ok = u.divide(b, a)
	}
	if ok {
		u.set(destination, r)
		if pops > 0 {
			u.pop()
		}
	}
}

func (u *Unit) exchange(i uint8) {
	a, _ := u.fetch(0)
	b, _ := u.fetch(i)
	if (u.empty(0) || u.empty(i)) && u.unmasked(invalidOperation) != 0 {
		return
	}
	u.set(0, b)
	u.set(i, a)
}

func (u *Unit) duplicate(i uint8) {
	r, ok := u.fetch(i)
	if !ok {
		return
	}
	if u.empty(i) {
		u.free(7) // the empty source is the fault that C1 reports
	}
	u.push(r)
}

// function runs D9 E0 to D9 FF.
func (u *Unit) function(modrm byte) {
	a, b := u.operand(0), u.operand(1)
	switch modrm {
	case fchs, fabs:
		r, ok := u.fetch(0)
		if a.class != missing {
			r.head = r.head&^signBit | sign(modrm == fchs && !a.negative)
		}
		u.replace(r, ok)
	case ftst:
		u.compare(a, value{}, false, 0)
	case fxam:
		u.examine()
	case fld1, fldl2t, fldl2e, fldpi, fldlg2, fldln2, fldz:
		constant, _ := u.fit([...]number{one, log2ten, log2e, pi, log10two, ln2, {}}[modrm-fld1], extended)
		u.push(constant.register())
	case f2xm1:
		u.replace(u.powerOfTwoLessOne(a))
	case fyl2x, fyl2xp1:
		u.replaceBoth(u.timesLog(a, b, modrm == fyl2xp1))
	case fpatan:
		u.replaceBoth(u.angle(a, b))
	case fxtract:
		if u.hasRoom() {
			u.replaceAndPush(u.extract(a))
		}
	case fprem, fprem1:
		u.replace(u.remainder(a, b, modrm == fprem1))
	case fdecstp:
		u.top = u.index(7)
	case fincstp:
		u.top = u.index(1)
	case fsqrt:
		u.replace(u.squareRoot(a))
	case frndint:
		u.replace(u.roundToInteger(a))
	case fscale:
		u.replace(u.scale(a, b))
	case fsin, fcos:
		u.flags &^= c2
		r, _, ok := u.trigonometry(modrm, a)
		u.replace(r, ok)
	case fsincos, fptan:
		u.flags &^= c2
		if u.hasRoom() {
			u.replaceAndPush(u.trigonometry(modrm, a))
		}
	}
}

func (u *Unit) replace(r register, ok bool) {
	if ok {
		u.set(0, r)
	}
}

func (u *Unit) replaceBoth(r register, ok bool) {
	if ok {
		u.pop()
		u.set(0, r)
	}
}

func (u *Unit) replaceAndPush(first, second register, ok bool) {
	if ok {
		u.set(0, first)
		u.free(7)
		u.push(second)
	}
}

// hasRoom reports whether an instruction with two results may run. If not, it takes the stack overflow.
func (u *Unit) hasRoom() bool {
	if u.empty(7) || u.empty(0) {
		return true
	}
	u.flags |= c1
	u.replaceAndPush(indefinite, indefinite, u.raise(invalidOperation|stackFault))
	return false
}
