package sandbox

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"

	"lintel/internal/door/proc"
)

// MemoryKills counts the processes that the kernel has killed for memory, on the whole machine.
func MemoryKills() int { return killsIn("/proc/vmstat") }

func killsIn(file string) int {
	text, _ := os.ReadFile(file) // where nothing counts them, none are known
	for line := range strings.Lines(string(text)) {
		if count, ok := strings.CutPrefix(line, "oom_kill "); ok {
			n, _ := strconv.Atoi(strings.TrimSpace(count))
			return n
		}
	}
	return 0
}

// outOfMemorySignals are those by which programs end when they are refused memory.
var outOfMemorySignals = []syscall.Signal{syscall.SIGSEGV, syscall.SIGABRT, syscall.SIGBUS}

// MemoryCause says what a want of memory had to do with a run's end, or is empty.
// kills is how far MemoryKills rose during the run. Call it before Close.
func (b *Box) MemoryCause(e proc.Exit, kills int) string {
	var signal syscall.Signal
	if e.Signaled {
		signal = syscall.Signal(e.Status - 128)
	}
	capped := b != nil && b.spec.MemoryMB > 0
	switch {
	case e.Status == 0:
	case capped && b.memoryCgroup && killsIn(filepath.Join(b.cgroup, "memory.events")) > 0:
		return fmt.Sprintf("killed for want of memory, with memory_mb at %d; raise that if the machine has room", b.spec.MemoryMB)
	case signal == syscall.SIGKILL && kills > 0:
		return "SIGKILL, probably for want of memory: the kernel killed a process for that during the run; free some, or raise the service's or container's limit"
	case capped && !b.memoryCgroup && slices.Contains(outOfMemorySignals, signal):
		// An rlimit kills nothing and counts nothing: it only makes a request fail.
		return fmt.Sprintf("%s, perhaps for want of memory, with memory_mb at %d; try a higher one", unix.SignalName(signal), b.spec.MemoryMB)
	}
	return ""
}
