package x86

import "fmt"

// systemRegisters are those that prepare for protected mode, and the debug
// registers, which hold values but set no breakpoints.
type systemRegisters struct {
	cr       [4]uint32
	dr       [8]uint32
	gdt, idt table
}

type table struct{ base, limit uint32 }

// The bits of CR0.
const (
	crProtected = 1 << iota
	crMonitorFPU
	crEmulateFPU
	crTaskSwitched
	crHas387

	crWritable = crMonitorFPU | crEmulateFPU | crTaskSwitched
)

func resetSystem() systemRegisters {
	return systemRegisters{cr: [4]uint32{crHas387}, idt: table{limit: 0x3FF}}
}

// executeSystem runs the opcode 0F 01.
func (c *CPU) executeSystem(in *instruction) {
	t := &c.system.gdt
	if in.reg()&1 == 1 {
		t = &c.system.idt
	}
	switch in.reg() {
	case 0, 1: // SGDT, SIDT
		at := c.address(in)
		c.linear(in.seg, at, 6)
		c.write(in.seg, at, 2, t.limit)
		c.write(in.seg, at+2, 4, t.base)
	case 2, 3: // LGDT, LIDT
		t.limit, t.base = c.pair(in, 2, 4)
		if in.size == 2 {
			t.base &= 0xFFFFFF
		}
	case 4: // SMSW
		size := in.size
		if in.memory {
			size = 2
		}
		c.setOperand(in, size, c.system.cr[0])
	case 6: // LMSW
		c.setCR0(c.operand(in, 2))
	default:
		panic(invalidOpcode)
	}
}

// moveSystemRegister is MOV to or from a control or debug register.
func (c *CPU) moveSystemRegister(in *instruction) {
	register := &c.system.dr[in.reg()]
	if in.opcode&1 == 0 {
		validIf(in.reg() < 4 && in.reg() != 1)
		register = &c.system.cr[in.reg()]
	}
	switch {
	case in.opcode&2 == 0:
		c.setReg(in.rm(), 4, *register)
	case register == &c.system.cr[0]:
		c.setCR0(c.reg(in.rm(), 4))
	default:
		*register = c.reg(in.rm(), 4)
	}
}

func (c *CPU) setCR0(value uint32) {
	if value&crProtected != 0 {
		c.IP = c.startIP
		detail := fmt.Sprintf("the instruction at %04X:%04X enters protected mode", c.Seg(CS), c.IP)
		c.stopWith(Stop{Reason: ProtectedMode, Detail: detail})
		return
	}
	c.system.cr[0] = value&crWritable | crHas387
}
