package board

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/board/gate"
	"lintel/internal/board/hooks"
	"lintel/internal/board/launch"
	"lintel/internal/board/lines"
	"lintel/internal/board/results"
	"lintel/internal/board/runs"
	"lintel/internal/board/watch"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/bridge"
	"lintel/internal/door/nodes"
	"lintel/internal/door/remote"
	"lintel/internal/store"
	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/term"
)

// Play runs a door on the caller's terminal until it ends. shown is the sentence
// of watch.Notice that the caller has been shown, if any; unless that is still
// the door's, they are told over its first screen. The error is a *gate.Refusal.
func (c *Call) Play(ctx context.Context, slug, shown string) (launch.Result, error) {
	b, a := c.board, c.Account()
	m := b.gate.Door(a, slug)
	if m == nil {
		c.LeaveQueue()
		return launch.Result{}, c.refuse(a, b.base.Catalog.Find(slug), gate.NoDoor(slug))
	}
	return c.runDoor(ctx, c.Terminal(), a, m, shown)
}

// Act runs an action or settings hook as Play runs a door. Its error is a *gate.Refusal.
func (c *Call) Act(ctx context.Context, h hooks.Hook) (launch.Result, error) {
	a := c.Account()
	m := c.board.hooks.Current(a, h)
	if m == nil || h.Type != manifest.HookAction && h.Type != manifest.HookSettings {
		return launch.Result{}, c.refuse(a, h.Door(), &gate.Refusal{Status: gate.StatusNoDoor, Text: h.Label + " is no longer offered"})
	}
	return c.runDoor(ctx, c.Terminal(), a, unobserved(m, a.Language), "")
}

// unobserved copies a door that is in no list, whose games nobody could find to watch, replay or resume.
func unobserved(m *manifest.Manifest, language string) *manifest.Manifest {
	job := *m.In(language)
	job.Watch, job.Record, job.ResumeSeconds = false, false, 0
	return &job
}

// refuse audits an attempt on a door that exists, and gives the answer back.
func (c *Call) refuse(a account.Account, hidden *manifest.Manifest, answer *gate.Refusal) *gate.Refusal {
	if hidden != nil && a.Role != account.Guest {
		c.board.launcher.Deny(launch.NewRecord(a, hidden, c.Terminal().Size()), "the door is not open to this account")
	}
	return answer
}

// runDoor runs a door that has passed the gate, on the caller's terminal or one that stands for it.
func (c *Call) runDoor(ctx context.Context, terminal *caller.Caller, a account.Account, m *manifest.Manifest, shown string) (launch.Result, error) {
	b := c.board
	c.extras.Refresh(nil)
	defer c.extras.Expire()
	record := launch.NewRecord(a, m, c.Terminal().Size())
	// A game that can be resumed outlasts its call, and attend passes on what ends the call.
	resumable, parent := m.ResumeSeconds > 0 && terminal.TTY(), ctx
	if resumable {
		parent = context.WithoutCancel(ctx)
	}
	running, cancel := context.WithCancelCause(parent)
	r, err := b.runs.Enter(c.Line, a, m, cancel)
	if err != nil {
		cancel(nil)
		b.launcher.Deny(record, err.Error())
		return launch.Result{}, b.explain(m, err)
	}
	o := bridge.Options{Charset: verbatim, Timeout: r.Limit, Notices: r.Notices()}
	if terminal == c.Terminal() {
		o.Screen, o.Charset = launch.ScreenFor(terminal, a, m), door.Charset(m)
	}
	if notice := watch.Notice(m); notice != shown {
		o.Greeting = notice
	}
	if terminal.TTY() {
		o.Greeting = strings.TrimSpace(o.Greeting + " " + c.unreadNotice())
	}
	if !resumable {
		return b.see(running, r, terminal, record, o)
	}
	g, vacated := &game{run: r, returns: make(chan bridge.Seat), done: make(chan struct{})}, make(chan struct{})
	o.Hold, o.Returns, o.Vacated = time.Duration(m.ResumeSeconds)*time.Second, g.returns, vacated
	b.keep(g, func() (launch.Result, error) { return b.see(running, r, terminal, record, o) })
	return c.attend(ctx, g, vacated)
}

// see takes a run that has entered its door through to its end.
func (b *Board) see(ctx context.Context, r *runs.Run, terminal *caller.Caller, record audit.Record, o bridge.Options) (launch.Result, error) {
	m := r.Door
	defer r.End(nil)
	defer b.runs.Leave(r)
	b.recheck(r.Line) // the account may have changed since it was read, and nothing else would notice
	record.Node = r.Node
	log := b.launcher.OpenLog(record.Slug, record.SessionID)
	defer log.Close()
	taps, gameOver := b.games.Begin(r, record)
	defer gameOver()
	o.Taps = taps
	plan := b.launcher.ForCaller(r, record, o.Screen.DoorSize(caller.Size{Cols: record.Width, Rows: record.Height}))
	plan.Log, plan.Ended = log, func() {
		results.Collect(b.base, plan, record.StartedAt)
		b.life.Refresh()
	}
	if err := b.upkeep.OweCleanup(m, r.Node, func() error { return b.launcher.Run(ctx, terminal, plan, &record, o) }); err != nil {
		return launch.Result{}, b.explain(m, err)
	}
	b.upkeep.CleanUpAfter(r)
	return launch.Result{Door: m.In(r.Account.Language).DisplayName, Record: record}, nil
}

// explain gives the caller one plain line on why a door did not start. The sysop gets the cause of a fault.
func (b *Board) explain(m *manifest.Manifest, err error) *gate.Refusal {
	switch name := m.DisplayName; {
	case errors.Is(err, lines.ErrStopping):
		return gate.Unavailable(err, "%s", err)
	case errors.Is(err, runs.ErrPerUser):
		return gate.Unavailable(err, "you are already playing %s on another line", name)
	case errors.Is(err, runs.ErrSpent):
		return gate.Unavailable(err, "your time in %s is used up for today; come back tomorrow", name)
	case errors.Is(err, nodes.ErrFull):
		return gate.Unavailable(err, "%s is full", name)
	case errors.Is(err, nodes.ErrShut):
		return gate.Unavailable(err, "%s is closed for maintenance for a short while", name)
	}
	b.base.Log.Error("a door could not start", "door", m.Slug, "error", err)
	switch {
	case store.DiskFull(err):
		return gate.Unavailable(err, "%s cannot start: the board's disk is full", m.DisplayName)
	case errors.Is(err, remote.ErrNoAnswer):
		return gate.Unavailable(err, "%s is on another machine, which does not answer; try again later", m.DisplayName)
	case errors.Is(err, door.ErrFolderBusy):
		return gate.Unavailable(err, "%s is in use; try again later", m.DisplayName)
	}
	return gate.Unavailable(err, "%s could not start; the sysop has been told why", m.DisplayName)
}

// Queue waits for a node of a door, as runs.Table.Queue describes. It gives 0 for a door that Play will refuse.
func (c *Call) Queue(slug string) (place int) {
	if m := c.board.gate.Door(c.Account(), slug); m != nil {
		return c.board.runs.Queue(c.Line, m)
	}
	return 0
}

// LeaveQueue gives up the caller's place, if they have one.
func (c *Call) LeaveQueue() { c.board.runs.LeaveQueue(c.Line) }

// LeftToday is what remains of the caller's allowance in a door that has daily_minutes.
func (c *Call) LeftToday(m *manifest.Manifest) time.Duration {
	left, err := c.board.runs.LeftToday(c.LastKnown().ID, m)
	_ = c.board.base.ForCaller(err)
	return left
}

// TooNarrow is the sentence for a caller whose terminal is too narrow for a door of theirs, or else empty.
func (c *Call) TooNarrow(slug string) string {
	cols := c.Terminal().Size().Cols
	if cols >= term.BBSCols || !c.Terminal().TTY() {
		return ""
	}
	if m := c.board.gate.Door(c.Account(), slug); m == nil || !door.OnDOSScreen(m) {
		return ""
	}
	return fmt.Sprintf("This door needs %d columns and your terminal has %d. Widen it, or the screens will be garbled.", term.BBSCols, cols)
}
