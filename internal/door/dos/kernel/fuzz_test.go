package kernel

import (
	"bytes"
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/x86"
)

// confined is a node that soon stops, with a file beside its drives that must stay as it is, and unread.
func confined(t *testing.T, program string) *node {
	const secret = "not for DOS to read"
	dir := newFolder(t, map[string]string{"A.TXT": "hello world", "P.EXE": program})
	outside := filepath.Join(dir, "OUTSIDE")
	must(t, os.WriteFile(outside, []byte(secret), 0o600))
	must(t, os.Symlink("../OUTSIDE", filepath.Join(dir, "C", "LINK")))
	n := newNode(t, dir)
	n.host.looks = 60
	t.Cleanup(func() {
		entries, _ := os.ReadDir(dir)
		if text, err := os.ReadFile(outside); string(text) != secret || len(entries) != 3 {
			t.Errorf("beside the drives are %v, and the file has %q (%v)", entries, text, err)
		}
		if bytes.Contains(n.Memory(), []byte(secret)) {
			t.Error("the program read a file outside its drives")
		}
	})
	return n
}

func FuzzLoad(f *testing.F) {
	for _, name := range []string{"GAME.EXE", "HIGH.EXE", "CUT.EXE", "HOOK.COM", "CAT.COM", "UNTIDY.COM", "AGAIN.COM"} {
		f.Add([]byte(programs[name]))
	}
	f.Add(CommandCom())
	f.Add([]byte(assembled("b43c 31c9 ba0a01 cd21 c3") + "..\\OUTSIDE\x00"))
	f.Fuzz(func(t *testing.T, program []byte) {
		_, _ = confined(t, string(program)).Run(`C:\P.EXE`, " /C DIR", nil) // most fail, which is no fault
	})
}

// FuzzCalls takes calls of 16 bytes each: AX, BX, CX, DX, SI, DI, and what is added to DS and ES.
func FuzzCalls(f *testing.F) {
	const open, read = "\x02\x3d" + "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00", "\x00\x3f\x05\x00\x40\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00\x00"
	for _, name := range []string{"LINK", `..\OUTSIDE`, "P.EXE", "\x00A       TXT"} {
		var every []byte
		for function := range byte(0x6d) {
			every = append(every, 0, function, 5, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0)
		}
		f.Add([]byte(open+read), []byte(name))
		f.Add(every[0x0d*16:0x31*16], []byte(name))
		f.Add(every[0x32*16:0x4c*16], []byte(name))
		f.Add(every[0x4d*16:], []byte(name))
	}
	f.Fuzz(func(t *testing.T, calls, memory []byte) {
		n := confined(t, programs["GAME.EXE"])
		n.host.looks = 200
		n.Put(pc.At(data, 0), memory...)
		for ; len(calls) >= 16 && n.Err() == nil; calls = calls[16:] {
			for i, r := range []pc.Register{n.AX, n.BX, n.CX, n.DX, n.SI, n.DI} {
				r.Set(binary.LittleEndian.Uint16(calls[2*i:]))
			}
			n.SetSeg(x86.DS, data+binary.LittleEndian.Uint16(calls[12:]))
			n.SetSeg(x86.ES, data+binary.LittleEndian.Uint16(calls[14:]))
			n.interrupt(0x21)
		}
	})
}

func FuzzParseFCB(f *testing.F) {
	f.Add(" ; c:long*name.t?xt rest", byte(1))
	f.Add("\x81.", byte(14))
	f.Fuzz(func(t *testing.T, text string, options byte) {
		fcb := []byte("\x00OLD     EXT!")
		wild, used, number := parseFCB(fcb, text, options)
		name := string(fcb[1:12])
		if used < 0 || used > len(text) || number > 26 || fcb[12] != '!' ||
			strings.ContainsAny(name, terminators+"*az\x00") || wild && !strings.ContainsAny(text[:used], "*?") {
			t.Errorf("%q gave %q, wild %v, after %d bytes", text, fcb, wild, used)
		}
	})
}
