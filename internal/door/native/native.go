// Package native is the contract between Lintel and the doors compiled into it.
package native

import (
	"context"
	"time"

	"lintel/internal/terminal/caller"
)

// A Module plays one run. It returns promptly once ctx is done or the
// terminal has gone, saving first.
type Module func(ctx context.Context, s Session) error

// Session is what a native door is given.
type Session struct {
	// Terminal speaks the manifest's output_encoding; the bridge adapts it to the caller.
	Terminal *caller.Caller
	Handle   string
	Args     []string
	UserDir  string // a lasting folder for this door and caller
	Scores   Scores
}

// Score is a line of a door's score table.
type Score struct {
	Handle string
	Points int64
	Detail string
	At     time.Time
}

// Scores is one door's lasting score table, as one caller uses it.
type Scores interface {
	// Add records a finished game of the caller's.
	Add(points int64, detail string) error
	// Top gives each caller's best game, highest first.
	Top(n int) ([]Score, error)
}
