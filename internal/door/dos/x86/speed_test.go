package x86

import (
	"syscall"
	"testing"
	"time"
)

// processorTime is steadier than the clock on a busy machine.
func processorTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func measure(b *testing.B, c *CPU) {
	const budget = 100_000
	executed, start := 0, processorTime(b)
	for b.Loop() {
		n, stop := c.Run(budget)
		if stop.Reason != Budget {
			b.Fatalf("stopped with %+v", stop)
		}
		executed += n
	}
	b.ReportMetric(float64(executed)/(processorTime(b)-start).Seconds()/1e6, "MIPS")
}

func BenchmarkMixed(b *testing.B) {
	c, _ := load(assembleFile(b, "testdata/mixed.asm"))
	measure(b, c)
}

// No instruction here but the jump has a fast form.
func BenchmarkGeneral(b *testing.B) {
	c, _ := load(assemble(b, "l: mov eax,[ebx+ecx*4] | shl eax,3 | imul eax,edx | push eax | pop edx | inc esi | jmp l"))
	measure(b, c)
}

func BenchmarkChangingCode(b *testing.B) {
	c, _ := load(assemble(b, "l: inc word [n+1] | n: mov ax,0 | add bx,ax | mov [d],bx | jmp l | d: dw 0"))
	measure(b, c)
}
