package board

import (
	"context"
	"errors"
	"fmt"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/config/manifest"
	"lintel/internal/config/version"
	"lintel/internal/door"
	"lintel/internal/door/bridge"
	"lintel/internal/door/dos"
	"lintel/internal/door/dropfile"
	"lintel/internal/terminal/caller"
)

// offered is the one rule for every sight of a door and every way into it.
func offered(a account.Account, m *manifest.Manifest) bool {
	if m.DOS != nil && m.DOS.Optional {
		if _, err := dos.Find(); err != nil {
			return false
		}
	}
	return m.Listed() && a.MayOpen(m)
}

// gate gives the door that a may open under this slug, from the current catalog, or nil.
func (b *Board) gate(a account.Account, slug string) *manifest.Manifest {
	if m := b.catalog.Find(slug); m != nil && offered(a, m) {
		return m
	}
	return nil
}

// Play runs a door on the caller's terminal until it ends. Its error is a *Refusal.
func (c *Call) Play(ctx context.Context, slug string) (Result, error) {
	return c.PlayTold(ctx, slug, "")
}

// PlayTold is Play for a caller who has been shown a sentence from Observed.
// Unless that is still the door's, they are told over its first screen.
func (c *Call) PlayTold(ctx context.Context, slug, told string) (Result, error) {
	b, a := c.board, c.Account()
	m := b.gate(a, slug)
	if m == nil {
		c.LeaveQueue()
		return Result{}, c.refuse(a, b.catalog.Find(slug), noDoor(slug))
	}
	return c.attend(ctx, c.terminal, a, m, told)
}

// refuse audits an attempt on a door that exists, and gives the answer back.
func (c *Call) refuse(a account.Account, hidden *manifest.Manifest, answer *Refusal) *Refusal {
	if hidden != nil && a.Role != account.Guest {
		c.board.deny(newRecord(a, hidden, c.terminal.Size()), "the door is not open to this account")
	}
	return answer
}

// attend runs a door that has passed its gate, on the caller's terminal or a line that stands for it.
func (c *Call) attend(ctx context.Context, line *caller.Caller, a account.Account, m *manifest.Manifest, told string) (Result, error) {
	b := c.board
	c.Refresh(nil)
	defer c.glances.expire()
	record := newRecord(a, m, c.terminal.Size())
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	r, refusal := c.enter(a, m, cancel)
	if refusal != nil {
		b.deny(record, refusal.Cause.Error())
		return Result{}, refusal
	}
	defer r.leave()
	c.review() // the account may have changed since it was read, and nothing else would notice
	record.Node = r.node
	log := b.openLog(record)
	defer log.Close()
	screen, charset := bridge.Screen{}, verbatim
	if line == c.terminal {
		screen, charset = c.screenOf(a, m), door.Charset(m)
	}
	launch := c.newLaunch(r, record, doorSize(screen, caller.Size{Cols: record.Width, Rows: record.Height}))
	launch.Log = log
	o := bridge.Options{Charset: charset, Timeout: r.limit, Notices: r.notices, Screen: screen, Taps: b.taps(r, record)}
	if Observed(m) != told {
		o.Greeting = Observed(m)
	}
	if err := b.hostOnNode(ctx, line, launch, &record, o); err != nil {
		return Result{}, b.cannotStart(m, err)
	}
	r.cleanUp()
	return Result{Door: localized(m, a.Language).DisplayName, Record: record}, nil
}

// cannotStart gives the sysop the cause and the caller one plain line.
func (b *Board) cannotStart(m *manifest.Manifest, err error) *Refusal {
	b.log.Error("a door could not start", "door", m.Slug, "error", err)
	if diskFull(err) {
		return unavailable(err, "%s cannot start: the board's disk is full", m.DisplayName)
	}
	if errors.Is(err, door.ErrFolderBusy) {
		return unavailable(err, "%s is in use; try again later", m.DisplayName)
	}
	return unavailable(err, "%s could not start; the sysop has been told why", m.DisplayName)
}

// host runs a launch on a terminal, and fails only if the door did not start. The
// record is stored first, so that no run goes unrecorded, and again when all is cleared.
func (b *Board) host(ctx context.Context, terminal *caller.Caller, launch *door.Launch, record *audit.Record, o bridge.Options) error {
	m := launch.Manifest
	record.Env = redact(m, launch.Env())
	if err := b.store.AddRun(record); err != nil {
		return fmt.Errorf("cannot store the audit record: %w", err)
	}
	record.Outcome = audit.Crashed // if a panic keeps it from being set
	defer b.closeRecord(record)

	started, err := door.Start(launch)
	if err != nil {
		record.Outcome, record.Detail = audit.FailedToStart, err.Error()
		fmt.Fprintln(launch.Log, "lintel: cannot start:", err)
		return err
	}
	if record.Warning = started.Warning; record.Warning != "" {
		b.log.Warn(record.Warning, "door", m.Slug)
	}
	o.Pacer = b.pacer
	o.Idle, o.IdleCountsOutput = m.IdleTimeout.Duration(), m.IdleCounts == manifest.CountAny
	end := bridge.Run(ctx, terminal, started, o)
	if end.Stack != nil {
		b.log.Error("a run panicked", "door", m.Slug, "panic", end.Cause, "stack", string(end.Stack))
	}
	record.Outcome, record.ExitStatus, record.Detail = end.Outcome, &end.Status, end.Cause
	if err := started.Clear(); err != nil {
		b.log.Error("cannot clear a door's dropfiles", "door", m.Slug, "error", err)
	}
	return nil
}

func (c *Call) newLaunch(r *run, record audit.Record, size caller.Size) *door.Launch {
	b, a, m := c.board, r.account, r.door
	s := b.Settings()
	return &door.Launch{
		Manifest: m, Sandbox: b.sandboxOf(m), Home: b.home, Lintel: b.lintel,
		SessionID: record.SessionID, Role: a.Role,
		Term: c.terminal.Term(), Charset: c.terminal.Charset(), Modes: c.terminal.Modes(), Cell: c.terminal.Cell(),
		Module: b.modules[m.Module], Scores: b.store.Scores(m.ID, a.ID),
		Call: dropfile.Call{
			BoardName: s.Name, SysopName: s.Sysop, Software: "Lintel " + version.Number,
			Handle: a.Handle, Location: a.Location, UserID: a.ID, Calls: a.Calls, DoorsOpened: a.Runs,
			SecurityLevel: a.Role.SecurityLevel(), Sysop: a.Role == account.Sysop, CoSysop: a.Role >= account.Mod,
			Node: r.node, Cols: size.Cols, Rows: size.Rows, ANSI: c.terminal.Term() != "dumb",
			TimeLeft: r.limit, Now: record.StartedAt, LoggedOn: c.since, LastCall: c.previous.Local(),
		},
	}
}

func (b *Board) sandboxOf(m *manifest.Manifest) *manifest.Sandbox {
	// A native door is part of the server, which no sandbox can hold.
	if m.Sandbox == nil && m.Runtime != manifest.RuntimeNative {
		return b.Settings().DefaultSandbox
	}
	return m.Sandbox
}
