package board

import (
	"errors"
	"fmt"
	"time"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/config/manifest"
	"lintel/internal/door/bridge"
	"lintel/internal/terminal/mirror"
)

const (
	// How much of a door's output may wait for the emulator, and for the disk.
	watchBacklog  = 256 << 10
	recordBacklog = 4 << 20
	// A watcher who comes and goes cannot cover the player's screen with notices.
	announceEvery = time.Minute
)

// Observed tells a player who else may see their game, or is empty if nobody may.
func Observed(m *manifest.Manifest) string {
	switch {
	case m.Watch && m.Record:
		return "Other callers can watch this game, and it is recorded for them to replay."
	case m.Watch:
		return "Other callers can watch this game."
	case m.Record:
		return "This game is recorded, and other callers can replay it."
	}
	return ""
}

// Observed is the sentence for a door that the caller may open, and otherwise empty.
func (c *Call) Observed(slug string) string {
	if m := c.board.gate(c.Account(), slug); m != nil {
		return Observed(m)
	}
	return ""
}

// audience is what a run has that may be watched.
type audience struct {
	screen    mirror.Screen
	announced map[int64]time.Time // by account; guarded by the board's lock
}

// taps gives the observers that a run's manifest asks for.
func (b *Board) taps(r *run, record audit.Record) (taps []bridge.Tap) {
	if r.audience != nil {
		taps = append(taps, bridge.Tap{Observer: &r.audience.screen, Backlog: watchBacklog})
	}
	if r.door.Record {
		taps = append(taps, bridge.Tap{Observer: b.newRecorder(r.door, record), Backlog: recordBacklog})
	}
	return taps
}

// Game is a run that can be watched.
type Game struct {
	Handle string
	Node   int
	run    *run
}

var errNoWatching = errors.New("that door is not open for you to watch")

func (b *Board) mayWatch(a account.Account, r *run) bool {
	m := b.gate(a, r.door.Slug)
	return m != nil && m.ID == r.door.ID && m.Watch && r.audience != nil
}

// Games lists the runs of a door that the caller may watch, oldest first.
func (c *Call) Games(slug string) (games []Game, err error) {
	b, a := c.board, c.Account()
	m := b.gate(a, slug)
	if m == nil || !m.Watch {
		return nil, errNoWatching
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, r := range b.runs[m.ID] {
		if b.mayWatch(a, r) {
			games = append(games, Game{r.account.Handle, r.node, r})
		}
	}
	return games, nil
}

// Watching is a caller's sight of a game. It has no way to the door, and the
// game does nothing for it, so there is nothing to close.
type Watching struct {
	Screen *mirror.Screen
	call   *Call
	run    *run
}

// Watch tells the player, and gives their screen.
func (c *Call) Watch(g Game) (*Watching, error) {
	w := &Watching{call: c, run: g.run}
	if err := w.Check(); err != nil {
		return nil, err
	}
	b, a, audience := c.board, c.Account(), g.run.audience
	w.Screen = &audience.screen
	b.log.Info("watching", "handle", a.Handle, "door", g.run.door.Slug, "player", g.Handle)
	b.mu.Lock()
	defer b.mu.Unlock()
	if time.Since(audience.announced[a.ID]) >= announceEvery {
		audience.announced[a.ID] = time.Now()
		g.run.notify(fmt.Sprintf("%s is watching.", a.Handle))
	}
	return w, nil
}

// Check fails once the caller may no longer watch. It is to be asked before
// more is shown, and until the game ends it keeps the caller from being idle.
func (w *Watching) Check() error {
	if !w.call.board.mayWatch(w.call.Account(), w.run) {
		return errNoWatching
	}
	if !w.run.audience.screen.Ended() {
		w.call.keepBusy()
	}
	return nil
}

func (c *Call) keepBusy() {
	c.board.mu.Lock()
	defer c.board.mu.Unlock()
	c.busyUntil = time.Now()
}
