package board

import (
	"context"
	"errors"
	"time"

	"lintel/internal/config/settings"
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

// housekeep stores the audit records that had to wait, and applies the
// retention settings, until ctx is done. While nothing happens it touches no file.
func (b *Board) housekeep(ctx context.Context) {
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
		b.storeLate()
		keep, now, since := b.Settings().Retention, b.store.RunWrites(), time.Since(last)
		// What failed for want of space is tried again, as a write may never come.
		if keep != applied || since >= idlePruning || (now != writes || complaint != "") && since >= rest {
			began := time.Now()
			err := errors.Join(b.pruneLogs(ctx, keep), b.pruneRecordings(ctx, keep), b.pruneAudit(ctx, keep), b.store.TrimJournal())
			applied, writes, last = keep, now, time.Now()
			rest = min(restPerPass*last.Sub(began), longestRest)
			if err == nil {
				complaint = ""
			} else if complaint != err.Error() && ctx.Err() == nil {
				complaint = err.Error()
				b.log.Error("cannot remove old logs or audit records", "error", err)
			}
		}
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
		}
	}
}

func (b *Board) storeLate() {
	if stored, lost := b.store.StoreWaiting(); lost > 0 {
		b.log.Error("too many audit records had to wait, and some are in this log only", "stored", stored, "lost", lost)
	} else if stored > 0 {
		b.log.Info("stored the audit records that had to wait", "stored", stored)
	}
}

func (b *Board) pruneLogs(ctx context.Context, keep settings.Retention) error {
	_, err := prune.Folder{
		Dir: b.home.Logs(), Ext: ".log", Before: daysAgo(keep.LogDays), MaxBytes: int64(keep.LogTotalMB) << 20,
		InUse: func() (map[string]bool, error) { return b.liveFiles(b.home.RunLog) },
	}.Prune(ctx)
	return err
}

// liveFiles names a file of each run in progress. The database knows other processes' runs too.
func (b *Board) liveFiles(name func(slug, sessionID string) string) (map[string]bool, error) {
	runs, err := b.store.OpenRuns()
	live := map[string]bool{}
	for _, r := range runs {
		live[name(r.Slug, r.SessionID)] = true
	}
	return live, err
}

func (b *Board) pruneAudit(ctx context.Context, keep settings.Retention) error {
	year, month, day := time.Now().Date()
	bounds := store.Bounds{
		Before: daysAgo(keep.AuditDays), Newest: keep.AuditRecords,
		Today: time.Date(year, month, day, 0, 0, 0, 0, time.Local),
	}
	for _, m := range b.catalog.Doors() {
		if m.DailyMinutes == 0 {
			bounds.Unmetered = append(bounds.Unmetered, m.ID)
		}
	}
	return b.store.PruneRuns(ctx, bounds)
}

// daysAgo is the zero time for 0 days, which is no bound.
func daysAgo(days int) time.Time {
	if days == 0 {
		return time.Time{}
	}
	return time.Now().AddDate(0, 0, -days)
}
