package board

import (
	"context"
	"fmt"
	"io"
	"time"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/bridge"
	"lintel/internal/store"
	"lintel/internal/terminal/caller"
)

// Trial is a run of a door by the test caller, whom neither visibility nor a daily allowance holds.
type Trial struct {
	Door     *manifest.Manifest
	Role     account.Role
	Terminal *caller.Caller
	Witness  door.Witness // may be nil
	Tap      io.Writer    // may be nil
}

// Tried is how a trial went.
type Tried struct {
	Result
	Log string // the path of its log, which exists if anything was written
}

// setupLimit replaces the door's own time limit, which is meant for players.
const setupLimit = 8 * time.Hour

func (t Trial) cast(b *Board, id int64) (*Call, account.Account) {
	return &Call{board: b, terminal: t.Terminal, since: time.Now()},
		account.Account{ID: id, Handle: store.TestHandle, Role: t.Role, Status: account.Active, Calls: 1}
}

// Try plays a door as the test caller. If the door does not start, the error
// is a *Refusal with the cause.
func (b *Board) Try(ctx context.Context, t Trial) (Tried, error) {
	id, err := b.store.TestCaller()
	if err != nil {
		return Tried{}, fmt.Errorf("cannot give the test caller a number: %w", err)
	}
	c, a := t.cast(b, id)
	m := *t.Door
	m.DailyMinutes = 0
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	r, refusal := c.enter(a, &m, cancel)
	if refusal != nil {
		b.deny(newRecord(a, &m, t.Terminal.Size()), refusal.Cause.Error())
		return Tried{}, unavailable(refusal.Cause, "%s could not start: %v", m.DisplayName, refusal.Cause)
	}
	defer r.leave()
	launch, record, options := r.planTrial()
	launch.Witness, launch.Tap = t.Witness, t.Tap
	return b.hostTrial(ctx, t.Terminal, launch, record, options)
}

// SetUp runs a DOS door's set-up program, or a DOS prompt, with
// the door's drives and its screen on the terminal. The door is shut meanwhile;
// waiting is called if callers have to leave first.
func (b *Board) SetUp(ctx context.Context, t Trial, setup door.Setup, waiting func()) (Tried, error) {
	id, err := b.store.TestCaller()
	if err != nil {
		return Tried{}, fmt.Errorf("cannot give the test caller a number: %w", err)
	}
	m := *t.Door
	m.DisplayName, m.OutputEncoding, m.IdleTimeout = "Set-up of "+m.DisplayName, manifest.UTF8, 0
	open, err := b.shut(ctx, t.Door, waiting)
	if err != nil {
		return Tried{}, err
	}
	defer open()
	// The node is held so that a server that starts meanwhile sees a live run.
	release, err := b.nodes.Hold(b.home.NodeLocks(m.ID), 1)
	if err != nil {
		return Tried{}, err
	}
	defer release()
	c, a := t.cast(b, id)
	launch, record, options := (&run{call: c, account: a, door: &m, node: 1, limit: setupLimit}).planTrial()
	launch.Setup = &setup
	return b.hostTrial(ctx, t.Terminal, launch, record, options)
}

// PlanTrial gives the launch that Try would make on the first node. It needs
// no store in o, and writes nothing.
func PlanTrial(o Options, t Trial) (*door.Launch, error) {
	survey, err := store.Look(o.Home.Database(), false)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", o.Home.Database(), err)
	}
	c, a := t.cast(New(o), survey.TestCaller)
	launch, _, _ := (&run{call: c, account: a, door: t.Door, node: 1, limit: t.Door.Timeout.Duration()}).planTrial()
	return launch, nil
}

func (r *run) planTrial() (*door.Launch, audit.Record, bridge.Options) {
	size := r.call.terminal.Size()
	record := newRecord(r.account, r.door, size)
	record.Node = r.node
	screen := r.call.screenOf(r.account, r.door)
	return r.call.newLaunch(r, record, doorSize(screen, size)), record, bridge.Options{Timeout: r.limit, Screen: screen}
}

func (b *Board) hostTrial(ctx context.Context, terminal *caller.Caller, launch *door.Launch, record audit.Record, o bridge.Options) (Tried, error) {
	log := b.openLog(record)
	defer log.Close()
	launch.Log = log
	name := launch.Manifest.DisplayName
	o.Charset = door.Charset(launch.Manifest)
	if err := b.hostOnNode(ctx, terminal, launch, &record, o); err != nil {
		return Tried{}, unavailable(err, "%s could not start: %v", name, err)
	}
	b.cleanUp(launch.Manifest, record.Node)
	return Tried{Result{Door: name, Record: record}, b.home.RunLog(record.Slug, record.SessionID)}, nil
}

// SandboxOf is the sandbox that a door runs in: its own, the board's default, or nil.
func (b *Board) SandboxOf(m *manifest.Manifest) *manifest.Sandbox { return b.sandboxOf(m) }
