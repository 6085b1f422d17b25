package ftests

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"lintel/internal/testing/harness"
)

// BenchmarkDOSFirstByte runs from starting ssh to the door's greeting.
func BenchmarkDOSFirstByte(b *testing.B) {
	g := newDOSGame(b)
	g.door("game", "FOSSIL.COM")
	ada := g.User("ada", "user")
	ada.Term = "syncterm"
	g.Serve()
	for runs := 1; b.Loop(); runs++ {
		ssh := ada.Command("-tt", "play", "game")
		out, err := ssh.StdoutPipe()
		harness.Must(b, err)
		harness.Must(b, ssh.Start())
		first := make([]byte, 1)
		_, err = out.Read(first)
		b.StopTimer()
		_ = ssh.Process.Kill() // it may have ended
		_ = ssh.Wait()
		if first[0] != 'H' {
			b.Fatalf("the first byte was %q (%v)", first, err)
		}
		g.AwaitAudit(runs)
		b.StartTimer()
	}
}

// BenchmarkDOSWaiting gives DOSBox's share of a core while a door waits for a key.
func BenchmarkDOSWaiting(b *testing.B) {
	for _, program := range []string{"FOSSIL", "UART"} {
		b.Run(program, func(b *testing.B) {
			g := newDOSGame(b)
			g.door("game", program+".COM")
			ada := g.User("ada", "user")
			g.wrapDOSBox("echo $$ >" + g.Dir + "/pid")
			g.Serve()
			callDOS(ada, "game").expect("]")
			pid, err := os.ReadFile(filepath.Join(g.Dir, "pid"))
			harness.Must(b, err)
			before := processorTime(b, strings.TrimSpace(string(pid)))
			for b.Loop() {
				time.Sleep(time.Second)
			}
			used := processorTime(b, strings.TrimSpace(string(pid))) - before
			b.ReportMetric(100*used.Seconds()/b.Elapsed().Seconds(), "%core")
		})
	}
}

func processorTime(b *testing.B, pid string) (total time.Duration) {
	threads, err := filepath.Glob("/proc/" + pid + "/task/*/schedstat")
	if err != nil || threads == nil {
		b.Fatal("the kernel gives no schedstat for process", pid)
	}
	for _, path := range threads {
		stat, err := os.ReadFile(path)
		harness.Must(b, err)
		var used time.Duration
		_, err = fmt.Sscan(string(stat), &used)
		harness.Must(b, err)
		total += used
	}
	return total
}
