package x86

import "lintel/internal/door/dos/x87"

// state is all that decides what a program does next, apart from memory.
type state struct {
	registers [cellsEnd - registerCells]byte
	ip, flags uint16
	shadow    shadow
	system    systemRegisters
	fpu       x87.Unit
}

func (c *CPU) state() state {
	return state{[cellsEnd - registerCells]byte(c.cells[registerCells:]), c.IP, c.Flags(), c.shadow, c.system, c.FPU}
}

// Spinning runs at most limit instructions, and reports whether the processor
// came back to the very state that it began in, registers and memory alike, so
// that only an interrupt can change anything. It returns false before it would
// execute IN, OUT, HLT or a host call.
func (c *CPU) Spinning(limit int) bool {
	c.begin(limit)
	c.journal = map[uint32]byte{}
	start := c.state()
	spinning, leaves := false, false
	step := func() {
		in := c.fetch()
		if leaves = in.reachesHost(); !leaves {
			c.step(in)
		}
	}
	for c.left > 0 && c.stop.Reason == Budget && !spinning && !leaves {
		c.catchFault(step)
		spinning = c.IP == start.ip && len(c.journal) == 0 && c.state() == start
	}
	c.journal = nil
	c.publishRegisters()
	return spinning && !leaves && c.stop.Reason == Budget
}

// noteChange keeps in the journal exactly the bytes that differ from what they were.
func (c *CPU) noteChange(cell uint32, value byte) {
	if first, changed := c.journal[cell]; !changed {
		c.journal[cell] = c.cells[cell]
	} else if value == first {
		delete(c.journal, cell)
	}
}

func (in *instruction) reachesHost() bool {
	switch in.opcode {
	case 0x6C, 0x6D, 0x6E, 0x6F, 0xE4, 0xE5, 0xE6, 0xE7, 0xEC, 0xED, 0xEE, 0xEF, 0xF4, 0x0FFF:
		return true
	}
	return false
}
