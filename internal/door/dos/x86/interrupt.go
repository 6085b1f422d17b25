package x86

import "fmt"

// exception is a vector that the processor itself raises. An instruction faults
// by panicking with one, before it has changed any register but IP and SP.
type exception byte

const (
	divideError       exception = 0
	singleStep        exception = 1
	breakpoint        exception = 3
	overflowTrap      exception = 4
	outOfBounds       exception = 5
	invalidOpcode     exception = 6
	noCoprocessor     exception = 7
	doubleFault       exception = 8
	stackFault        exception = 12
	generalProtection exception = 13
)

// Interruptible reports whether a hardware interrupt may be taken now.
func (c *CPU) Interruptible() bool { return c.control&Interrupts != 0 && c.shadow == noShadow }

// Interrupt enters the vector's handler. If that fails, the next Run returns Shutdown.
func (c *CPU) Interrupt(vector byte) {
	c.takeRegisters()
	c.enterHandler(vector)
	c.publishRegisters()
}

// catchFault calls run. If an instruction faults, it goes back to that
// instruction and enters the handler.
func (c *CPU) catchFault(run func()) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case exception:
			c.IP = c.startIP
			c.setWord(SP, c.startSP)
			c.enterHandler(byte(cause))
		default:
			panic(cause)
		}
	}()
	run()
}

// enterHandler never faults: in real mode, the handler of such a fault could
// not be entered either.
func (c *CPU) enterHandler(vector byte) {
	entry, found := c.vectorEntry(vector)
	if !found {
		entry, found = c.vectorEntry(byte(doubleFault))
	}
	if !found {
		c.shutDown(vector, "the interrupt table has no entry for it")
		return
	}
	if sp := c.word(SP); sp < 6 && sp%2 == 1 {
		c.shutDown(vector, "the stack is full")
		return
	}
	c.push(2, uint32(c.Flags()))
	c.push(2, uint32(c.Seg(CS)))
	c.push(2, uint32(c.IP))
	c.control &^= Trap | Interrupts
	c.shadow, c.tracing, c.resuming = noShadow, false, false
	c.IP = uint16(c.cells.word(entry))
	c.SetSeg(CS, uint16(c.cells.word(entry+2)))
}

func (c *CPU) vectorEntry(vector byte) (linear uint32, found bool) {
	table, offset := c.system.idt, uint32(vector)*4
	linear = c.wrap(table.base + offset)
	return linear, offset+3 <= table.limit && linear <= MemorySize-4
}

func (c *CPU) shutDown(vector byte, why string) {
	detail := fmt.Sprintf("interrupt %02Xh at %04X:%04X could not be taken: %s", vector, c.Seg(CS), c.IP, why)
	c.stopWith(Stop{Reason: Shutdown, Detail: detail})
}
