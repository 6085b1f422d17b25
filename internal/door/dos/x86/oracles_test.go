//go:build oracles

package x86

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"lintel/internal/door/dos/x87"
)

func oracleFolder(t *testing.T, variable string) string {
	folder := os.Getenv(variable)
	if folder == "" {
		t.Skipf("set %s to the folder that holds these tests", variable)
	}
	return folder
}

// TestTest386 runs barotto/test386.asm until it leaves real mode.
func TestTest386(t *testing.T) {
	rom := readFile(t, filepath.Join(oracleFolder(t, "LINTEL_TEST386"), "test386.bin"))
	ports := new(bus)
	c := New(ports)
	c.Write(megabyte-uint32(len(rom)), rom)
	c.SetSeg(CS, 0xF000)
	c.IP = 0xFFF0
	_, stop := c.Run(100_000_000)
	var stages []byte
	for write := range slices.Chunk(ports.written, 2) {
		if write[0] == 0x90 { // its port for progress is 190h
			stages = append(stages, write[1])
		}
	}
	if stop.Reason != ProtectedMode || !bytes.Equal(stages, []byte{0, 1, 2, 3, 4, 5, 6, 8}) {
		t.Errorf("stopped with %+v at %04X after the stages % X", stop, c.IP, stages)
	}
}

type emptyBus struct{}

func (emptyBus) In(uint16) byte   { return 0xFF }
func (emptyBus) Out(uint16, byte) {}

type opcodeNotes struct {
	Defined *uint16                `json:"flags-mask"`
	Reg     map[string]opcodeNotes `json:"reg"`
}

// definedFlags takes a file's stem, such as 27 or F6.4.
func definedFlags(opcodes map[string]opcodeNotes, stem string) uint16 {
	opcode, reg, grouped := strings.Cut(stem, ".")
	notes := opcodes[opcode]
	if grouped {
		notes = notes.Reg[reg]
	}
	if notes.Defined == nil {
		return 0xFFFF
	}
	return *notes.Defined
}

// TestCaptured286 runs SingleStepTests/80286.
func TestCaptured286(t *testing.T) {
	folder := oracleFolder(t, "LINTEL_80286")
	revoked := strings.Fields(string(readFile(t, filepath.Join(folder, "revocation_list.txt"))))
	var metadata struct{ Opcodes map[string]opcodeNotes }
	must(t, json.Unmarshal(readFile(t, filepath.Join(folder, "v1_real_mode", "metadata.json")), &metadata))
	files, err := filepath.Glob(filepath.Join(folder, "v1_real_mode", "*.MOO.gz"))
	if err != nil || len(files) == 0 {
		t.Fatalf("%s has no v1_real_mode/*.MOO.gz", folder)
	}
	c := New(emptyBus{})
	c.A20 = true
	same, differing := 0, make([]int, len(differences))
	for _, file := range files {
		stem := strings.TrimSuffix(filepath.Base(file), ".MOO.gz")
		defined, failed := definedFlags(metadata.Opcodes, stem), 0
		for _, k := range readCaptures(t, file) {
			if slices.Contains(revoked, k.hash) {
				continue
			}
			// The first run decodes the instruction, so that the second can take the fast way.
			wrong := cmp.Or(k.check(c, defined), k.check(c, defined))
			if wrong == "" {
				same++
			} else if n := k.explain(c, defined); n >= 0 {
				differing[n]++
			} else if failed++; failed <= 3 {
				t.Errorf("%s: %s (% X, interrupt %d, %s):%s", stem, k.name, k.code, k.vector, k.hash, wrong)
			}
		}
		if failed > 0 {
			t.Errorf("%s: %d failed", stem, failed)
		}
	}
	t.Logf("%d in %d files are as on the 286", same, len(files))
	for n, d := range differences {
		t.Logf("%d differ: %s", differing[n], d.text)
	}
}

// check runs the capture and says what differs.
func (k capture) check(c *CPU, defined uint16) string {
	for at := range k.after.memory {
		c.Write(at, []byte{^k.after.memory[at]})
	}
	for at, value := range k.before.memory {
		c.Write(at, []byte{value})
	}
	for i, n := range capturedRegisters {
		c.R[n] = uint32(k.before.registers[i])
	}
	for i, n := range capturedSegments {
		c.SetSeg(n, k.before.registers[i])
	}
	c.IP, c.FPU = k.before.registers[capturedIP], x87.Unit{}
	c.SetFlags(k.before.registers[capturedFlags] & 0x0FFF)
	c.shadow, c.resuming = noShadow, false
	for range 1000 {
		// Only a REP that is not finished stays where it is.
		if c.Run(1); !k.repeats() || c.IP != k.before.registers[capturedIP] {
			break
		}
	}
	return k.compare(c, defined)
}

func (k capture) compare(c *CPU, defined uint16) (wrong string) {
	got, want := snapshot{}.registers, k.after.registers
	for i, n := range capturedRegisters {
		got[i] = uint16(c.R[n])
	}
	for i, n := range capturedSegments {
		got[i] = c.Seg(n)
	}
	got[capturedIP], got[capturedFlags] = c.IP, c.Flags()&defined
	want[capturedFlags] &= defined
	if k.opcode() != 0xF4 {
		want[capturedIP]-- // the 286 went on to a HLT
	}
	if got != want {
		wrong += fmt.Sprintf("\nfrom %04X\ngot  %04X\nwant %04X", k.before.registers, got, want)
	}
	pushedFlags := uint32(want[capturedSS])<<4 + uint32(want[capturedSP]+4)
	for at, value := range k.after.memory {
		mask := byte(0xFF)
		if k.vector >= 0 && at-pushedFlags < 2 {
			mask = byte(defined >> (8 * (at - pushedFlags)))
		}
		if (c.Memory()[at]^value)&mask != 0 {
			wrong += fmt.Sprintf("\n%06X holds %02X, want %02X", at, c.Memory()[at], value)
		}
	}
	return wrong
}

func (k capture) prefixes() []byte {
	return k.code[:slices.IndexFunc(k.code, func(b byte) bool {
		return !slices.Contains([]byte{0x26, 0x2E, 0x36, 0x3E, 0xF0, 0xF2, 0xF3}, b)
	})]
}

func (k capture) opcode() byte { return k.code[len(k.prefixes())] }

func (k capture) repeats() bool {
	return slices.Contains(k.prefixes(), 0xF2) || slices.Contains(k.prefixes(), 0xF3)
}
