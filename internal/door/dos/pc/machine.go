// Package pc is the computer around the processor: its BIOS, timer, interrupt
// controller, screen, keyboard, serial port, FOSSIL driver, EMS and XMS.
//
// The BIOS is Go. Each interrupt vector points to a few bytes of real code that
// hold a host call, so programs can hook the vectors and chain to them.
package pc

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"lintel/internal/door/dos/trace"
	"lintel/internal/door/dos/x86"
)

// Host is the world outside the machine.
type Host interface {
	// Now is the time, in the board's zone.
	Now() time.Time
	// Receive reads what the caller has sent, and waits up to wait for some. With
	// no room in p it only waits. open is false once the caller has hung up.
	Receive(p []byte, wait time.Duration) (n int, open bool)
	// Send writes to the caller.
	Send(p []byte)
	// Interrupted reports whether the machine must stop.
	Interrupted() bool
}

// Turns is a machine's hold on the files that it shares with others.
type Turns interface {
	// Spend says that so many instructions have run, and reports whether a turn is still held.
	Spend(instructions int) bool
	// EndTurn is called before the machine waits for anything.
	EndTurn()
}

type noTurns struct{}

func (noTurns) Spend(int) bool { return false }
func (noTurns) EndTurn()       {}

// Options say what is fitted.
type Options struct {
	Fossil bool
	// Mirror gives the line to the screen and the keyboard, in the records that dos.Console takes.
	Mirror bool
	Turns  Turns // may be nil
}

// ErrInterrupted is why a machine stops when its host says so.
var ErrInterrupted = errors.New("the DOS program was stopped before it ended")

// ErrProtectedMode is why a machine stops when its program leaves real mode.
var ErrProtectedMode = errors.New(`the program needs protected mode, which the built-in DOS lacks; install DOSBox and write "dos": {"engine": "dosbox"}`)

// Machine is one PC. It is not safe for concurrent use.
type Machine struct {
	*x86.CPU
	AX, BX, CX, DX, SP, BP, SI, DI Register

	Trace trace.Log

	host     Host
	turns    Turns
	inTurn   bool
	services [256]func()
	defined  int    // how many services have a number
	romEnd   uint16 // where the next stub goes
	back     Far    // the stub that ends Call
	nap      Far    // a routine that waits for one interrupt
	returned bool   // the innermost Call has come back
	calls    int
	err      error

	clock  clock
	idle   idle
	pic    pic
	timer  timer
	line   line
	uart   uart
	fossil fossil
	video  video
	mirror *mirror // nil unless Options.Mirror
	ems    ems
	xms    xms
}

// New makes a machine whose BIOS has started.
func New(host Host, o Options) *Machine {
	m := &Machine{host: host, turns: cmp.Or[Turns](o.Turns, noTurns{}), romEnd: firstStub}
	m.CPU = x86.New(&ports{m: m})
	m.nameRegisters()
	m.WatchLimit = readsPerStep
	m.startClock()
	m.installBIOS()
	m.installVideo()
	m.installSerial(o.Fossil)
	m.installEMS()
	m.installXMS()
	m.idle.vectors = m.timerVectors()
	if o.Mirror {
		m.mirror = &mirror{}
	}
	return m
}

// Stop ends the machine for good. The first reason stands.
func (m *Machine) Stop(why error) {
	if m.err == nil {
		m.err = why
	}
}

// Err is why the machine has stopped, or nil.
func (m *Machine) Err() error { return m.err }

// Unsupported notes that a program asked for something which is not provided.
func (m *Machine) Unsupported(format string, args ...any) {
	m.Trace.Add(trace.Unsupported, fmt.Sprintf(format, args...))
}

// slice is how many instructions run between looks at the clock and the line.
const slice = 100_000

// Call pushes the frame of an interrupt, has start point the processor
// somewhere, and runs it until that frame is returned to or the machine stops.
func (m *Machine) Call(start func()) {
	from := m.Here()
	m.Push(m.Flags(), m.back.Seg, m.back.Off)
	start()
	m.calls++
	for m.returned = false; !m.returned && m.err == nil; {
		m.step()
	}
	m.calls--
	m.returned = false
	m.Jump(from)
}

// Await lets the machine idle, with its interrupts running, until ready or a stop.
func (m *Machine) Await(what string, ready func() bool) {
	for m.err == nil && !ready() {
		m.Trace.Add(trace.Waited, what)
		m.Call(func() { m.Jump(m.nap) })
	}
}

// Breathe does the machine's chores, for host code that runs long without the processor.
func (m *Machine) Breathe() { m.passTime(0, 0) }

func (m *Machine) step() {
	m.takeInterrupt()
	m.Watched = 0
	executed, stop := m.Run(m.idle.budget())
	m.passTime(executed, m.Watched)
	switch stop.Reason {
	case x86.Budget:
		m.lookForSpin(executed)
	case x86.Halted:
		m.halt()
	case x86.HostCall:
		if service := m.services[stop.Call]; service != nil {
			service()
		} else {
			m.IP -= hostCallSize
			m.Interrupt(invalidOpcode)
		}
	case x86.FPUError:
		m.FPU.Acknowledge()
		m.Interrupt(fpuInterrupt)
	case x86.ProtectedMode:
		m.Stop(ErrProtectedMode)
	case x86.Shutdown:
		m.Stop(fmt.Errorf("the DOS program crashed at %v: its stack is out of bounds", m.Here()))
	}
	if m.idle.due {
		m.sleep()
	}
}

func (m *Machine) halt() {
	if m.Flags()&x86.Interrupts == 0 {
		m.Stop(fmt.Errorf("the DOS program halted the processor for good at %v", m.Here()))
	}
	for m.err == nil && !m.pic.pending() {
		m.sleep()
	}
}

func (m *Machine) takeInterrupt() {
	if m.pic.pending() && m.Interruptible() {
		m.Interrupt(m.pic.acknowledge())
	}
	m.WantsInterrupt = m.pic.pending()
}

// Finish sends what is still held for the caller.
func (m *Machine) Finish() {
	if m.mirror != nil {
		m.showScreen()
	}
	m.flush()
}
