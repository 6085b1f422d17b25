package gate

import "fmt"

// The exit statuses of a launch that did not happen.
const (
	StatusUnavailable = 126
	StatusNoDoor      = 127
)

// Refusal is a launch that did not happen, in words for the caller.
type Refusal struct {
	Status int
	Text   string
	Cause  error // for the sysop
}

func (r *Refusal) Error() string { return r.Text }

func (r *Refusal) Unwrap() error { return r.Cause }

// NoDoor is the one answer for a door that is unknown and for one that is not visible.
func NoDoor(slug string) *Refusal {
	return &Refusal{Status: StatusNoDoor, Text: fmt.Sprintf("no door named %q", slug)}
}

// Unavailable refuses a door that the caller may open at another time.
func Unavailable(cause error, format string, args ...any) *Refusal {
	return &Refusal{Status: StatusUnavailable, Text: fmt.Sprintf(format, args...), Cause: cause}
}
