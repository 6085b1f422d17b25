package bridge

import (
	"testing"
	"testing/synctest"
	"time"
)

// typeAway has n runs each press five keys a second until the test ends.
func typeAway(t *testing.T, p *Pacer, n int) {
	for i := range n {
		go func() {
			run := &pace{pacer: p}
			for wait := time.Duration(i) * 200 * time.Millisecond / time.Duration(n); ; wait = 200 * time.Millisecond {
				select {
				case <-time.After(wait):
					run.key()
				case <-t.Context().Done():
					return
				}
			}
		}()
	}
	time.Sleep(time.Second)
}

func timeToPrint(p *Pacer, bytes int) time.Duration {
	run, block, began := &pace{pacer: p}, make([]byte, 4096), time.Now()
	for range bytes / len(block) {
		_, _ = run.Write(block)
	}
	return time.Since(began)
}

func TestOnlyFloodsArePacedAndOnlyInACrowd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		quiet, crowded := NewPacer(1), NewPacer(1)
		typeAway(t, quiet, 30)
		typeAway(t, crowded, 500)
		if took := timeToPrint(quiet, 100<<20); took != 0 {
			t.Errorf("a flood among few callers was held for %v", took)
		}
		if took := timeToPrint(crowded, freeBurst); took != 0 {
			t.Errorf("a screenful in a crowd was held for %v", took)
		}
		if took := timeToPrint(crowded, freeBurst+2*leastBytes); took < time.Second || took > 2*time.Second {
			t.Errorf("a flood in a crowd took %v, want nearly 2s", took)
		}
	})
}

func TestOneCallerCannotPaceTheOthers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := NewPacer(1)
		masher := &pace{pacer: p}
		for range 10000 {
			masher.key()
			time.Sleep(100 * time.Microsecond)
		}
		if took := timeToPrint(p, 100<<20); took != 0 {
			t.Errorf("a flood was held for %v", took)
		}
	})
}
