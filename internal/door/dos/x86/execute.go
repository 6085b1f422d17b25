package x86

// execute runs any instruction. IP is already after it.
func (c *CPU) execute(in *instruction) {
	if in.opcode > 0xFF {
		c.executeTwoByte(in)
		return
	}
	op, size := byte(in.opcode), in.size
	if op < 0x40 && op&7 < 6 {
		c.arithmetic(in)
		return
	}
	switch op {
	case 0x06, 0x0E, 0x16, 0x1E: // PUSH segment
		c.push(size, uint32(c.Seg(int(op>>3))))
	case 0x07, 0x17, 0x1F: // POP segment
		c.loadSegment(op>>3, c.pop(size))
	case 0x27, 0x2F: // DAA, DAS
		c.adjustPacked(op == 0x2F)
	case 0x37, 0x3F: // AAA, AAS
		c.adjustUnpacked(op == 0x3F)
	case 0x40, 0x41, 0x42, 0x43, 0x44, 0x45, 0x46, 0x47: // INC
		c.setReg(op&7, size, c.count(add, size, c.reg(op&7, size)))
	case 0x48, 0x49, 0x4A, 0x4B, 0x4C, 0x4D, 0x4E, 0x4F: // DEC
		c.setReg(op&7, size, c.count(subtract, size, c.reg(op&7, size)))
	case 0x50, 0x51, 0x52, 0x53, 0x54, 0x55, 0x56, 0x57: // PUSH
		c.push(size, c.reg(op&7, size))
	case 0x58, 0x59, 0x5A, 0x5B, 0x5C, 0x5D, 0x5E, 0x5F: // POP
		c.setReg(op&7, size, c.pop(size))
	case 0x60:
		c.pushAll(size)
	case 0x61:
		c.popAll(size)
	case 0x62: // BOUND
		low, high := c.pair(in, size, size)
		if n := signed(c.reg(in.reg(), size), size); n < signed(low, size) || n > signed(high, size) {
			panic(outOfBounds)
		}
	case 0x68, 0x6A: // PUSH
		c.push(size, in.immediate)
	case 0x69, 0x6B: // IMUL
		c.setReg(in.reg(), size, uint32(c.multiplySigned(size, c.operand(in, size), in.immediate)))
	case 0x6C, 0x6D, 0x6E, 0x6F, 0xA4, 0xA5, 0xA6, 0xA7, 0xAA, 0xAB, 0xAC, 0xAD, 0xAE, 0xAF:
		c.stringInstruction(in)
	case 0x70, 0x71, 0x72, 0x73, 0x74, 0x75, 0x76, 0x77, 0x78, 0x79, 0x7A, 0x7B, 0x7C, 0x7D, 0x7E, 0x7F: // Jcc
		if c.holds(in.opcode) {
			c.jump(c.relative(in))
		}
	case 0x80, 0x81, 0x82, 0x83:
		c.calculateInOperand(in, in.reg(), in.immediate)
	case 0x84, 0x85: // TEST
		c.calculate(and, size, c.operand(in, size), c.reg(in.reg(), size))
	case 0x86, 0x87: // XCHG
		value := c.operand(in, size)
		c.setOperand(in, size, c.reg(in.reg(), size))
		c.setReg(in.reg(), size, value)
	case 0x88, 0x89, 0xA2, 0xA3: // MOV. Without a ModR/M byte, reg is AX.
		c.setOperand(in, size, c.reg(in.reg(), size))
	case 0x8A, 0x8B, 0xA0, 0xA1:
		c.setReg(in.reg(), size, c.operand(in, size))
	case 0x8C: // MOV from a segment register
		validIf(in.reg() <= GS)
		if in.memory {
			size = 2
		}
		c.setOperand(in, size, uint32(c.Seg(int(in.reg()))))
	case 0x8D: // LEA
		c.setReg(in.reg(), size, c.address(in))
	case 0x8E: // MOV to a segment register
		validIf(in.reg() <= GS && in.reg() != CS)
		c.loadSegment(in.reg(), c.operand(in, 2))
	case 0x8F: // POP
		validIf(in.reg() == 0)
		c.setOperand(in, size, c.pop(size))
	case 0x90, 0x91, 0x92, 0x93, 0x94, 0x95, 0x96, 0x97: // XCHG
		value := c.reg(op&7, size)
		c.setReg(op&7, size, c.reg(AX, size))
		c.setReg(AX, size, value)
	case 0x98: // CBW, CWDE
		c.setReg(AX, size, uint32(signed(c.reg(AX, size), size/2)))
	case 0x99: // CWD, CDQ
		c.setReg(DX, size, uint32(signed(c.reg(AX, size), size)>>31))
	case 0x9A:
		c.callFar(size, in.immediate, in.displacement)
	case 0x9B:
		c.wait()
	case 0x9C: // PUSHF
		c.push(size, uint32(c.Flags()))
	case 0x9D: // POPF
		c.SetFlags(uint16(c.pop(size)))
	case 0x9E: // SAHF
		c.SetFlags(c.Flags()&0xFF00 | uint16(c.reg(ah, 1)))
	case 0x9F: // LAHF
		c.setReg(ah, 1, uint32(c.Flags()))
	case 0xA8, 0xA9: // TEST
		c.calculate(and, size, c.reg(AX, size), in.immediate)
	case 0xB0, 0xB1, 0xB2, 0xB3, 0xB4, 0xB5, 0xB6, 0xB7, 0xB8, 0xB9, 0xBA, 0xBB, 0xBC, 0xBD, 0xBE, 0xBF: // MOV
		c.setReg(op&7, size, in.immediate)
	case 0xC0, 0xC1, 0xD0, 0xD1:
		c.shift(in, in.immediate)
	case 0xC2, 0xC3: // RET
		c.jump(c.pop(size))
		c.release(in.immediate)
	case 0xC4:
		c.loadPointer(in, ES)
	case 0xC5:
		c.loadPointer(in, DS)
	case 0xC6, 0xC7: // MOV
		validIf(in.reg() == 0)
		c.setOperand(in, size, in.immediate)
	case 0xC8:
		c.enter(size, in.immediate, in.displacement%32)
	case 0xC9: // LEAVE
		c.setWord(SP, c.word(BP))
		c.setReg(BP, size, c.pop(size))
	case 0xCA, 0xCB: // RETF
		c.jumpFar(c.pop(size), c.pop(size))
		c.release(in.immediate)
	case 0xCC:
		c.enterHandler(byte(breakpoint))
	case 0xCD:
		c.enterHandler(byte(in.immediate))
	case 0xCE: // INTO
		if c.overflow() {
			c.enterHandler(byte(overflowTrap))
		}
	case 0xCF: // IRET
		offset, selector, flags := c.pop(size), c.pop(size), c.pop(size)
		c.jumpFar(offset, selector)
		c.SetFlags(uint16(flags))
	case 0xD2, 0xD3:
		c.shift(in, c.reg(CX, 1))
	case 0xD4: // AAM
		c.splitDigits(in.immediate)
	case 0xD5: // AAD
		c.setWord(AX, c.calculate(add, 1, c.reg(AX, 1), c.reg(ah, 1)*in.immediate&0xFF))
	case 0xD6: // SALC
		c.setReg(AX, 1, -c.carry())
	case 0xD7: // XLAT
		c.setReg(AX, 1, c.read(in.seg, (c.reg(BX, 4)+c.reg(AX, 1))&ones(in.addressSize), 1))
	case 0xD8, 0xD9, 0xDA, 0xDB, 0xDC, 0xDD, 0xDE, 0xDF:
		c.escape(in)
	case 0xE0, 0xE1, 0xE2:
		c.loop(in)
	case 0xE3: // JCXZ
		if c.reg(CX, in.addressSize) == 0 {
			c.jump(c.relative(in))
		}
	case 0xE4, 0xE5:
		c.setReg(AX, size, c.input(in.immediate, size))
	case 0xE6, 0xE7:
		c.output(in.immediate, size, c.reg(AX, size))
	case 0xE8:
		c.call(size, c.relative(in))
	case 0xE9, 0xEB:
		c.jump(c.relative(in))
	case 0xEA:
		c.jumpFar(in.immediate, in.displacement)
	case 0xEC, 0xED:
		c.setReg(AX, size, c.input(c.word(DX), size))
	case 0xEE, 0xEF:
		c.output(c.word(DX), size, c.reg(AX, size))
	case 0xF1: // ICEBP
		c.enterHandler(byte(singleStep))
	case 0xF4:
		c.stopWith(Stop{Reason: Halted})
	case 0xF5: // CMC
		c.setCarry(c.carry() ^ 1)
	case 0xF6, 0xF7:
		c.executeUnary(in)
	case 0xF8, 0xF9: // CLC, STC
		c.setCarry(uint32(op & 1))
	case 0xFA: // CLI
		c.control &^= Interrupts
	case 0xFB: // STI
		if c.control&Interrupts == 0 {
			c.shadow = afterSTI
		}
		c.control |= Interrupts
	case 0xFC: // CLD
		c.control &^= Direction
	case 0xFD: // STD
		c.control |= Direction
	case 0xFE, 0xFF:
		c.executeIndirect(in)
	default:
		panic(invalidOpcode)
	}
}

func validIf(valid bool) {
	if !valid {
		panic(invalidOpcode)
	}
}

// executeUnary runs the opcodes F6 and F7.
func (c *CPU) executeUnary(in *instruction) {
	size := in.size
	value := c.operand(in, size)
	switch in.reg() {
	case 0, 1: // TEST
		c.calculate(and, size, value, in.immediate)
	case 2: // NOT
		c.setOperand(in, size, ^value)
	case 3: // NEG
		c.setOperand(in, size, c.calculate(subtract, size, 0, value))
	case 4:
		c.setDouble(size, c.multiply(size, c.reg(AX, size), value))
	case 5:
		c.setDouble(size, c.multiplySigned(size, c.reg(AX, size), value))
	case 6:
		c.divide(size, value)
	case 7:
		c.divideSigned(size, value)
	}
}

// executeIndirect runs the opcodes FE and FF.
func (c *CPU) executeIndirect(in *instruction) {
	size := in.size
	validIf(in.reg() < 2 || size != 1 && in.reg() != 7)
	switch in.reg() {
	case 0: // INC
		c.setOperand(in, size, c.count(add, size, c.operand(in, size)))
	case 1: // DEC
		c.setOperand(in, size, c.count(subtract, size, c.operand(in, size)))
	case 2:
		c.call(size, c.operand(in, size))
	case 3:
		offset, selector := c.pair(in, size, 2)
		c.callFar(size, offset, selector)
	case 4:
		c.jump(c.operand(in, size))
	case 5:
		c.jumpFar(c.pair(in, size, 2))
	case 6:
		c.push(size, c.operand(in, size))
	}
}

// executeTwoByte runs the opcodes that begin with 0F.
func (c *CPU) executeTwoByte(in *instruction) {
	op, size := byte(in.opcode), in.size
	switch op {
	case 0x01:
		c.executeSystem(in)
	case 0x06: // CLTS
		c.system.cr[0] &^= crTaskSwitched
	case 0x08, 0x09: // INVD and WBINVD, with no cache to empty
	case 0x20, 0x21, 0x22, 0x23:
		c.moveSystemRegister(in)
	case 0x80, 0x81, 0x82, 0x83, 0x84, 0x85, 0x86, 0x87, 0x88, 0x89, 0x8A, 0x8B, 0x8C, 0x8D, 0x8E, 0x8F: // Jcc
		if c.holds(in.opcode) {
			c.jump(c.relative(in))
		}
	case 0x90, 0x91, 0x92, 0x93, 0x94, 0x95, 0x96, 0x97, 0x98, 0x99, 0x9A, 0x9B, 0x9C, 0x9D, 0x9E, 0x9F: // SETcc
		c.setOperand(in, 1, bit(c.holds(in.opcode)))
	case 0xA0, 0xA8: // PUSH FS, GS
		c.push(size, uint32(c.Seg(int(op>>3&7))))
	case 0xA1, 0xA9: // POP FS, GS
		c.loadSegment(op>>3&7, c.pop(size))
	case 0xA3, 0xAB, 0xB3, 0xBB:
		c.testBit(in, op>>3&3, c.reg(in.reg(), size))
	case 0xA4, 0xAC:
		c.shiftDouble(in, in.immediate)
	case 0xA5, 0xAD:
		c.shiftDouble(in, c.reg(CX, 1))
	case 0xAF: // IMUL
		c.setReg(in.reg(), size, uint32(c.multiplySigned(size, c.reg(in.reg(), size), c.operand(in, size))))
	case 0xB0, 0xC0:
		c.exchangeAndCalculate(in, 1)
	case 0xB1, 0xC1:
		c.exchangeAndCalculate(in, size)
	case 0xB2, 0xB4, 0xB5: // LSS, LFS, LGS
		c.loadPointer(in, int(op&7))
	case 0xB6, 0xB7: // MOVZX
		c.setReg(in.reg(), size, c.operand(in, 1+op&1))
	case 0xBA:
		validIf(in.reg() >= 4)
		c.testBit(in, in.reg()&3, in.immediate%uint32(size*8))
	case 0xBC, 0xBD:
		c.scanBits(in, op == 0xBD)
	case 0xBE, 0xBF: // MOVSX
		c.setReg(in.reg(), size, uint32(signed(c.operand(in, 1+op&1), 1+op&1)))
	case 0xC8, 0xC9, 0xCA, 0xCB, 0xCC, 0xCD, 0xCE, 0xCF:
		c.swapBytes(op&7, size)
	case 0xFF:
		c.stopWith(Stop{Reason: HostCall, Call: byte(in.immediate)})
	default:
		panic(invalidOpcode)
	}
}

func (c *CPU) loadPointer(in *instruction, seg int) {
	offset, selector := c.pair(in, in.size, 2)
	c.setReg(in.reg(), in.size, offset)
	c.SetSeg(seg, uint16(selector))
}
