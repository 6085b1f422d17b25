package board

import (
	"slices"
	"time"

	"lintel/internal/account"
	"lintel/internal/board/life"
	"lintel/internal/board/words"
	"lintel/internal/store"
)

// Glance is the board's life as one caller may see it. Its lists have the newest first.
type Glance struct {
	Online  []Presence // only Handle and Door are set
	Callers int
	Recent  []Visit
	Results []Result
	Wall    []store.Post
	News    bool        // there is some that the caller has not been shown
	Inbox   store.Inbox // empty for a member
}

// Result is a score or an event in a door that the viewer may open.
type Result struct {
	store.Result
	Door string
}

// Voice is how the caller writes and reads words.
func (c *Call) Voice() words.Voice {
	b := c.board
	return words.Voice{Base: b.base, Lines: b.lines, Runs: b.runs, Line: c.Line, Changed: b.life.Refresh}
}

// Glance is empty for anyone but a member. doors is what Doors has just given.
func (c *Call) Glance(doors []Listing) (g Glance) {
	viewer := c.LastKnown()
	if viewer.Status != account.Active {
		return g
	}
	name := func(id string) string {
		if i := slices.IndexFunc(doors, func(l Listing) bool { return l.Door.ID == id }); i >= 0 {
			return doors[i].Door.DisplayName
		}
		return ""
	}
	now, ignored := c.board.life.Now(), c.Voice().Ignored()
	g = Glance{Callers: now.Callers, Wall: words.Heard(now.Wall, ignored), News: now.LatestNews > viewer.NewsSeen}
	for _, on := range now.Online {
		if g.Online = append(g.Online, Presence{Handle: on.Handle}); on.Door != nil {
			g.Online[len(g.Online)-1].Door = name(on.Door.ID)
		}
	}
	for _, a := range now.Recent {
		g.Recent = append(g.Recent, Visit{Handle: a.Handle, Location: a.Location, At: a.LastCall})
	}
	for _, r := range now.Results {
		if len(g.Results) == life.Shown {
			break
		} else if door := name(r.DoorID); door != "" {
			g.Results = append(g.Results, Result{r, door})
		}
	}
	if viewer.Role >= account.Mod {
		g.Inbox = now.Inbox
	}
	return g
}

// Played lists the ids of the doors that the caller has played, the latest first.
func (c *Call) Played() []string {
	ids, err := c.board.base.Store.DoorsPlayed(c.LastKnown().ID)
	_ = c.board.base.ForCaller(err) // the list then has its usual order
	return ids
}

// unreadNotice is for a caller who goes straight into a door with messages waiting.
func (c *Call) unreadNotice() string {
	unread := c.Voice().Unread(store.Message)
	if len(unread) == 0 || time.Since(c.Since()) > time.Minute {
		return ""
	}
	return unread[0].From + " says: " + unread[0].Text
}
