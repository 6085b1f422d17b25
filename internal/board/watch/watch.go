// Package watch lets callers see each other's games, live and in recordings.
package watch

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"lintel/internal/audit"
	"lintel/internal/board/base"
	"lintel/internal/board/gate"
	"lintel/internal/board/lines"
	"lintel/internal/board/runs"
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

// Notice tells a player who else may see their game, or is empty if nobody may.
func Notice(m *manifest.Manifest) string {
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

// Games are the runs that may be watched.
type Games struct {
	base  *base.Base
	gate  gate.Gate
	lines *lines.Table

	mu     sync.Mutex
	byDoor map[string][]*Game // by door id, oldest first
}

// NewGames makes an empty list of games.
func NewGames(b *base.Base, g gate.Gate, l *lines.Table) *Games {
	return &Games{base: b, gate: g, lines: l, byDoor: map[string][]*Game{}}
}

// Game is a run whose door had watch when it was launched.
type Game struct {
	Handle string
	Node   int

	run       *runs.Run
	screen    mirror.Screen
	announced map[int64]time.Time // by watcher's account; guarded by the lock of Games
}

// Begin gives the observers that a run's manifest asks for. Call over when the run has ended.
func (g *Games) Begin(r *runs.Run, record audit.Record) (taps []bridge.Tap, over func()) {
	if r.Door.Record {
		taps = append(taps, bridge.Tap{Observer: g.newRecorder(r.Door, record), Backlog: recordBacklog})
	}
	if !r.Door.Watch {
		return taps, func() {}
	}
	id, game := r.Door.ID, &Game{Handle: r.Account.Handle, Node: r.Node, run: r, announced: map[int64]time.Time{}}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.byDoor[id] = append(g.byDoor[id], game)
	return append(taps, bridge.Tap{Observer: &game.screen, Backlog: watchBacklog}), func() {
		game.screen.End(nil)
		g.mu.Lock()
		defer g.mu.Unlock()
		if g.byDoor[id] = slices.DeleteFunc(g.byDoor[id], func(other *Game) bool { return other == game }); len(g.byDoor[id]) == 0 {
			delete(g.byDoor, id)
		}
	}
}

// Watcher is one caller's way to the games.
type Watcher struct {
	games *Games
	line  *lines.Line
}

// Watcher gives a line its way to the games.
func (g *Games) Watcher(l *lines.Line) Watcher { return Watcher{g, l} }

// Notice is the sentence for a door that the caller may open, and otherwise empty.
func (w Watcher) Notice(slug string) string {
	if m := w.games.gate.Door(w.line.Account(), slug); m != nil {
		return Notice(m)
	}
	return ""
}

var errNoWatching = errors.New("that door is not open for you to watch")

// Games lists the runs of a door that the caller may watch, oldest first.
func (w Watcher) Games(slug string) ([]*Game, error) {
	g := w.games
	m := g.gate.Door(w.line.Account(), slug)
	if m == nil || !m.Watch {
		return nil, errNoWatching
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(g.byDoor[m.ID]), func(game *Game) bool { return game.run.Door.Slug != m.Slug }), nil
}

// View is a caller's sight of a game. It has no way to the door, and the
// game does nothing for it, so there is nothing to close.
type View struct {
	Screen  *mirror.Screen
	watcher Watcher
	game    *Game
}

// Watch tells the player, and gives their screen.
func (w Watcher) Watch(game *Game) (*View, error) {
	v := &View{Screen: &game.screen, watcher: w, game: game}
	if err := v.Check(); err != nil {
		return nil, err
	}
	g, a := w.games, w.line.LastKnown()
	g.base.Log.Info("watching", "handle", a.Handle, "door", game.run.Door.Slug, "player", game.Handle)
	g.mu.Lock()
	defer g.mu.Unlock()
	if time.Since(game.announced[a.ID]) >= announceEvery {
		game.announced[a.ID] = time.Now()
		game.run.Notify(fmt.Sprintf("%s is watching.", a.Handle))
	}
	return v, nil
}

// Check fails once the caller may no longer watch. It is to be asked before
// more is shown, and until the game ends it keeps the caller from being idle.
func (v *View) Check() error {
	g, l := v.watcher.games, v.watcher.line
	if m := g.gate.Current(l.Account(), v.game.run.Door); m == nil || !m.Watch {
		return errNoWatching
	}
	if !v.Screen.Ended() {
		g.lines.Touch(l)
	}
	return nil
}
