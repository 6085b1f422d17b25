// Package x86 is a 386 in real mode, which knows only memory and ports.
//
// It runs an instruction in one of two ways. The general way, which starts at
// execute, does everything. The loop in fast.go does only the usual 8-bit and
// 16-bit instructions, and hands over whatever is unusual before it has changed
// anything. Both take decoded instructions from one cache.
package x86

import "lintel/internal/door/dos/x87"

// Ports is the I/O space. Wider accesses are split into bytes.
type Ports interface {
	In(port uint16) byte
	Out(port uint16, value byte)
}

// The general registers, as indexes of CPU.R.
const (
	AX = iota
	CX
	DX
	BX
	SP
	BP
	SI
	DI
	zeroRegister // always 0: it stands for an absent base, index or source
)

// The segment registers.
const (
	ES = iota
	CS
	SS
	DS
	FS
	GS
)

// ah is AH's number among the byte registers. AL's is AX.
const ah = 4

// CPU is a processor with its memory. Only New makes one.
type CPU struct {
	ports   Ports
	journal map[uint32]byte // while Spinning runs: what each byte that it wrote held at first
	stop    Stop            // why Run is to return, if stopping

	// R and IP are for the host to read and write between runs.
	R  [8]uint32
	IP uint16
	// A20 opens the 64 KB above 1 MB. Without it, addresses wrap there.
	A20 bool
	FPU x87.Unit
	// WantsInterrupt makes Run stop with Interruptible as soon as an interrupt may be taken.
	WantsInterrupt bool
	// Watched counts reads of data in the BIOS data area. The host zeroes it.
	Watched int
	// WatchLimit, if not 0, makes Run stop with Budget once Watched reaches it.
	WatchLimit int

	// bases has each segment's address, and two spare so that a mask proves an index.
	// Protected mode would add a limit and rights, for linear and reach to check.
	bases [8]uint32
	arithmeticFlags
	control uint16 // the other flags
	system  systemRegisters
	shadow  shadow

	left     int // of the budget
	stopping bool
	tracing  bool   // a single-step trap follows this instruction
	startIP  uint16 // IP and SP as this instruction began, for a fault to go back to
	startSP  uint32

	// A REP that the budget cut short goes on as it was decoded, since on
	// hardware it finishes even if it writes over itself.
	unfinished instruction
	resuming   bool

	fpuOperand [largestFPUOperand]byte
	cache      cache
	cells      cells
}

// shadow says what holds interrupts off until one more instruction has run.
type shadow byte

const (
	noShadow shadow = iota
	afterSTI
	afterStackLoad // this holds off the single-step trap too
)

// New returns a processor whose registers and memory are all zero.
func New(ports Ports) *CPU {
	c := new(CPU)
	c.ports = ports
	c.system = resetSystem()
	c.SetFlags(0)
	return c
}

// Seg returns a segment register.
func (c *CPU) Seg(n int) uint16 { return uint16(c.cells.word(selectorCell(uint32(n)))) }

// SetSeg loads a segment register.
func (c *CPU) SetSeg(n int, value uint16) { c.setSegment(uint32(n), uint32(value)) }

func (c *CPU) setSegment(n, selector uint32) {
	c.cells.setWord(selectorCell(n), selector)
	c.bases[n&7] = selector << 4
}

// loadSegment is SetSeg as MOV and POP do it.
func (c *CPU) loadSegment(n byte, value uint32) {
	c.SetSeg(int(n), uint16(value))
	if n == SS {
		c.shadow = afterStackLoad
	}
}

// takeRegisters moves R into the cells, where instructions work on it.
func (c *CPU) takeRegisters() {
	for n, value := range c.R {
		c.setReg(byte(n), 4, value)
	}
}

func (c *CPU) publishRegisters() {
	for n := range c.R {
		c.R[n] = c.reg(byte(n), 4)
	}
}

// registerCell says where a register lies, given its number in an instruction.
func registerCell(n, size byte) uint32 {
	if size == 1 {
		return registerCells + uint32(n&3*4+n>>2)
	}
	return registerCells + uint32(n*4)
}

func selectorCell(n uint32) uint32 { return selectorCells + n*2 }

func (c *CPU) reg(n, size byte) uint32 { return c.cells.get(registerCell(n, size), size) }

func (c *CPU) setReg(n, size byte, value uint32) { c.cells.set(registerCell(n, size), size, value) }

// word and setWord are reg and setReg for 16 bits, small enough to be inlined.
func (c *CPU) word(n byte) uint32 { return c.cells.word(registerCells + uint32(n)*4) }

func (c *CPU) setWord(n byte, value uint32) { c.cells.setWord(registerCells+uint32(n)*4, value) }
