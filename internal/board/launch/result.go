package launch

import (
	"fmt"
	"time"

	"lintel/internal/audit"
)

// StatusTimeout is what play exits with when a time limit ended the run.
const StatusTimeout = 124

// Result is a finished run.
type Result struct {
	Door   string // its display name
	Record audit.Record
	Stderr []string // the last lines that a package's command wrote there
}

// Status is what play exits with.
func (r Result) Status() int {
	if o := r.Record.Outcome; o == audit.Timeout || o == audit.IdleTimeout {
		return StatusTimeout
	}
	return *r.Record.ExitStatus
}

// Summary says in one line how the run ended.
func (r Result) Summary() string {
	took := Span(r.Record.EndedAt.Sub(r.Record.StartedAt))
	switch r.Record.Outcome {
	case audit.Timeout:
		return fmt.Sprintf("Time is up: %s closed after %s.", r.Door, took)
	case audit.IdleTimeout:
		return fmt.Sprintf("%s closed because you were idle.", r.Door)
	case audit.Crashed:
		return fmt.Sprintf("%s crashed after %s.", r.Door, took)
	case audit.Kicked, audit.Shutdown:
		return fmt.Sprintf("%s closed: %s.", r.Door, r.Record.Detail)
	}
	if status := r.Status(); status != 0 {
		return fmt.Sprintf("%s ended with status %d after %s.", r.Door, status, took)
	}
	return fmt.Sprintf("%s ended after %s.", r.Door, took)
}

// Span writes a length of time as people say it.
func Span(d time.Duration) string {
	switch s := int(d.Round(time.Second).Seconds()); {
	case s < 60:
		return fmt.Sprintf("%d s", s)
	case s < 3600:
		return fmt.Sprintf("%d min", s/60)
	default:
		return fmt.Sprintf("%d h %d min", s/3600, s%3600/60)
	}
}
