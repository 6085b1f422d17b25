package upkeep

import (
	"context"
	"errors"
	"io"
	"strings"
	"time"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/board/launch"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/bridge"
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

// Shut returns once the door is empty and closed to callers. It calls waiting once if that takes a while.
func (k *Keeper) Shut(ctx context.Context, m *manifest.Manifest, waiting func()) (open func(), err error) {
	path := k.base.Home.NodeLocks(m.ID)
	defer func() {
		if err != nil && open != nil {
			open()
		}
	}()
	for began, first := time.Now(), true; ; first = false {
		occupied, err := k.nodes.Occupied(path)
		switch {
		case err != nil || open != nil && !occupied:
			return open, err
		case open == nil && (!occupied || time.Since(began) > politeWait):
			reopen, err := k.nodes.Shut(path)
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

// Maintain runs the maintenance of a door that is shut. What it prints goes to out.
func (k *Keeper) Maintain(ctx context.Context, m *manifest.Manifest, out io.Writer) (launch.Result, error) {
	record := launch.NewRecord(account.Account{Handle: maintenanceHandle}, m, launch.JobSize)
	log := k.launcher.OpenLog(m.Slug, record.SessionID)
	defer log.Close()
	plan := k.launcher.ForJob(m, m.Maintenance.Job, record.SessionID, io.MultiWriter(log, out))
	terminal := caller.New(strings.NewReader(""), plan.Log, caller.Info{})
	defer terminal.HangUp()
	err := k.launcher.Run(ctx, terminal, plan, &record, bridge.Options{Charset: door.Charset(m), Timeout: m.Maintenance.Timeout.Duration()})
	// A run that was cut short by a stop is made up at the next start.
	if ctx.Err() == nil {
		err = errors.Join(err, k.base.Store.SetMaintained(m.ID, record.StartedAt))
	}
	return launch.Result{Door: "Maintenance of " + m.DisplayName, Record: record}, err
}

// runScheduled runs maintenance that has fallen due.
func (k *Keeper) runScheduled(ctx context.Context, m *manifest.Manifest) {
	open, err := k.Shut(ctx, m, func() { k.base.Log.Info("maintenance waits for the door to empty", "door", m.Slug) })
	if err == nil {
		defer open()
		// The wait may have been long: the manifest may differ, or a sysop may have run it.
		if m = k.base.Catalog.Find(m.Slug); m == nil || !scheduled(m) || time.Now().Before(k.nextMaintenance(m)) {
			return
		}
		var result launch.Result
		result, err = k.Maintain(ctx, m, io.Discard)
		if err == nil && (result.Record.Outcome != audit.Exited || result.Status() != 0) {
			err = errors.New(result.Summary())
		}
	}
	if err != nil && ctx.Err() == nil {
		k.base.Log.Error("maintenance failed", "door", m.Slug, "error", err)
	}
}
