package board

import (
	"context"
	"errors"

	"lintel/internal/board/launch"
)

// Stats are a board's figures at one moment. They name no caller.
type Stats struct {
	Members, Guests int // callers online
	Doors           []DoorStats
	InvalidDoors    int // manifests that have errors

	// These count from the start of the process.
	Logins, WrongPasswords int
	Runs                   map[launch.Ending]int
}

// DoorStats are one door's figures.
type DoorStats struct {
	Slug             string
	Playing, Waiting int
}

// Stats gives the figures of this process's callers.
func (b *Board) Stats() (s Stats) {
	s.Logins, s.WrongPasswords, s.Runs = b.lines.Logins(), b.members.WrongPasswords(), b.launcher.Endings()
	for _, r := range b.base.Catalog.Reports() {
		if r.Manifest == nil {
			s.InvalidDoors++
		}
	}
	for _, c := range b.lines.All() {
		if c.Login == 0 {
			s.Guests++
		} else {
			s.Members++
		}
	}
	for _, m := range b.base.Catalog.Doors() {
		s.Doors = append(s.Doors, DoorStats{Slug: m.Slug, Playing: len(b.runs.In(m.ID)), Waiting: b.runs.Waiting(m.ID)})
	}
	return s
}

// Health says what keeps the board from letting a caller play, if anything.
// The cause, which may name a path, goes to the log.
func (b *Board) Health(ctx context.Context) error {
	if b.lines.Stopping() {
		return errors.New("the board is stopping")
	}
	if err := b.base.Store.Ping(ctx); err != nil {
		b.base.Log.Error("the health check cannot read the database", "error", err)
		return errors.New("the database cannot be read")
	}
	if err := b.base.CheckDisk(); err != nil {
		b.base.Log.Error("the health check found too little room", "error", err)
		return errors.New("the disk is full")
	}
	return nil
}
