package board

import (
	"cmp"
	"slices"
	"time"

	"lintel/internal/account"
	"lintel/internal/config/manifest"
)

// Presence is a logged-in caller as another sees them.
type Presence struct {
	Line     int          `json:"line"`
	Handle   string       `json:"handle"`
	Location string       `json:"location"`
	Role     account.Role `json:"role"`
	// Door is empty for the lobby, and for a door that the viewer may not open.
	Door  string    `json:"door"`
	Since time.Time `json:"since"`
}

// Online lists the active accounts that are connected, by line.
func (c *Call) Online() []Presence {
	viewer, err := c.Member()
	if err != nil {
		return nil
	}
	b := c.board
	var online []Presence
	b.mu.Lock()
	for _, other := range b.calls {
		if other.who.Status != account.Active {
			continue
		}
		p := Presence{Line: other.line, Handle: other.who.Handle, Location: other.who.Location, Role: other.who.Role, Since: other.since}
		if m := b.doorSeenBy(viewer, other.run); m != nil {
			p.Door = localized(m, viewer.Language).DisplayName
		}
		online = append(online, p)
	}
	b.mu.Unlock()
	slices.SortFunc(online, func(x, y Presence) int { return cmp.Compare(x.Line, y.Line) })
	return online
}

// doorSeenBy gives the door that a run is in, if there is a run and the viewer may open its door.
func (b *Board) doorSeenBy(viewer account.Account, r *run) *manifest.Manifest {
	if r == nil {
		return nil
	}
	// The slug may have passed to another door since the run began.
	if m := b.gate(viewer, r.door.Slug); m != nil && m.ID == r.door.ID {
		return m
	}
	return nil
}

// Visit is an account's latest call.
type Visit struct {
	Handle, Location string
	At               time.Time
}

// LastCallers lists the n accounts that called last, newest first.
func (c *Call) LastCallers(n int) ([]Visit, error) {
	if _, err := c.Member(); err != nil {
		return nil, err
	}
	accounts, err := c.board.store.LastCallers(n)
	visits := make([]Visit, len(accounts))
	for i, a := range accounts {
		visits[i] = Visit{Handle: a.Handle, Location: a.Location, At: a.LastCall.Local()}
	}
	return visits, c.board.forCaller(err)
}
