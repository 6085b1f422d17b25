package x86

// runFast runs instructions that have a fast form, until the budget is spent
// or one needs the general way. No form lets an interrupt in or sets Trap.
//
// All that it calls must be inlined, or the compiler keeps the loop's variables
// in memory. BenchmarkMixed shows at once when that has happened.
func (c *CPU) runFast() {
	m, left := &c.cells, c.left
	pc, end := c.bases[CS]+uint32(c.IP), codeEnd(c.bases[CS])
	place := c.cache.places[uint16(pc)]
run:
	for ; left > 0 && pc < end; left-- {
		in, code := c.cache.entry(place), m.eight(pc)
		if !in.matches(code) {
			place = c.cache.places[uint16(pc)]
			if in = c.cache.entry(place); !in.matches(code) {
				break
			}
		}
		to, from := in.target, in.source
		if in.memory {
			at, ok := c.reach(in.seg, c.offset16(in))
			if !ok && in.form != loadAddress16 {
				break
			}
			if in.loads {
				from = at
			} else {
				to = at
			}
		}

		switch in.form {
		case general:
			break run

		case add8:
			a, b := m.byte(to), m.byte(from)+in.immediate
			m.setByte(to, c.sum8(a^b, a+b))
		case or8:
			m.setByte(to, c.logical8(m.byte(to)|(m.byte(from)+in.immediate)))
		case addCarry8:
			a, b := m.byte(to), m.byte(from)+in.immediate
			m.setByte(to, c.sum8(a^b, a+b+c.carry()))
		case subtractBorrow8:
			a, b := m.byte(to), m.byte(from)+in.immediate
			m.setByte(to, c.sum8(a^b, a-b-c.carry()))
		case and8:
			m.setByte(to, c.logical8(m.byte(to)&(m.byte(from)+in.immediate)))
		case subtract8:
			a, b := m.byte(to), m.byte(from)+in.immediate
			m.setByte(to, c.sum8(a^b, a-b))
		case xor8:
			m.setByte(to, c.logical8(m.byte(to)^(m.byte(from)+in.immediate)))
		case compare8:
			a, b := m.byte(to), m.byte(from)+in.immediate
			c.sum8(a^b, a-b)
		case test8:
			c.logical8(m.byte(to) & (m.byte(from) + in.immediate))
		case count8:
			a, carry := m.byte(to), c.carry()
			m.setByte(to, c.sum8(a^1, a+in.immediate))
			c.setCarry(carry)

		case add16:
			a, b := m.word(to), m.word(from)+in.immediate
			m.setWord(to, c.sum16(a^b, a+b))
		case or16:
			m.setWord(to, c.logical16(m.word(to)|(m.word(from)+in.immediate)))
		case addCarry16:
			a, b := m.word(to), m.word(from)+in.immediate
			m.setWord(to, c.sum16(a^b, a+b+c.carry()))
		case subtractBorrow16:
			a, b := m.word(to), m.word(from)+in.immediate
			m.setWord(to, c.sum16(a^b, a-b-c.carry()))
		case and16:
			m.setWord(to, c.logical16(m.word(to)&(m.word(from)+in.immediate)))
		case subtract16:
			a, b := m.word(to), m.word(from)+in.immediate
			m.setWord(to, c.sum16(a^b, a-b))
		case xor16:
			m.setWord(to, c.logical16(m.word(to)^(m.word(from)+in.immediate)))
		case compare16:
			a, b := m.word(to), m.word(from)+in.immediate
			c.sum16(a^b, a-b)
		case test16:
			c.logical16(m.word(to) & (m.word(from) + in.immediate))
		case count16:
			a, carry := m.word(to), c.carry()
			m.setWord(to, c.sum16(a^1, a+in.immediate))
			c.setCarry(carry)
		case not16:
			m.setWord(to, ^m.word(to))
		case negate16:
			a := m.word(to)
			m.setWord(to, c.sum16(a, -a))

		case add32:
			a, b := uint64(m.dword(to)), uint64(m.dword(from)+in.immediate)
			m.setDword(to, c.sum32(a^b, a+b))
		case or32:
			m.setDword(to, c.logical32(m.dword(to)|(m.dword(from)+in.immediate)))
		case addCarry32:
			a, b := uint64(m.dword(to)), uint64(m.dword(from)+in.immediate)
			m.setDword(to, c.sum32(a^b, a+b+uint64(c.carry())))
		case subtractBorrow32:
			a, b := uint64(m.dword(to)), uint64(m.dword(from)+in.immediate)
			m.setDword(to, c.sum32(a^b, a-b-uint64(c.carry())))
		case and32:
			m.setDword(to, c.logical32(m.dword(to)&(m.dword(from)+in.immediate)))
		case subtract32:
			a, b := uint64(m.dword(to)), uint64(m.dword(from)+in.immediate)
			m.setDword(to, c.sum32(a^b, a-b))
		case xor32:
			m.setDword(to, c.logical32(m.dword(to)^(m.dword(from)+in.immediate)))
		case compare32:
			a, b := uint64(m.dword(to)), uint64(m.dword(from)+in.immediate)
			c.sum32(a^b, a-b)

		case multiply16:
			product := c.word(AX) * m.word(to)
			c.setProductFlags(product > 0xFFFF)
			c.setWords(product, product>>16)
		case multiplySigned16:
			product := c.signedProduct16(c.word(AX), m.word(to))
			c.setWords(product, product>>16)
		case multiplyImmediate16:
			m.setWord(to, c.signedProduct16(m.word(from), in.immediate))
		case divide16:
			divisor, dividend := m.word(to), c.word(DX)<<16|c.word(AX)
			if dividend>>16 >= divisor {
				break run
			}
			c.setWords(dividend/divisor, dividend%divisor)
		case divideSigned16:
			divisor, dividend := int32(int16(m.word(to))), int32(c.word(DX)<<16|c.word(AX))
			if divisor == 0 || uint32(dividend/divisor+0x8000) > 0xFFFF {
				break run
			}
			c.setWords(uint32(dividend/divisor), uint32(dividend%divisor))

		case shiftLeft8:
			if n := (m.byte(from) + in.immediate) % 32; n != 0 {
				value := m.byte(to) << n
				c.result = uint32(uint16(int8(value)))
				c.shiftedLeft(value << 8)
				m.setByte(to, value)
			}
		case shiftRight8:
			if n := (m.byte(from) + in.immediate) % 32; n != 0 {
				before := m.byte(to) >> (n - 1)
				c.result = before >> 1
				c.setCarryOverflow(before&1, before>>7)
				m.setByte(to, before>>1)
			}
		case shiftLeft16:
			if n := (m.byte(from) + in.immediate) % 32; n != 0 {
				value := m.word(to) << n
				c.result = value & 0xFFFF
				c.shiftedLeft(value)
				m.setWord(to, value)
			}
		case shiftRight16:
			if n := (m.byte(from) + in.immediate) % 32; n != 0 {
				before := m.word(to) >> (n - 1)
				c.result = before >> 1
				c.setCarryOverflow(before&1, before>>15)
				m.setWord(to, before>>1)
			}
		case shiftSigned16:
			if n := (m.byte(from) + in.immediate) % 32; n != 0 {
				before := uint32(int32(int16(m.word(to))) >> (n - 1))
				c.result = before >> 1 & 0xFFFF
				c.setCarryOverflow(before&1, 0)
				m.setWord(to, before>>1)
			}
		case rotateLeft16:
			if n := (m.byte(from) + in.immediate) % 32; n != 0 {
				value := m.word(to) * 0x10001 >> (-n % 16)
				c.shiftedLeft(value)
				m.setWord(to, value)
			}
		case rotateRight16:
			if n := (m.byte(from) + in.immediate) % 32; n != 0 {
				value := m.word(to) * 0x10001 >> (n % 16)
				c.setCarryOverflow(value>>15&1, (value>>15^value>>14)&1)
				m.setWord(to, value)
			}
		case rotateCarryLeftOnce16:
			value := m.word(to)<<1 | c.carry()
			c.shiftedLeft(value)
			m.setWord(to, value)
		case rotateCarryRightOnce16:
			before, carry := m.word(to), c.carry()
			c.setCarryOverflow(before&1, before>>15^carry)
			m.setWord(to, carry<<15|before>>1)

		case move8:
			m.setByte(to, m.byte(from)+in.immediate)
		case move16:
			m.setWord(to, m.word(from)+in.immediate)
		case move32:
			m.setDword(to, m.dword(from)+in.immediate)
		case exchange8:
			value := m.byte(to)
			m.setByte(to, m.byte(from))
			m.setByte(from, value)
		case exchange16:
			value := m.word(to)
			m.setWord(to, m.word(from))
			m.setWord(from, value)
		case extendZero8:
			m.setWord(to, m.byte(from))
		case extendSign8:
			m.setWord(to, uint32(int8(m.byte(from))))
		case fillWithSign16:
			c.setWord(DX, -(c.word(AX) >> 15))
		case loadAddress16:
			m.setWord(to, from-c.bases[in.seg&7])
		case loadSegment:
			c.setSegment(to, m.word(from))
		case loadPointer16:
			c.setWord(in.reg(), m.word(from))
			c.setSegment(to, m.word(from+2))
		case loadString:
			at, ok := c.reach(in.seg, c.word(SI))
			if !ok {
				break run
			}
			m.copyByteOrWord(registerCells, at, in.size)
			c.setWord(SI, c.word(SI)+c.stride(in.size))
		case storeString:
			at, ok := c.reach(ES, c.word(DI))
			if !ok {
				break run
			}
			m.copyByteOrWord(at, registerCells, in.size)
			c.setWord(DI, c.word(DI)+c.stride(in.size))
		case moveString:
			source, readable := c.reach(in.seg, c.word(SI))
			target, writable := c.reach(ES, c.word(DI))
			if !readable || !writable {
				break run
			}
			m.copyByteOrWord(target, source, in.size)
			c.setWord(SI, c.word(SI)+c.stride(in.size))
			c.setWord(DI, c.word(DI)+c.stride(in.size))
		case changeCarry:
			c.setCarry(uint32(in.opcode & 1))
		case changeDirection:
			c.control = c.control&^Direction | in.opcode&1*Direction

		case push16:
			value := m.word(from) + in.immediate
			at, ok := c.reach(SS, c.word(SP)-2)
			if !ok {
				break run
			}
			c.setWord(SP, c.word(SP)-2)
			m.setWord(at, value)
		case pop16:
			at, ok := c.reach(SS, c.word(SP))
			if !ok {
				break run
			}
			c.release(2)
			m.setWord(to, m.word(at))
		case popSegment:
			at, ok := c.reach(SS, c.word(SP))
			if !ok {
				break run
			}
			c.release(2)
			c.setSegment(to, m.word(at))
		case enter16:
			at, ok := c.reach(SS, c.word(SP)-2)
			if !ok {
				break run
			}
			c.setWord(SP, c.word(SP)-2)
			m.setWord(at, c.word(BP))
			c.setWord(BP, c.word(SP))
			c.release(-in.immediate)
		case leave16:
			at, ok := c.reach(SS, c.word(BP))
			if !ok {
				break run
			}
			c.setWord(SP, c.word(BP)+2)
			c.setWord(BP, m.word(at))

		case jumpIfOverflow:
			if c.overflow() == in.jumpsIfMet() {
				goto relative
			}
		case jumpIfCarry:
			if (c.carry() != 0) == in.jumpsIfMet() {
				goto relative
			}
		case jumpIfZero:
			if c.zero() == in.jumpsIfMet() {
				goto relative
			}
		case jumpIfNotAbove:
			if (c.carry() != 0 || c.zero()) == in.jumpsIfMet() {
				goto relative
			}
		case jumpIfSign:
			if c.sign() == in.jumpsIfMet() {
				goto relative
			}
		case jumpIfLess:
			if c.less() == in.jumpsIfMet() {
				goto relative
			}
		case jumpIfNotGreater:
			if (c.less() || c.zero()) == in.jumpsIfMet() {
				goto relative
			}
		case jumpIfParity:
			if c.parity() == in.jumpsIfMet() {
				goto relative
			}
		case jumpIfCXZero:
			if c.word(CX) == 0 {
				goto relative
			}
		case loopOnCX:
			count := c.word(CX) - 1
			if c.setWord(CX, count); count != 0 {
				goto relative
			}
		case jumpRelative:
			goto relative
		case jumpIndirect:
			pc = c.bases[CS] + m.word(from)
			goto jumped
		case callRelative:
			at, ok := c.reach(SS, c.word(SP)-2)
			if !ok {
				break run
			}
			c.setWord(SP, c.word(SP)-2)
			m.setWord(at, c.ipAfter(in, pc))
			goto relative
		case callIndirect:
			offset := m.word(from)
			at, ok := c.reach(SS, c.word(SP)-2)
			if !ok {
				break run
			}
			c.setWord(SP, c.word(SP)-2)
			m.setWord(at, c.ipAfter(in, pc))
			pc = c.bases[CS] + offset
			goto jumped
		case callFar:
			at, ok := c.reach(SS, c.word(SP)-4)
			if !ok {
				break run
			}
			c.setWord(SP, c.word(SP)-4)
			m.setWord(at, c.ipAfter(in, pc))
			m.setWord(at+2, m.word(selectorCell(CS)))
			c.setSegment(CS, in.displacement)
			pc, end = c.bases[CS]+in.immediate, codeEnd(c.bases[CS])
			goto jumped
		case returnNear:
			at, ok := c.reach(SS, c.word(SP))
			if !ok {
				break run
			}
			c.release(2 + in.immediate)
			pc = c.bases[CS] + m.word(at)
			goto jumped
		case returnFar:
			at, ok := c.reach(SS, c.word(SP))
			if !ok {
				break run
			}
			c.release(4 + in.immediate)
			c.setSegment(CS, m.word(at+2))
			pc, end = c.bases[CS]+m.word(at), codeEnd(c.bases[CS])
			goto jumped
		}
		pc += uint32(in.length)
		place++
		continue
	relative:
		pc = c.bases[CS] + (c.ipAfter(in, pc)+in.immediate)&0xFFFF
	jumped:
		place = c.cache.places[uint16(pc)]
	}
	c.IP, c.left = uint16(pc-c.bases[CS]), left
}
