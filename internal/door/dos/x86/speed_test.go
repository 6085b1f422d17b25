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
