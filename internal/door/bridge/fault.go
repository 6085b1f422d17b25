package bridge

import (
	"fmt"
	"runtime/debug"

	"lintel/internal/audit"
)

// faults turns a panic on any of a run's goroutines into the end of that run alone.
type faults chan Ending

// contain runs f and reports whether it returned.
func (fs faults) contain(f func()) (returned bool) {
	defer func() {
		if v := recover(); v != nil {
			select {
			case fs <- Ending{Outcome: audit.Crashed, Cause: fmt.Sprint("panic: ", v), Stack: debug.Stack()}:
			default: // the first one ends the run
			}
		}
	}()
	f()
	return true
}
