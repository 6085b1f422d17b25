package board

import (
	"context"
	"fmt"
	"io"
	"strings"
	"time"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/board/gate"
	"lintel/internal/board/launch"
	"lintel/internal/board/results"
	"lintel/internal/board/runs"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/bridge"
	"lintel/internal/door/dos/trace"
	"lintel/internal/store"
	"lintel/internal/terminal/caller"
)

// Trial is a run of a door by the test caller, whom neither visibility nor a daily allowance holds.
type Trial struct {
	Door     *manifest.Manifest
	Role     account.Role
	Terminal *caller.Caller
}

// Tried is how a trial went.
type Tried struct {
	launch.Result
	Log      string        // the path of its log, which exists if anything was written
	Trace    []trace.Event // what a program on the built-in DOS did
	Reported []string      // in sentences: its scores and events
}

// setupLimit replaces the door's own time limit, which is meant for players.
const setupLimit = 8 * time.Hour

// account is the test caller's, whose number is id.
func (t Trial) account(id int64) account.Account {
	return account.Account{ID: id, Handle: store.TestHandle, Role: t.Role, Status: account.Active, Calls: 1}
}

// onFirstNode is a run that the table of runs does not know.
func (t Trial) onFirstNode(b *Board, id int64, m *manifest.Manifest, limit time.Duration) *runs.Run {
	return &runs.Run{Line: b.lines.Unlisted(t.Terminal), Account: t.account(id), Door: m, Node: 1, Limit: limit}
}

// Try plays a door as the test caller. If the door does not start, the error
// is a *gate.Refusal with the cause.
func (b *Board) Try(ctx context.Context, t Trial) (Tried, error) {
	id, err := b.base.Store.TestCaller()
	if err != nil {
		return Tried{}, fmt.Errorf("cannot give the test caller a number: %w", err)
	}
	a, m := t.account(id), *t.Door
	m.DailyMinutes = 0
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	r, err := b.runs.Enter(b.lines.Unlisted(t.Terminal), a, &m, cancel)
	if err != nil {
		b.launcher.Deny(launch.NewRecord(a, &m, t.Terminal.Size()), err.Error())
		return Tried{}, gate.Unavailable(err, "%s could not start: %v", m.DisplayName, err)
	}
	defer b.runs.Leave(r)
	plan, record, options := b.planTrial(r)
	var reported []string
	plan.Ended = func() { reported = results.Describe(b.base, plan) }
	tried, err := b.runTrial(ctx, t.Terminal, plan, record, options)
	tried.Reported = reported
	return tried, err
}

// SetUp runs a DOS door's set-up program, or a DOS prompt, with
// the door's drives and its screen on the terminal. The door is shut meanwhile;
// waiting is called if callers have to leave first.
func (b *Board) SetUp(ctx context.Context, t Trial, setup door.Setup, waiting func()) (Tried, error) {
	id, err := b.base.Store.TestCaller()
	if err != nil {
		return Tried{}, fmt.Errorf("cannot give the test caller a number: %w", err)
	}
	m := *t.Door
	m.DisplayName, m.OutputEncoding, m.IdleTimeout = "Set-up of "+m.DisplayName, manifest.UTF8, 0
	open, err := b.upkeep.Shut(ctx, t.Door, waiting)
	if err != nil {
		return Tried{}, err
	}
	defer open()
	// The node is held so that a server that starts meanwhile sees a live run.
	release, err := b.nodes.Hold(b.base.Home.NodeLocks(m.ID), 1)
	if err != nil {
		return Tried{}, err
	}
	defer release()
	plan, record, options := b.planTrial(t.onFirstNode(b, id, &m, setupLimit))
	plan.Setup = &setup
	return b.runTrial(ctx, t.Terminal, plan, record, options)
}

// PlanTrial gives the launch that Try would make on the first node. It needs
// no store in o, and writes nothing.
func PlanTrial(o Options, t Trial) (*door.Launch, error) {
	summary, err := store.Inspect(o.Home.Database(), false)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", o.Home.Database(), err)
	}
	b := New(o)
	plan, _, _ := b.planTrial(t.onFirstNode(b, summary.TestCaller, t.Door, t.Door.Timeout.Duration()))
	return plan, nil
}

// Model gives the launch that Try would make on the first node, for a trial
// that has no terminal yet.
func (b *Board) Model(t Trial) (*door.Launch, error) {
	id, err := b.base.Store.TestCaller()
	if err != nil {
		return nil, fmt.Errorf("cannot give the test caller a number: %w", err)
	}
	t.Terminal = caller.New(strings.NewReader(""), io.Discard, caller.Info{})
	defer t.Terminal.HangUp()
	plan, _, _ := b.planTrial(t.onFirstNode(b, id, t.Door, t.Door.Timeout.Duration()))
	return plan, nil
}

// TakeNode keeps a free node of a door from callers until release is called.
func (b *Board) TakeNode(m *manifest.Manifest) (node int, release func(), err error) {
	return b.nodes.Take(b.base.Home.NodeLocks(m.ID), m.MaxNodes)
}

func (b *Board) planTrial(r *runs.Run) (*door.Launch, audit.Record, bridge.Options) {
	terminal := r.Line.Terminal()
	size, screen := terminal.Size(), launch.ScreenFor(terminal, r.Account, r.Door)
	record := launch.NewRecord(r.Account, r.Door, size)
	record.Node = r.Node
	return b.launcher.ForCaller(r, record, screen.DoorSize(size)), record, bridge.Options{Charset: door.Charset(r.Door), Timeout: r.Limit, Screen: screen}
}

func (b *Board) runTrial(ctx context.Context, terminal *caller.Caller, plan *door.Launch, record audit.Record, o bridge.Options) (Tried, error) {
	log := b.launcher.OpenLog(record.Slug, record.SessionID)
	defer log.Close()
	var events []trace.Event
	plan.Log, plan.Traced = log, func(e []trace.Event) { events = e }
	m := plan.Manifest
	if err := b.upkeep.OweCleanup(m, record.Node, func() error { return b.launcher.Run(ctx, terminal, plan, &record, o) }); err != nil {
		return Tried{}, gate.Unavailable(err, "%s could not start: %v", m.DisplayName, err)
	}
	b.upkeep.CleanUp(m, record.Node)
	return Tried{Result: launch.Result{Door: m.DisplayName, Record: record}, Log: b.base.Home.RunLog(record.Slug, record.SessionID), Trace: events}, nil
}
