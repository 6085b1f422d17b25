package upkeep

import (
	"context"
	"errors"
	"time"

	"lintel/internal/board/base"
	"lintel/internal/config/settings"
	"lintel/internal/files/home"
	"lintel/internal/files/prune"
	"lintel/internal/store"
)

const (
	housekeepPoll = time.Second
	// An idle board has only age to look at.
	idlePruning = time.Hour
	// A pass is followed by a rest this many times as long, up to longestRest, so
	// that a busy board with many files spends a small share of a core on them.
	restPerPass = 20
	longestRest = 30 * time.Second
)

// Housekeep stores the audit records that had to wait, and applies the
// retention settings, until ctx is done. While nothing happens it touches no file.
func (k *Keeper) Housekeep(ctx context.Context) {
	var (
		applied   settings.Retention
		writes    int64
		last      time.Time
		rest      time.Duration
		complaint string
	)
	tick := time.NewTicker(housekeepPoll)
	defer tick.Stop()
	for {
		k.storeLate()
		keep, now, since := k.base.Settings().Retention, k.base.Store.RunWrites(), time.Since(last)
		// What failed for want of space is tried again, as a write may never come.
		if keep != applied || since >= idlePruning || (now != writes || complaint != "") && since >= rest {
			began := time.Now()
			err := errors.Join(k.pruneLogs(ctx, keep), k.pruneRecordings(ctx, keep), k.pruneAudit(ctx, keep),
				k.base.Store.PrunePosts(daysAgo(keep.MessageDays)), k.base.Store.TrimJournal())
			applied, writes, last = keep, now, time.Now()
			rest = min(restPerPass*last.Sub(began), longestRest)
			if err == nil {
				complaint = ""
			} else if complaint != err.Error() && ctx.Err() == nil {
				complaint = err.Error()
				k.base.Log.Error("cannot remove old logs or audit records", "error", err)
			}
		}
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
		}
	}
}

func (k *Keeper) storeLate() {
	if stored, lost := k.base.Store.StoreWaiting(); lost > 0 {
		k.base.Log.Error("too many audit records had to wait, and some are in this log only", "stored", stored, "lost", lost)
	} else if stored > 0 {
		k.base.Log.Info("stored the audit records that had to wait", "stored", stored)
	}
}

func (k *Keeper) pruneLogs(ctx context.Context, keep settings.Retention) error {
	_, err := prune.Folder{
		Dir: k.base.Home.Logs(), Ext: ".log", Before: daysAgo(keep.LogDays), MaxBytes: int64(keep.LogTotalMB) << 20,
		InUse: func() (map[string]bool, error) { return k.base.LiveFiles(k.base.Home.RunLog) },
	}.Prune(ctx)
	return err
}

func (k *Keeper) pruneRecordings(ctx context.Context, keep settings.Retention) error {
	_, err := prune.Folder{
		Dir: k.base.Home.Recordings(), Ext: home.RecordingExt, Before: daysAgo(keep.RecordingDays), MaxBytes: int64(keep.RecordingTotalMB) << 20,
		InUse: func() (map[string]bool, error) { return k.base.LiveFiles(k.base.Home.Recording) },
	}.Prune(ctx)
	return err
}

func (k *Keeper) pruneAudit(ctx context.Context, keep settings.Retention) error {
	bounds := store.Bounds{
		Before: daysAgo(keep.AuditDays), Newest: keep.AuditRecords,
		Today: base.Midnight(),
	}
	for _, m := range k.base.Catalog.Doors() {
		if m.DailyMinutes == 0 {
			bounds.Unmetered = append(bounds.Unmetered, m.ID)
		}
	}
	return k.base.Store.PruneRuns(ctx, bounds)
}

// daysAgo is the zero time for 0 days, which is no bound.
func daysAgo(days int) time.Time {
	if days == 0 {
		return time.Time{}
	}
	return time.Now().AddDate(0, 0, -days)
}
