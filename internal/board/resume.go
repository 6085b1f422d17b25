package board

import (
	"context"
	"errors"
	"runtime/debug"
	"slices"
	"strings"
	"sync"

	"lintel/internal/account"
	"lintel/internal/board/base"
	"lintel/internal/board/gate"
	"lintel/internal/board/launch"
	"lintel/internal/board/runs"
	"lintel/internal/config/manifest"
	"lintel/internal/door/bridge"
)

// game is a run that can pass from one of its player's calls to another.
type game struct {
	run     *runs.Run
	returns chan bridge.Seat
	moving  sync.Mutex // one call at a time takes it

	done   chan struct{} // closed once the two below are set
	result launch.Result
	err    error
}

// resumables are the games in progress.
type resumables struct {
	mu    sync.Mutex
	byRun map[*runs.Run]*game
}

func (rs *resumables) set(r *runs.Run, g *game) {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	if g == nil {
		delete(rs.byRun, r)
	} else {
		rs.byRun[r] = g
	}
}

func (rs *resumables) of(r *runs.Run) *game {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	return rs.byRun[r]
}

// keep has a game played on a goroutine of its own, which a shutdown waits for.
func (b *Board) keep(g *game, play func() (launch.Result, error)) {
	b.resumables.set(g.run, g)
	b.lines.Go(func() {
		defer close(g.done)
		defer b.resumables.set(g.run, nil)
		defer func() {
			if v := recover(); v != nil {
				b.base.Log.Error("a run panicked", "panic", v, "stack", string(debug.Stack()))
				g.err = gate.Unavailable(nil, "%v", base.ErrTrouble)
			}
		}()
		g.result, g.err = play()
	})
}

// ErrMoved is the cause of the refusal with which Play or Resume returns while the game goes on.
var ErrMoved = errors.New("the game has left this call")

// attend waits while a game is on this call.
func (c *Call) attend(ctx context.Context, g *game, vacated <-chan struct{}) (launch.Result, error) {
	b, r := c.board, g.run
	for ending := ctx.Done(); ; ending = nil {
		select {
		case <-g.done:
			return g.result, g.err
		case <-ending:
			if b.runs.LineOf(r) == c.Line {
				r.End(context.Cause(ctx))
			}
		case <-vacated:
			if ctx.Err() != nil && b.runs.LineOf(r) == c.Line {
				r.End(context.Cause(ctx))
			}
			b.runs.Vacate(r, c.Line)
			return launch.Result{}, gate.Unavailable(ErrMoved, "your game of %s has moved to another of your calls", r.Door.DisplayName)
		}
	}
}

// Elsewhere is a game of the caller's that is not on this call.
type Elsewhere struct {
	Door      *manifest.Manifest
	Line      int  // 0 if its line has dropped
	Resumable bool // if not, it can only be ended

	run *runs.Run
}

// Elsewhere lists the caller's other games in a door, or with no slug in any. Those whose line has dropped come first.
func (c *Call) Elsewhere(slug string) (games []Elsewhere) {
	b, a := c.board, c.Account()
	for _, r := range b.runs.Of(a.ID) {
		m, on := b.gate.Current(a, r.Door), b.runs.LineOf(r)
		if m == nil || on == c.Line || slug != "" && !strings.EqualFold(slug, m.Slug) {
			continue
		}
		e := Elsewhere{Door: m.In(a.Language), Resumable: b.resumables.of(r) != nil, run: r}
		if on != nil {
			e.Line = on.Number()
		} else if !e.Resumable {
			continue // it is just ending
		}
		games = append(games, e)
	}
	slices.SortFunc(games, func(x, y Elsewhere) int { return x.Line - y.Line })
	return games
}

// Resume brings a game to this call, and returns as Play does.
func (c *Call) Resume(ctx context.Context, e Elsewhere) (launch.Result, error) {
	b, a := c.board, c.Account()
	g, over := b.resumables.of(e.run), gate.Unavailable(nil, "your game of %s has ended", e.Door.DisplayName)
	if g == nil || a.ID != e.run.Account.ID || !c.Terminal().TTY() || b.gate.Current(a, e.run.Door) == nil {
		return launch.Result{}, over
	}
	c.LeaveQueue()
	c.extras.Refresh(nil)
	defer c.extras.Expire()
	vacated := make(chan struct{})
	if !c.take(g, bridge.Seat{Caller: c.Terminal(), Screen: launch.ScreenFor(c.Terminal(), a, e.run.Door), Vacated: vacated}) {
		return launch.Result{}, over
	}
	b.base.Log.Info("resumed", "door", e.run.Door.Slug, "handle", a.Handle, "line", c.Number())
	b.recheck(c.Line)
	return c.attend(ctx, g, vacated)
}

func (c *Call) take(g *game, seat bridge.Seat) bool {
	g.moving.Lock()
	defer g.moving.Unlock()
	select {
	case g.returns <- seat:
		c.board.runs.Move(g.run, c.Line) // if the run has just ended, attend hears of it
		return true
	case <-g.done:
		return false
	}
}

// End hangs up on a game, and waits until its place in the door is free.
func (c *Call) End(ctx context.Context, e Elsewhere) {
	if e.run.Account.ID != c.LastKnown().ID {
		return
	}
	e.run.Kick("you ended it from another call")
	select {
	case <-e.run.Ended():
	case <-ctx.Done():
	case <-c.Terminal().Done():
	}
}

// recheckHeld ends the waiting games that these accounts may no longer play.
func (b *Board) recheckHeld(accountIDs []int64) {
	for _, r := range b.runs.Held() {
		if !slices.Contains(accountIDs, r.Account.ID) {
			continue
		}
		if a, err := b.base.Store.Account(r.Account.ID); errors.Is(err, account.ErrNotFound) || err == nil && !b.gate.Permits(a, r.Door) {
			r.Kick(noLongerOpen)
		}
	}
}
