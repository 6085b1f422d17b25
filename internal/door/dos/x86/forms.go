package x86

// form is a case of the fast loop. Most work on two cells, a target and a
// source, and add the immediate to the source. So one form serves registers,
// memory and, with the zero register as its source, immediates.
type form byte

const (
	general form = iota // the fast loop leaves it alone

	// These three rows are in the order of the operations' numbers.
	add8
	or8
	addCarry8
	subtractBorrow8
	and8
	subtract8
	xor8
	compare8

	add16
	or16
	addCarry16
	subtractBorrow16
	and16
	subtract16
	xor16
	compare16

	add32
	or32
	addCarry32
	subtractBorrow32
	and32
	subtract32
	xor32
	compare32

	// These are in the order of the conditions' numbers, halved.
	jumpIfOverflow
	jumpIfCarry
	jumpIfZero
	jumpIfNotAbove
	jumpIfSign
	jumpIfParity
	jumpIfLess
	jumpIfNotGreater

	test8
	test16
	count8
	count16
	not16
	negate16
	multiply16
	multiplySigned16
	multiplyImmediate16
	divide16
	divideSigned16

	shiftLeft8
	shiftRight8
	shiftLeft16
	shiftRight16
	shiftSigned16
	rotateLeft16
	rotateRight16
	rotateCarryLeftOnce16
	rotateCarryRightOnce16

	move8
	move16
	move32
	exchange8
	exchange16
	extendZero8
	extendSign8
	fillWithSign16
	loadAddress16
	loadSegment
	loadPointer16
	loadString
	storeString
	moveString
	changeCarry
	changeDirection

	push16
	pop16
	popSegment
	enter16
	leave16

	jumpRelative
	jumpIndirect
	loopOnCX
	jumpIfCXZero
	callRelative
	callIndirect
	callFar
	returnNear
	returnFar
)

// bySize picks one of the forms for bytes, words and double words.
func (in *instruction) bySize(forms ...form) form {
	if n := int(in.size / 2); n < len(forms) {
		return forms[n]
	}
	return general
}

// rmIsTarget makes the ModR/M operand the target.
func (in *instruction) rmIsTarget(f form, source uint32) {
	in.form, in.target, in.source = f, registerCell(in.rm(), in.size), source
}

// rmIsSource makes the ModR/M operand the source.
func (in *instruction) rmIsSource(f form, target uint32) {
	in.form, in.target, in.source, in.loads = f, target, registerCell(in.rm(), in.size), true
}

// chooseForm prepares an instruction for the fast loop, if that can run it.
func (in *instruction) chooseForm() {
	if in.addressSize != 2 || in.repeat != 0 {
		return
	}
	in.source = zeroCell
	in.chooseFormOfAnySize()
	if in.form == general && in.size == 2 {
		in.chooseWordForm()
	}
}

func (in *instruction) chooseFormOfAnySize() {
	op, reg := in.opcode, registerCell(in.reg(), in.size)
	move, test := in.bySize(move8, move16, move32), in.bySize(test8, test16)
	arithmetic := in.bySize(add8, add16, add32)
	switch {
	case op < 0x40 && op&6 == 0:
		in.rmIsTarget(arithmetic+form(op>>3), reg)
	case op < 0x40 && op&6 == 2:
		in.rmIsSource(arithmetic+form(op>>3), reg)
	case op < 0x40 && op&6 == 4: // without a ModR/M byte, both its fields say AX
		in.rmIsTarget(arithmetic+form(op>>3), zeroCell)
	case op&^3 == 0x80:
		in.rmIsTarget(arithmetic+form(in.reg()), zeroCell)
	case op&^0xF == 0xB0:
		in.form, in.target = move, registerCell(byte(op&7), in.size)
	}
	switch op {
	case 0x84, 0x85:
		in.rmIsTarget(test, reg)
	case 0x86, 0x87:
		in.rmIsTarget(in.bySize(exchange8, exchange16), reg)
	case 0x88, 0x89, 0xA2, 0xA3:
		in.rmIsTarget(move, reg)
	case 0x8A, 0x8B, 0xA0, 0xA1:
		in.rmIsSource(move, reg)
	case 0xA4, 0xA5:
		in.form = in.bySize(moveString, moveString)
	case 0xA8, 0xA9:
		in.rmIsTarget(test, zeroCell)
	case 0xAA, 0xAB:
		in.form = in.bySize(storeString, storeString)
	case 0xAC, 0xAD:
		in.form = in.bySize(loadString, loadString)
	case 0xC0, 0xC1, 0xD0, 0xD1:
		in.rmIsTarget(in.shiftForm(), zeroCell)
	case 0xD2, 0xD3:
		in.rmIsTarget(in.shiftForm(), registerCell(CX, 1))
	case 0xC6, 0xC7:
		if in.reg() == 0 {
			in.rmIsTarget(move, zeroCell)
		}
	case 0xF6, 0xF7:
		in.rmIsTarget([8]form{
			test, test, in.bySize(general, not16), in.bySize(general, negate16),
			in.bySize(general, multiply16), in.bySize(general, multiplySigned16),
			in.bySize(general, divide16), in.bySize(general, divideSigned16),
		}[in.reg()], zeroCell)
	case 0xFE, 0xFF:
		if in.reg() < 2 {
			in.rmIsTarget(in.bySize(count8, count16), zeroCell)
			in.immediate = 1 - 2*uint32(in.reg())
		}
	}
}

func (in *instruction) shiftForm() form {
	switch once := in.immediate == 1; {
	case in.reg() == shiftLeft:
		return in.bySize(shiftLeft8, shiftLeft16)
	case in.reg() == shiftRight:
		return in.bySize(shiftRight8, shiftRight16)
	case in.size != 2:
		return general
	case in.reg() == shiftSigned:
		return shiftSigned16
	case in.reg() == rotateLeft:
		return rotateLeft16
	case in.reg() == rotateRight:
		return rotateRight16
	case in.reg() == rotateCarryLeft && once:
		return rotateCarryLeftOnce16
	case in.reg() == rotateCarryRight && once:
		return rotateCarryRightOnce16
	}
	return general
}

func (in *instruction) chooseWordForm() {
	op, ax := in.opcode, registerCell(AX, 2)
	reg, inOpcode := registerCell(in.reg(), 2), registerCell(byte(op&7), 2)
	switch op &^ 7 {
	case 0x40, 0x48:
		in.form, in.target, in.immediate = count16, inOpcode, 1-uint32(op&8)/4
	case 0x50:
		in.form, in.source = push16, inOpcode
	case 0x58:
		in.form, in.target = pop16, inOpcode
	case 0x70, 0x78, 0x0F80, 0x0F88:
		in.form = jumpIfOverflow + form(op>>1&7)
	case 0x90:
		in.form, in.target, in.source = exchange16, inOpcode, ax
	}
	// A form that loads a segment register has its number as the target.
	switch op {
	case 0x06, 0x0E, 0x16, 0x1E:
		in.form, in.source = push16, selectorCell(uint32(op>>3))
	case 0x07, 0x1F:
		in.form, in.target = popSegment, uint32(op>>3)
	case 0x68, 0x6A:
		in.form = push16
	case 0x69, 0x6B:
		in.rmIsSource(multiplyImmediate16, reg)
	case 0x8C:
		if in.reg() <= GS {
			in.rmIsTarget(move16, selectorCell(uint32(in.reg())))
		}
	case 0x8D:
		if in.memory {
			in.rmIsSource(loadAddress16, reg)
		}
	case 0x8E:
		if in.reg() == ES || in.reg() == DS {
			in.rmIsSource(loadSegment, uint32(in.reg()))
		}
	case 0x8F:
		if in.reg() == 0 {
			in.rmIsTarget(pop16, zeroCell)
		}
	case 0x98:
		in.form, in.target, in.source = extendSign8, ax, ax
	case 0x99:
		in.form = fillWithSign16
	case 0x9A:
		in.form = callFar
	case 0xC2, 0xC3:
		in.form = returnNear
	case 0xC4, 0xC5:
		if in.memory {
			in.rmIsSource(loadPointer16, uint32(op&1)*DS)
		}
	case 0xC8:
		if in.displacement == 0 {
			in.form = enter16
		}
	case 0xC9:
		in.form = leave16
	case 0xCA, 0xCB:
		in.form = returnFar
	case 0xE2:
		in.form = loopOnCX
	case 0xE3:
		in.form = jumpIfCXZero
	case 0xE8:
		in.form = callRelative
	case 0xE9, 0xEB:
		in.form = jumpRelative
	case 0xF8, 0xF9:
		in.form = changeCarry
	case 0xFC, 0xFD:
		in.form = changeDirection
	case 0xFF:
		in.rmIsSource([8]form{2: callIndirect, 4: jumpIndirect, 6: push16}[in.reg()], 0)
	case 0x0FB6:
		in.form, in.target, in.source, in.loads = extendZero8, reg, registerCell(in.rm(), 1), true
	case 0x0FBE:
		in.form, in.target, in.source, in.loads = extendSign8, reg, registerCell(in.rm(), 1), true
	}
}
