//go:build !linux

package proc

import "time"

// Demand is 0: only Linux says how much of a processor a program wants.
func (p *Process) Demand() time.Duration { return 0 }
