package proc

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// Demand is how long the living threads of the program and its descendants
// have run or waited for a processor. It is 0 where the system does not say.
func (p *Process) Demand() (total time.Duration) {
	const mostProcesses = 64
	pids := []string{strconv.Itoa(p.pid)}
	for i := 0; i < min(len(pids), mostProcesses); i++ {
		threads, _ := filepath.Glob("/proc/" + pids[i] + "/task/*") // the pattern is valid
		for _, thread := range threads {
			var ran, waited time.Duration
			times, _ := os.ReadFile(thread + "/schedstat") // it may have ended
			_, _ = fmt.Sscan(string(times), &ran, &waited)
			total += ran + waited
			children, _ := os.ReadFile(thread + "/children")
			pids = append(pids, strings.Fields(string(children))...)
		}
	}
	return total
}
