package fossil

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"lintel/internal/testing/prereq"
)

// patience guards against hanging; it measures nothing.
const patience = 40 * time.Second

// The probe's own requests, and the routines in it that the driver can be given.
const (
	peekMemory = iota
	readPort
	repeatCall
	writeAndExit

	countCalls    = 0x110
	application   = 0x120
	pollFromTimer = 0x130
)

const settings = `[sdl]
output=surface
[render]
frameskip=10
[mixer]
nosound=true
[midi]
mididevice=none
[cpu]
core=normal
cycles=10000
[serial]
serial1=nullmodem server:127.0.0.1 port:%d transparent:1 usedtr:1 txdelay:0 rxdelay:%d
serial2=nullmodem server:127.0.0.1 port:%d transparent:1 txdelay:5 rxdelay:10000
[autoexec]
mount c .
c:
fossil
probe
exit
`

// call is a request to testdata/probe.asm, or its answer.
type call struct {
	Int            uint8
	AX, BX, CX, DX uint16
	Buffer         [256]byte
}

func block(text string) (buffer [256]byte) {
	copy(buffer[:], text)
	return buffer
}

// machine is a DOSBox that runs the driver and the probe.
type machine struct {
	t             testing.TB
	line, control net.Conn
	ended         chan struct{}
}

// boot returns once the probe is ready. The driver is loaded and has not been called.
func boot(t testing.TB, rxdelay int) *machine {
	t.Helper()
	dosbox := exec.Command(prereq.Program(t, "dosbox"), "-conf", "dosbox.conf")
	dosbox.Dir = t.TempDir()
	dosbox.Env = append(os.Environ(), "SDL_VIDEODRIVER=dummy", "SDL_AUDIODRIVER=dummy", "HOME="+dosbox.Dir)
	linePort, acceptLine := listen(t)
	controlPort, acceptControl := listen(t)
	for name, content := range map[string][]byte{
		"FOSSIL.COM":  Driver,
		"PROBE.COM":   assemble(t, "testdata/probe.asm"),
		"dosbox.conf": fmt.Appendf(nil, settings, linePort, rxdelay, controlPort),
	} {
		must(t, os.WriteFile(filepath.Join(dosbox.Dir, name), content, 0o600))
	}
	must(t, dosbox.Start())
	m := &machine{t: t, ended: make(chan struct{})}
	go func() {
		_ = dosbox.Wait()
		close(m.ended)
	}()
	t.Cleanup(func() {
		_ = dosbox.Process.Kill()
		<-m.ended
	})
	m.line, m.control = acceptLine(), acceptControl()
	_, err := io.ReadFull(m.control, make([]byte, 1))
	must(t, err)
	return m
}

func listen(t testing.TB) (port int, accept func() net.Conn) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	must(t, listener.SetDeadline(time.Now().Add(patience)))
	return listener.Addr().(*net.TCPAddr).Port, func() net.Conn {
		conn, err := listener.Accept()
		_ = listener.Close() // or DOSBox would dial again after a hang-up
		must(t, err)
		t.Cleanup(func() { _ = conn.Close() })
		must(t, conn.SetDeadline(time.Now().Add(patience)))
		return conn
	}
}

// start makes a call without waiting for it to return.
func (m *machine) start(c call) {
	m.t.Helper()
	must(m.t, m.control.SetDeadline(time.Now().Add(patience)))
	must(m.t, binary.Write(m.control, binary.LittleEndian, c))
}

// finish waits for the call that was started, and checks the registers that no function may change.
func (m *machine) finish() call {
	m.t.Helper()
	var answer struct {
		Call    call
		Changes [5]uint16
	}
	must(m.t, binary.Read(m.control, binary.LittleEndian, &answer))
	if answer.Call.Int == 0x14 && answer.Changes != [5]uint16{} {
		m.t.Errorf("SI, DI, BP, DS and ES changed by %04X", answer.Changes)
	}
	return answer.Call
}

func (m *machine) do(c call) call {
	m.t.Helper()
	m.start(c)
	return m.finish()
}

func (m *machine) fossil(c call) call {
	m.t.Helper()
	c.Int = 0x14
	return m.do(c)
}

// ax calls a function on COM1 that takes and gives only AX.
func (m *machine) ax(ax uint16) uint16 {
	m.t.Helper()
	got := m.fossil(call{AX: ax, BX: 0xB0B0, CX: 0xC0C0})
	if got.BX != 0xB0B0 || got.CX != 0xC0C0 || got.DX != 0 {
		m.t.Errorf("call %04X left BX=%04X CX=%04X DX=%04X", ax, got.BX, got.CX, got.DX)
	}
	return got.AX
}

func (m *machine) equal(what string, got, want uint16) {
	m.t.Helper()
	if got != want {
		m.t.Errorf("%s: got %04X, want %04X", what, got, want)
	}
}

func (m *machine) expect(what string, ax, want uint16) {
	m.t.Helper()
	m.equal(what, m.ax(ax), want)
}

func (m *machine) until(what string, ok func() bool) {
	m.t.Helper()
	for end := time.Now().Add(patience); !ok(); {
		if time.Now().After(end) {
			m.t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func (m *machine) memory(segment, offset uint16) []byte {
	got := m.do(call{Int: peekMemory, DX: segment, BX: offset})
	return got.Buffer[:]
}

// vector is the memory that an interrupt points to.
func (m *machine) vector(number uint16) []byte { return m.follow(m.memory(0, number*4)) }

func (m *machine) follow(pointer []byte) []byte {
	return m.memory(binary.LittleEndian.Uint16(pointer[2:]), binary.LittleEndian.Uint16(pointer))
}

func (m *machine) port(address uint16) uint16 { return m.do(call{Int: readPort, DX: address}).AX }

// buffered is how many bytes wait in each of the driver's buffers.
func (m *machine) buffered() (in, out uint16) {
	got := m.fossil(call{AX: 0x1B00, CX: 19})
	word := func(at int) uint16 { return binary.LittleEndian.Uint16(got.Buffer[at:]) }
	return word(8) - word(10), word(12) - word(14)
}

func (m *machine) awaitInput(n uint16) {
	m.t.Helper()
	m.until("input", func() bool {
		in, _ := m.buffered()
		return in >= n
	})
}

func (m *machine) send(text string) {
	m.t.Helper()
	_, err := io.WriteString(m.line, text)
	must(m.t, err)
}

func (m *machine) hear(want string) {
	m.t.Helper()
	got := make([]byte, len(want))
	must(m.t, m.line.SetDeadline(time.Now().Add(patience)))
	if n, err := io.ReadFull(m.line, got); err != nil || !bytes.Equal(got, []byte(want)) {
		m.t.Fatalf("the line carried %q (%v), want %q", got[:n], err, want)
	}
}

func (m *machine) awaitEnd() {
	m.t.Helper()
	select {
	case <-m.ended:
	case <-time.After(patience):
		m.t.Fatal("DOSBox is still running")
	}
}
