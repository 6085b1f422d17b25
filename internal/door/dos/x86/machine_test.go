package x86

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/door/dos/x87"
	"lintel/internal/testing/prereq"
)

// Programs lie as a COM file does. Each vector leads to a host call with its own number.
const (
	programSegment = 0x1000
	programBase    = programSegment << 4
	origin         = 0x100
	handlerSegment = 0xF000
)

// bus answers each port with its number's low byte, and records what is written.
type bus struct {
	written []byte
	onOut   func()
}

func (b *bus) In(port uint16) byte { return byte(port) }

func (b *bus) Out(port uint16, value byte) {
	b.written = append(b.written, byte(port), value)
	if b.onOut != nil {
		b.onOut()
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return data
}

func assembleFile(t testing.TB, source string) []byte {
	t.Helper()
	out := filepath.Join(t.TempDir(), "out.com")
	if text, err := exec.Command(prereq.Program(t, "nasm"), "-f", "bin", "-o", out, source).CombinedOutput(); err != nil {
		t.Fatalf("nasm: %v\n%s", err, text)
	}
	return readFile(t, out)
}

// assemble takes lines separated by bars, and ends them with a HLT.
func assemble(t testing.TB, lines string) []byte {
	t.Helper()
	source := filepath.Join(t.TempDir(), "in.asm")
	must(t, os.WriteFile(source, []byte("org 100h\n"+strings.ReplaceAll(lines, "|", "\n")+"\nhlt\n"), 0o600))
	return assembleFile(t, source)
}

func load(program []byte) (*CPU, *bus) {
	ports := new(bus)
	c := New(ports)
	reload(c, program)
	return c, ports
}

// reload starts the program afresh, but leaves the cache as it is.
func reload(c *CPU, program []byte) {
	clear(c.cells[:cellsEnd])
	for vector := range uint32(256) {
		handler := vector * 4
		c.Write(vector*4, []byte{byte(handler), byte(handler >> 8), 0, handlerSegment >> 8})
		c.Write(handlerSegment<<4+handler, []byte{0x0F, 0xFF, byte(vector), 0xCF})
	}
	for n := ES; n <= GS; n++ {
		c.SetSeg(n, programSegment)
	}
	c.IP, c.R, c.FPU = origin, [8]uint32{SP: 0xFFF0}, x87.Unit{}
	c.system, c.shadow = resetSystem(), noShadow
	c.SetFlags(0)
	c.Write(programBase+origin, program)
}
