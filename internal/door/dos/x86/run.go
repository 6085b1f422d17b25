package x86

// Reason says why Run returned.
type Reason int

// The reasons.
const (
	Budget        Reason = iota // the budget is spent, or Break or WatchLimit cut it short
	Halted                      // IP is after the HLT
	Interruptible               // WantsInterrupt is set, and an interrupt may be taken
	HostCall                    // IP is after the bytes 0F FF nn
	FPUError                    // IP is at a WAIT or ESC that met a pending exception
	ProtectedMode               // IP is at a MOV or LMSW that would enter it
	Shutdown                    // a fault arose while an interrupt was being taken
)

// Stop is how a run ended.
type Stop struct {
	Reason Reason
	Call   byte   // for HostCall
	Detail string // for ProtectedMode and Shutdown
}

// Run executes at most budget instructions. Each round of a REP counts as one.
func (c *CPU) Run(budget int) (executed int, stop Stop) {
	c.begin(budget)
	for c.running() {
		c.catchFault(c.run)
	}
	c.publishRegisters()
	stop, c.stop = c.stop, Stop{}
	return budget - c.left, stop
}

// Break is for In and Out to call. It makes Run return with Budget after this instruction.
func (c *CPU) Break() { c.stopping = true }

func (c *CPU) begin(budget int) {
	c.takeRegisters()
	c.left = budget
	c.resuming = c.resuming && c.unfinished.linear == c.bases[CS]+uint32(c.IP)
	// Interrupt and Spinning leave a stop for Run to report.
	c.stopping = c.stop.Reason != Budget
}

func (c *CPU) running() bool { return c.left > 0 && !c.stopping }

func (c *CPU) stopWith(stop Stop) {
	c.stop, c.stopping, c.tracing = stop, true, false
}

func (c *CPU) run() {
	for c.running() {
		if c.WantsInterrupt && c.Interruptible() {
			c.stopWith(Stop{Reason: Interruptible})
			return
		}
		if c.shadow == noShadow && c.control&Trap == 0 && !c.resuming {
			if c.runFast(); c.left == 0 {
				return
			}
		}
		c.step(c.fetch())
	}
}

// fetch begins the instruction at CS:IP, which may fault already.
func (c *CPU) fetch() *instruction {
	c.left--
	c.startIP, c.startSP = c.IP, c.word(SP)
	if c.resuming {
		return &c.unfinished
	}
	return c.decoded()
}

// step runs the fetched instruction the general way.
func (c *CPU) step(in *instruction) {
	c.shadow, c.resuming = noShadow, false
	c.tracing = c.control&Trap != 0
	c.IP += uint16(in.length)
	c.execute(in)
	if c.tracing && c.shadow != afterStackLoad {
		c.enterHandler(byte(singleStep))
	}
}
