package kernel

import (
	"encoding/hex"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"lintel/internal/door/dos/drive"
	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/x86"
)

var (
	zone    = time.FixedZone("board", -5*3600)
	started = time.Date(1994, 3, 15, 13, 45, 30, 0, zone)
	written = time.Date(1993, 7, 4, 12, 30, 20, 0, zone) // date 1AE4h, time 63CAh
)

// data is the segment that a call's DS and ES begin in, which no test's program reaches.
const data = 0x8000

// fakeHost has a clock that moves only when the machine sleeps or looks at it.
type fakeHost struct {
	now      time.Time
	looks    int // that are left before it stops the machine
	in, out  []byte
	hungUp   bool
	whenIdle func()
}

func (h *fakeHost) Now() time.Time {
	h.now = h.now.Add(10 * time.Microsecond)
	return h.now
}

func (h *fakeHost) Receive(p []byte, wait time.Duration) (int, bool) {
	n := copy(p, h.in)
	if h.in = h.in[n:]; n == 0 && wait > 0 {
		h.now = h.now.Add(wait)
		h.whenIdle()
	}
	return n, n > 0 || !h.hungUp
}

func (h *fakeHost) Send(p []byte) { h.out = append(h.out, p...) }

func (h *fakeHost) Interrupted() bool {
	h.looks--
	return h.looks < 0
}

// node is one machine, with dir's folders C and D as its drives.
type node struct {
	*Kernel
	t    *testing.T
	host *fakeHost
	dir  string
}

func newNode(t *testing.T, dir string) *node {
	drives, err := drive.Mount(map[byte]string{'C': filepath.Join(dir, "C"), 'D': filepath.Join(dir, "D")})
	must(t, err)
	t.Cleanup(drives.Close)
	host := &fakeHost{now: started, looks: 20_000, whenIdle: func() {}}
	return &node{New(pc.New(host, pc.Options{Fossil: true}), drives, true), t, host, dir}
}

// newFolder puts files on drive C.
func newFolder(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	must(t, os.MkdirAll(filepath.Join(dir, "C", "SUB"), 0o700))
	must(t, os.Mkdir(filepath.Join(dir, "D"), 0o700))
	for name, text := range files {
		path := filepath.Join(dir, "C", name)
		must(t, os.WriteFile(path, []byte(text), 0o600))
		must(t, os.Chtimes(path, written, written))
	}
	return dir
}

// interrupt runs INT from code in the machine, and keeps the flags that it gives.
func (n *node) interrupt(vector byte) {
	at, after := pc.Far{Seg: 0x60}, byte(0x90) // nop
	if vector == 0x25 || vector == 0x26 {
		after = 0x5d // pop bp, since these leave the flags on the stack
	}
	n.Put(at.Addr(), 0xcd, vector, after, 0xca, 2, 0) // retf 2
	n.Call(func() { n.Jump(at) })
}

func (n *node) clearRegisters() {
	for _, r := range []pc.Register{n.AX, n.BX, n.CX, n.DX, n.SI, n.DI} {
		r.Set(0)
	}
	n.SetSeg(x86.DS, data)
	n.SetSeg(x86.ES, data)
}

func assembled(text string) string {
	code, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return string(code)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
