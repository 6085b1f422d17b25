//go:build oracles

package x86

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/hex"
	"io"
	"iter"
	"testing"
)

// capture is one instruction as a real 286 ran it, from a file in the MOO format.
type capture struct {
	name, hash    string
	code          []byte // it ends with a HLT
	before, after snapshot
	vector        int // of the interrupt that it caused, or -1
}

type snapshot struct {
	registers [14]uint16 // AX, BX, CX, DX, CS, SS, DS, ES, SP, BP, SI, DI, IP, flags
	memory    map[uint32]byte
}

const (
	capturedCS    = 4
	capturedSS    = 5
	capturedSP    = 8
	capturedIP    = 12
	capturedFlags = 13
)

var (
	capturedRegisters = map[int]int{0: AX, 1: BX, 2: CX, 3: DX, 8: SP, 9: BP, 10: SI, 11: DI}
	capturedSegments  = map[int]int{4: CS, 5: SS, 6: DS, 7: ES}
)

// chunks splits data into tags and bodies.
func chunks(data []byte) iter.Seq2[string, []byte] {
	return func(yield func(string, []byte) bool) {
		for len(data) > 0 {
			end := 8 + binary.LittleEndian.Uint32(data[4:])
			if !yield(string(data[:4]), data[8:end]) {
				return
			}
			data = data[end:]
		}
	}
}

func readCaptures(t *testing.T, path string) []capture {
	packed, err := gzip.NewReader(bytes.NewReader(readFile(t, path)))
	must(t, err)
	data, err := io.ReadAll(packed)
	must(t, err)
	var captures []capture
	for tag, body := range chunks(data) {
		if tag == "TEST" {
			captures = append(captures, parseCapture(body[4:]))
		}
	}
	return captures
}

func parseCapture(data []byte) capture {
	k := capture{vector: -1}
	for tag, body := range chunks(data) {
		switch tag {
		case "NAME":
			k.name = string(body[4:])
		case "BYTS":
			k.code = body[4:]
		case "INIT":
			k.before.update(body)
			k.after.update(body)
		case "FINA":
			k.after.update(body)
		case "EXCP":
			k.vector = int(body[0])
		case "HASH":
			k.hash = hex.EncodeToString(body)
		}
	}
	return k
}

func (s *snapshot) update(data []byte) {
	if s.memory == nil {
		s.memory = map[uint32]byte{}
	}
	for tag, body := range chunks(data) {
		switch tag {
		case "REGS":
			present := binary.LittleEndian.Uint16(body)
			for n := range s.registers {
				if present>>n&1 != 0 {
					body = body[2:]
					s.registers[n] = binary.LittleEndian.Uint16(body)
				}
			}
		case "RAM ":
			for body = body[4:]; len(body) > 0; body = body[5:] {
				s.memory[binary.LittleEndian.Uint32(body)] = body[4]
			}
		}
	}
}
