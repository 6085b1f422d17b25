package x86

import "lintel/internal/door/dos/x87"

// largestFPUOperand is that of a 32-bit FSAVE.
const largestFPUOperand = 108

func (c *CPU) wait() {
	if both := uint32(crMonitorFPU | crTaskSwitched); c.system.cr[0]&both == both {
		panic(noCoprocessor)
	}
	if c.FPU.Pending() {
		c.stopForFPU()
	}
}

func (c *CPU) stopForFPU() {
	c.IP = c.startIP
	c.stopWith(Stop{Reason: FPUError})
}

// escape passes an instruction to the coprocessor.
func (c *CPU) escape(in *instruction) {
	if c.system.cr[0]&(crEmulateFPU|crTaskSwitched) != 0 {
		panic(noCoprocessor)
	}
	opcode, wide := byte(in.opcode), in.size == 4
	if opcode == 0xDF && in.modrm == 0xE0 { // FNSTSW AX
		c.setWord(AX, uint32(c.FPU.Status()))
		return
	}
	size, stores, valid := x87.Operand(opcode, in.modrm, wide)
	validIf(valid)
	if c.FPU.Pending() && x87.Waits(opcode, in.modrm) {
		c.stopForFPU()
		return
	}
	operand, at := c.fpuOperand[:size], c.offset(in)
	c.linear(in.seg, at, byte(size)) // fault before the coprocessor changes
	if !stores {
		for i := range operand {
			operand[i] = byte(c.read(in.seg, at+uint32(i), 1))
		}
	}
	if c.FPU.Execute(opcode, in.modrm, wide, operand) && stores {
		for i, b := range operand {
			c.write(in.seg, at+uint32(i), 1, uint32(b))
		}
	}
}
