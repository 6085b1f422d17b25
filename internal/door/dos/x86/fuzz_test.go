package x86

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

// runInSlices spends the budget at most slice at a time. It goes on after a
// halt or a host call, as a host would.
func runInSlices(c *CPU, budget, slice int) {
	for budget > 0 {
		executed, stop := c.Run(min(budget, slice))
		if stop.Reason == Shutdown {
			return
		}
		budget -= executed
	}
}

// runPlainly uses neither the cache, the fast loop nor strings in bulk.
func runPlainly(c *CPU, budget int) {
	for ; budget > 0 && c.stop.Reason != Shutdown; budget-- {
		c.stop = Stop{}
		c.begin(0)
		c.catchFault(func() {
			c.startIP, c.startSP = c.IP, c.word(SP)
			in := c.unfinished
			if !c.resuming {
				c.decode(&in)
			}
			c.step(&in)
		})
		c.publishRegisters()
	}
	c.stop = Stop{}
}

func same(a, b *CPU) bool { return a.state() == b.state() && a.Watched == b.Watched }

func FuzzRun(f *testing.F) {
	random := rand.NewChaCha8([32]byte{})
	for slice := range byte(30) {
		code := make([]byte, 200)
		_, _ = random.Read(code)
		f.Add(code, slice)
	}
	f.Add([]byte{0xBF, 0x00, 0x01, 0xB1, 0x40, 0xB0, 0x43, 0xF3, 0xAA}, byte(3)) // REP STOSB over itself
	f.Fuzz(func(t *testing.T, code []byte, slice byte) {
		const budget = 2000
		start := func() *CPU {
			c, _ := load(append(bytes.Clone(code), 0xEA, 0x00, 0x01, 0x00, 0x10)) // and round again
			// A handler that skips a byte and goes on, so that a fault is not the end.
			c.Write(handlerSegment<<4, []byte{0x55, 0x89, 0xE5, 0xFF, 0x46, 0x02, 0x5D, 0xCF})
			c.Write(0, bytes.Repeat([]byte{0, 0, 0, handlerSegment >> 8}, 256))
			return c
		}
		plain := start()
		runPlainly(plain, budget)
		for _, slice := range []int{budget, int(slice) + 1} {
			c := start()
			if runInSlices(c, budget, slice); !same(c, plain) || !bytes.Equal(c.Memory(), plain.Memory()) {
				t.Errorf("in slices of %d:\ngot  %X\nwant %X", slice, c.state(), plain.state())
			}
		}
		plain.Spinning(100)
	})
}

// Each opcode runs with values and addresses that lie at the edges.
func TestTheFastLoopAgreesWithTheGeneralWay(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	edges := []uint32{0, 1, 2, 0x10, 0x7F, 0x80, 0xFF, 0x7FFF, 0x8000, 0xFFFD, 0xFFFE, 0xFFFF, 0x80000000, 0xFFFFFFFF}
	value := func() uint32 {
		if random.IntN(2) == 0 {
			return edges[random.IntN(len(edges))]
		}
		return random.Uint32()
	}
	fast, plain := New(new(bus)), New(new(bus))
	_, _ = rand.NewChaCha8([32]byte{}).Read(fast.Memory())
	plain.Write(0, fast.Memory())
	covered := map[form]bool{}
	for _, prefix := range [][]byte{nil, {0x26}, {0x66}, {0x0F}} {
		for opcode := range 256 {
			for range 200 {
				code := append(bytes.Clone(prefix), byte(opcode), byte(random.Uint32()))
				for range 6 {
					code = append(code, byte(value()))
				}
				for n := range fast.R {
					fast.R[n] = value()
				}
				for n := ES; n <= GS; n++ {
					selector := uint16(value())
					fast.SetSeg(n, selector)
					plain.SetSeg(n, selector)
				}
				fast.IP = uint16(value())
				plain.R, plain.IP = fast.R, fast.IP
				flags := uint16(random.Uint32()) &^ Trap
				for _, c := range []*CPU{fast, plain} {
					c.SetFlags(flags)
					c.shadow, c.resuming, c.system = noShadow, false, resetSystem()
					c.Write(c.wrap(c.bases[CS]+uint32(c.IP)), code)
				}
				covered[prime(fast)] = true
				fast.Run(1)
				if runPlainly(plain, 1); !same(fast, plain) {
					t.Fatalf("% X:\ngot  %X\nwant %X", code, fast.state(), plain.state())
				}
			}
			if !bytes.Equal(fast.Memory(), plain.Memory()) {
				t.Fatalf("% X %02X left memory different", prefix, opcode)
			}
		}
	}
	for f := general; f <= returnFar; f++ {
		if !covered[f] {
			t.Errorf("form %d never ran", f)
		}
	}
}

// prime puts the next instruction in the cache, unless decoding it faults.
func prime(c *CPU) (f form) {
	defer func() { _ = recover() }()
	return c.decoded().form
}
