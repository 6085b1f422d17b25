package board

import (
	"time"

	"lintel/internal/account"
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
	for _, other := range b.lines.All() {
		who := other.Who
		if who.Status != account.Active {
			continue
		}
		p := Presence{Line: other.Number(), Handle: who.Handle, Location: who.Location, Role: who.Role, Since: other.Since()}
		if r := b.runs.On(other.Line); r != nil {
			if m := b.gate.Current(viewer, r.Door); m != nil {
				p.Door = m.In(viewer.Language).DisplayName
			}
		}
		online = append(online, p)
	}
	return online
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
	accounts, err := c.board.base.Store.LastCallers(n)
	visits := make([]Visit, len(accounts))
	for i, a := range accounts {
		visits[i] = Visit{Handle: a.Handle, Location: a.Location, At: a.LastCall.Local()}
	}
	return visits, c.board.base.ForCaller(err)
}
