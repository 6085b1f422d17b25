package pc

import (
	"time"

	"lintel/internal/door/dos"
	"lintel/internal/door/dos/trace"
)

// serialPort is one of the four places where a program may look for the UART.
// There is one line, so all four lead to it.
type serialPort struct {
	base uint16
	irq  byte
	name string
}

var serialPorts = [...]serialPort{
	{0x3f8, 4, "the UART of COM1"}, {0x2f8, 3, "the UART of COM2"}, {0x3e8, 4, "the UART of COM3"}, {0x2e8, 3, "the UART of COM4"},
}

func serialPortAt(port uint16) (*serialPort, bool) {
	for i := range serialPorts {
		if serialPorts[i].base == port&^7 {
			return &serialPorts[i], true
		}
	}
	return nil, false
}

// The 16550's registers, and their bits.
const (
	regData, regEnable, regIdentify, regLineControl = 0, 1, 2, 3
	regModemControl, regLineStatus, regModemStatus  = 4, 5, 6

	onReceive, onSent, onModem = 0x01, 0x02, 0x08
	divisorAccess              = 0x80
	gateInterrupts, loopBack   = 0x08, 0x10
	dataReady, allSent         = 0x01, 0x60
	clearToSend, dataSetReady  = 0x10, 0x20
	carrierDetect              = 0x80
	noInterrupt                = 0x01
)

// byteTime spaces the bytes that arrive by interrupt as 115,200 bit/s would,
// so that a paste does not overrun the program's buffer.
const byteTime = 87 * time.Microsecond

// uart is a 16550 that sends in no time.
type uart struct {
	port                           *serialPort // where it was last used
	enable, lineControl            byte
	modemControl, scratch, last    byte
	divisor                        [2]byte
	fifo, sentPending, raised, fed bool
	modemSeen                      byte // the signals as they were last read
	nextByte                       time.Time
}

func (m *Machine) installSerial(withFossil bool) {
	m.line.heldUntil = m.Now().Add(dos.HoldKeys)
	m.uart = uart{lineControl: 3, modemControl: 3, divisor: [2]byte{1}, modemSeen: clearToSend | dataSetReady | carrierDetect}
	for i, port := range serialPorts {
		m.PutWords(bdaSerialPorts+Addr(2*i), port.base)
	}
	if withFossil {
		m.installFossil()
	} else {
		m.Serve(0x14, m.serialService)
	}
}

func (m *Machine) uartHasByte() bool {
	if u := &m.uart; u.modemControl&loopBack != 0 {
		return u.fed
	}
	return len(m.Waiting()) > 0 && !m.Now().Before(m.uart.nextByte)
}

func (m *Machine) modemSignals() byte {
	switch c := m.uart.modemControl; {
	case c&loopBack != 0:
		return c&0x0c<<4 | c&1<<5 | c&2<<3
	case m.Carrier():
		return clearToSend | dataSetReady | carrierDetect
	}
	return clearToSend // so that a program which is saying goodbye does not stall
}

// uartCause is the interrupt that the UART has waiting.
func (m *Machine) uartCause() byte {
	switch u := &m.uart; {
	case u.enable&onReceive != 0 && m.uartHasByte():
		return 0x04
	case u.enable&onSent != 0 && u.sentPending:
		return 0x02
	case u.enable&onModem != 0 && m.modemSignals() != u.modemSeen:
		return 0x00
	}
	return noInterrupt
}

// updateUART raises the interrupt on its rising edge.
func (m *Machine) updateUART() {
	u := &m.uart
	high := u.modemControl&gateInterrupts != 0 && m.uartCause() != noInterrupt
	if high && !u.raised {
		m.pic.raise(u.port.irq)
		m.WantsInterrupt = m.pic.pending()
	}
	u.raised = high
}

func (m *Machine) useUART(port *serialPort) *uart {
	if m.uart.port != port {
		m.uart.port = port
		m.Trace.Add(trace.Used, port.name)
	}
	return &m.uart
}

func (m *Machine) readUART(port *serialPort, register byte) byte {
	u := m.useUART(port)
	defer m.updateUART()
	if register <= regEnable && u.lineControl&divisorAccess != 0 {
		return u.divisor[register]
	}
	switch register {
	case regData:
		if m.uartHasByte() && !u.fed {
			if u.last = m.Take(1)[0]; u.enable&onReceive != 0 {
				u.nextByte = m.Now().Add(byteTime)
			}
		}
		u.fed, u.raised = false, false
		return u.last
	case regEnable:
		return u.enable
	case regIdentify:
		cause := m.uartCause()
		if u.sentPending = u.sentPending && cause != 0x02; u.fifo {
			return cause | 0xc0
		}
		return cause
	case regLineControl:
		return u.lineControl
	case regModemControl:
		return u.modemControl
	case regLineStatus:
		if m.Polled(trace.Caller); m.uartHasByte() {
			return allSent | dataReady
		}
		return allSent
	case regModemStatus:
		m.Polled(trace.Caller)
		signals := m.modemSignals()
		changed := (signals ^ u.modemSeen) >> 4
		u.modemSeen = signals
		return signals | changed
	}
	return u.scratch
}

func (m *Machine) writeUART(port *serialPort, register, b byte) {
	u := m.useUART(port)
	defer m.updateUART()
	if register <= regEnable && u.lineControl&divisorAccess != 0 {
		u.divisor[register] = b
		return
	}
	switch register {
	case regData:
		if u.modemControl&loopBack != 0 {
			u.last, u.fed = b, true
		} else {
			m.Send(b)
		}
		u.sentPending, u.raised = true, false
	case regEnable:
		u.sentPending = u.sentPending || b&^u.enable&onSent != 0
		u.enable = b & 0x0f
	case regIdentify:
		u.fifo = b&1 != 0
	case regLineControl:
		u.lineControl = b
	case regModemControl:
		u.modemControl, u.fed = b&0x1f, u.fed && b&loopBack != 0
	case regLineStatus, regModemStatus:
	default:
		u.scratch = b
	}
}

// serialService is the BIOS's own INT 14h, where there is no FOSSIL driver.
func (m *Machine) serialService() {
	const timedOut = 0x80
	m.Trace.Add(trace.Used, "the BIOS's serial calls")
	switch m.AX.Hi() {
	case 0x01:
		m.Send(m.AX.Lo())
		m.AX.SetHi(allSent)
	case 0x02:
		if key := m.Take(1); len(key) > 0 {
			m.clock.pauseEnd = time.Time{}
			m.AX.Set(uint16(key[0]))
		} else if m.pause(time.Second) {
			m.AX.SetBytes(timedOut, 0)
		}
	case 0x00, 0x03:
		m.Polled(trace.Caller)
		m.AX.SetBytes(allSent|byte(min(len(m.Waiting()), dataReady)), m.modemSignals())
	default:
		m.Trace.Add(trace.NotFound, `a FOSSIL driver, since "fossil" is false`)
	}
}
