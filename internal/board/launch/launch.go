// Package launch turns a run into a started door: what the door is told, its
// bridge to the caller, its log and its audit record.
package launch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"sync"
	"time"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/board/base"
	"lintel/internal/board/runs"
	"lintel/internal/config/manifest"
	"lintel/internal/config/version"
	"lintel/internal/door"
	"lintel/internal/door/bridge"
	"lintel/internal/door/dropfile"
	"lintel/internal/door/native"
	"lintel/internal/terminal/caller"
)

// Launcher starts a board's doors.
type Launcher struct {
	base    *base.Base
	modules map[string]native.Module
	lintel  string // the running binary
	pacer   *bridge.Pacer

	mu      sync.Mutex
	endings map[Ending]int
}

// New makes a launcher.
func New(b *base.Base, modules map[string]native.Module, lintel string) *Launcher {
	return &Launcher{
		base: b, modules: modules, lintel: lintel, endings: map[Ending]int{},
		pacer: bridge.NewPacer(min(runtime.NumCPU(), runtime.GOMAXPROCS(0))),
	}
}

// ForCaller gives the launch of a run, whose door is told this size.
func (l *Launcher) ForCaller(r *runs.Run, record audit.Record, size caller.Size) *door.Launch {
	a, m, terminal, s := r.Account, r.Door, r.Line.Terminal(), l.base.Settings()
	return &door.Launch{
		Manifest: m, Sandbox: l.SandboxOf(m), Home: l.base.Home, Lintel: l.lintel,
		SessionID: record.SessionID, Role: a.Role,
		Term: terminal.Term(), Charset: terminal.Charset(), Modes: terminal.Modes(), Cell: terminal.Cell(),
		Module: l.modules[m.Module], Scores: l.base.Store.Scores(m.ID, a.ID),
		Call: dropfile.Call{
			BoardName: s.Name, SysopName: s.Sysop, Software: "Lintel " + version.Number,
			Handle: a.Handle, Location: a.Location, Language: strings.ReplaceAll(a.Language, "_", "-"), UserID: a.ID, Calls: a.Calls, DoorsOpened: a.Runs,
			SecurityLevel: a.Role.SecurityLevel(), Sysop: a.Role == account.Sysop, CoSysop: a.Role >= account.Mod,
			Node: r.Node, Cols: size.Cols, Rows: size.Rows, ANSI: terminal.Term() != "dumb",
			TimeLeft: r.Limit, Now: record.StartedAt, LoggedOn: r.Line.Since(), LastCall: r.Line.PreviousCall().Local(),
		},
	}
}

// JobSize is the terminal of a job, which only listens.
var JobSize = caller.Size{Cols: 80, Rows: 24}

// ForJob makes a job a door of its own, with the real one's folders, environment and sandbox.
func (l *Launcher) ForJob(m *manifest.Manifest, j manifest.Job, sessionID string, log io.Writer) *door.Launch {
	job := m.ForJob(j)
	if job.Runtime.InServer() {
		job.Runtime, job.WorkingDir = manifest.RuntimeExternal, l.base.Home.DataDir(m.ID)
	}
	return &door.Launch{
		Manifest: job, Sandbox: l.SandboxOf(job), Home: l.base.Home, Lintel: l.lintel, SessionID: sessionID,
		Term: "dumb", Log: log, Call: dropfile.Call{Cols: JobSize.Cols, Rows: JobSize.Rows},
	}
}

// SandboxOf is the sandbox that a door runs in: its own, the board's default, or nil.
func (l *Launcher) SandboxOf(m *manifest.Manifest) *manifest.Sandbox {
	// A native or remote door is part of the server, which no sandbox can hold.
	if m.Sandbox == nil && !m.Runtime.InServer() {
		return l.base.Settings().DefaultSandbox
	}
	return m.Sandbox
}

// Run runs a launch on a terminal, and fails only if the door did not start. The
// record is stored first, so that no run goes unrecorded, and again when all is cleared.
func (l *Launcher) Run(ctx context.Context, terminal *caller.Caller, plan *door.Launch, record *audit.Record, o bridge.Options) error {
	m, log := plan.Manifest, l.base.Log
	record.Env = redact(m, plan.Env())
	if err := l.base.Store.AddRun(record); err != nil {
		return fmt.Errorf("cannot store the audit record: %w", err)
	}
	record.Outcome = audit.Crashed // if a panic keeps it from being set
	defer l.closeRecord(record)

	started, err := door.Start(plan)
	if err != nil {
		record.Outcome, record.Detail = audit.FailedToStart, err.Error()
		fmt.Fprintln(plan.Log, "lintel: cannot start:", err)
		return err
	}
	if record.Warning = started.Warning; record.Warning != "" {
		log.Warn(record.Warning, "door", m.Slug)
	}
	o.Pacer = l.pacer
	o.Idle, o.IdleCountsOutput = m.IdleTimeout.Duration(), m.IdleCounts == manifest.CountAny
	end := bridge.Run(ctx, terminal, started, o)
	if end.Stack != nil {
		log.Error("a run panicked", "door", m.Slug, "panic", end.Cause, "stack", string(end.Stack))
	}
	record.Outcome, record.ExitStatus, record.Detail = end.Outcome, &end.Status, end.Cause
	if plan.Ended != nil {
		plan.Ended()
	}
	if err := started.Clear(); err != nil {
		log.Error("cannot clear a door's dropfiles", "door", m.Slug, "error", err)
	}
	return nil
}

// RunUnrecorded runs a launch with no input, and sends its output to out in
// UTF-8. It is no door opened, so it leaves no audit record. Any end but status 0 is an error.
func (l *Launcher) RunUnrecorded(ctx context.Context, plan *door.Launch, out io.Writer, timeout time.Duration) error {
	started, err := door.Start(plan)
	if err != nil {
		return err
	}
	terminal := caller.New(strings.NewReader(""), out, caller.Info{})
	defer terminal.HangUp()
	end := bridge.Run(ctx, terminal, started, bridge.Options{Charset: door.Charset(plan.Manifest), Timeout: timeout, Pacer: l.pacer})
	if end.Outcome != audit.Exited || end.Status != 0 {
		err = fmt.Errorf("%s with status %d", end.Outcome, end.Status)
	}
	return errors.Join(err, started.Clear())
}
