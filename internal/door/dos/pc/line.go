package pc

import "time"

const (
	maxInput  = 64 << 10
	flushSize = 8 << 10
	// lineEvery is how often a busy machine sends its output and looks for input.
	lineEvery = 2 * time.Millisecond
)

// line is the caller, whom the UART, the FOSSIL driver and DOS's COM devices share.
type line struct {
	in, out   []byte
	hungUp    bool
	heldUntil time.Time
	served    time.Time
	buffer    [1024]byte
}

func (m *Machine) serveLine() {
	if l := &m.line; m.clock.real.Sub(l.served) >= lineEvery {
		if !m.inTurn {
			m.flush()
		}
		m.receive(0)
	}
	m.updateUART()
}

func (m *Machine) receive(wait time.Duration) {
	l := &m.line
	l.served = m.clock.real.Add(wait)
	if l.hungUp || len(l.in) >= maxInput {
		m.host.Receive(nil, wait)
	} else if n, open := m.host.Receive(l.buffer[:], wait); n > 0 || !open {
		l.served, l.hungUp = m.clock.real, !open
		l.in = append(l.in, m.fossil.filter(l.buffer[:n])...)
		m.Worked()
	}
	if m.mirror != nil {
		m.takeKeys()
	}
}

func (m *Machine) flush() {
	if l := &m.line; len(l.out) > 0 && !m.outputHeld() {
		m.endTurn() // a slow caller must not hold up the other nodes
		m.host.Send(l.out)
		l.out = l.out[:0]
	}
}

// Send gives bytes to the caller. While the screen is mirrored, the line is the mirror's.
func (m *Machine) Send(p ...byte) {
	l := &m.line
	if m.mirror != nil || l.hungUp && len(l.out) >= flushSize {
		return
	}
	m.Worked()
	if len(l.out) < maxInput {
		l.out, l.heldUntil = append(l.out, p...), time.Time{}
	}
	if len(l.out) >= flushSize {
		m.flush()
	}
}

// Waiting is what the caller has sent and the program has not taken.
func (m *Machine) Waiting() []byte {
	if m.mirror != nil || m.Now().Before(m.line.heldUntil) {
		return nil
	}
	return m.line.in
}

// Take consumes up to n of those bytes.
func (m *Machine) Take(n int) []byte {
	waiting := m.Waiting()
	taken := waiting[:min(n, len(waiting))]
	if len(taken) > 0 {
		m.line.in = waiting[len(taken):]
		m.Worked()
	}
	return taken
}

// Carrier reports whether the caller is still there.
func (m *Machine) Carrier() bool { return !m.line.hungUp }
