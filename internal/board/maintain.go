package board

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/bridge"
	"lintel/internal/door/dropfile"
	"lintel/internal/door/nodes"
	"lintel/internal/terminal/caller"
)

const (
	// maintenanceHandle stands for the caller in the audit trail. No account can have it.
	maintenanceHandle = "(maintenance)"
	// Maintenance waits this long for a door to empty by itself. Then it keeps
	// new callers out, so that a door that is always busy is still kept.
	politeWait = 15 * time.Minute
	emptyPoll  = 250 * time.Millisecond
)

// Maintain runs a door's maintenance as soon as nobody is in it. What the
// command prints goes to out, after a line on the wait if there is one.
func (s Staff) Maintain(ctx context.Context, slug string, out io.Writer) (Result, error) {
	b := s.board
	if _, err := s.require(account.Sysop); err != nil {
		return Result{}, err
	}
	m := b.catalog.Find(slug)
	switch {
	case m == nil:
		return Result{}, fmt.Errorf("no valid door has the slug %q; `lintel door check` lists the invalid ones", slug)
	case m.Maintenance == nil:
		return Result{}, fmt.Errorf(`%s has no "maintenance"; add one to %s`, m.Slug, m.File)
	}
	open, err := b.shut(ctx, m, func() { fmt.Fprintf(out, "Waiting until nobody is in %s.\n", m.DisplayName) })
	if err != nil {
		return Result{}, err
	}
	defer open()
	s.Note("maintain", m.Slug, "")
	return b.maintain(ctx, m, out)
}

// shut returns once the door is empty and closed to callers. It calls waiting once if that takes a while.
func (b *Board) shut(ctx context.Context, m *manifest.Manifest, waiting func()) (open func(), err error) {
	path := b.home.NodeLocks(m.ID)
	defer func() {
		if err != nil && open != nil {
			open()
		}
	}()
	for began, first := time.Now(), true; ; first = false {
		occupied, err := b.nodes.Occupied(path)
		switch {
		case err != nil || open != nil && !occupied:
			return open, err
		case open == nil && (!occupied || time.Since(began) > politeWait):
			reopen, err := b.nodes.Shut(path)
			if err == nil {
				open = reopen
				continue // someone may have come in meanwhile
			} else if !errors.Is(err, nodes.ErrShut) {
				return nil, err
			}
		}
		if first {
			waiting()
		}
		select {
		case <-ctx.Done():
			return open, context.Cause(ctx)
		case <-time.After(emptyPoll):
		}
	}
}

// jobSize is the terminal of a job, which only listens.
var jobSize = caller.Size{Cols: 80, Rows: 24}

// jobLaunch makes a job a door of its own, with the real one's folders, environment and sandbox.
func (b *Board) jobLaunch(m *manifest.Manifest, j manifest.Job, sessionID string, log io.Writer) *door.Launch {
	job := *m
	job.Command, job.Args = j.Command, j.Args
	job.PTY, job.IO, job.Dropfiles, job.IdleTimeout = false, manifest.Stdio, nil, 0
	if job.Runtime == manifest.RuntimeNative {
		job.Runtime, job.WorkingDir = manifest.RuntimeExternal, b.home.DataDir(m.ID)
	}
	return &door.Launch{
		Manifest: &job, Sandbox: b.sandboxOf(&job), Home: b.home, Lintel: b.lintel, SessionID: sessionID,
		Term: "dumb", Log: log, Call: dropfile.Call{Cols: jobSize.Cols, Rows: jobSize.Rows},
	}
}

func (b *Board) maintain(ctx context.Context, m *manifest.Manifest, out io.Writer) (Result, error) {
	record := newRecord(account.Account{Handle: maintenanceHandle}, m, jobSize)
	log := b.openLog(record)
	defer log.Close()
	launch := b.jobLaunch(m, m.Maintenance.Job, record.SessionID, io.MultiWriter(log, out))
	terminal := caller.New(strings.NewReader(""), launch.Log, caller.Info{})
	defer terminal.HangUp()
	err := b.host(ctx, terminal, launch, &record, bridge.Options{Charset: door.Charset(m), Timeout: m.Maintenance.Timeout.Duration()})
	// A run that was cut short by a stop is made up at the next start.
	if ctx.Err() == nil {
		err = errors.Join(err, b.store.SetMaintained(m.ID, record.StartedAt))
	}
	return Result{Door: "Maintenance of " + m.DisplayName, Record: record}, err
}

// keepWorld is a scheduled run.
func (b *Board) keepWorld(ctx context.Context, m *manifest.Manifest) {
	open, err := b.shut(ctx, m, func() { b.log.Info("maintenance waits for the door to empty", "door", m.Slug) })
	if err == nil {
		defer open()
		// The wait may have been long: the manifest may differ, or a sysop may have run it.
		if m = b.catalog.Find(m.Slug); m == nil || !scheduled(m) || time.Now().Before(b.nextMaintenance(m)) {
			return
		}
		var result Result
		result, err = b.maintain(ctx, m, io.Discard)
		if err == nil && (result.Record.Outcome != audit.Exited || result.Status() != 0) {
			err = errors.New(result.Summary())
		}
	}
	if err != nil && ctx.Err() == nil {
		b.log.Error("maintenance failed", "door", m.Slug, "error", err)
	}
}
