package upkeep

import (
	"context"
	"sync"
	"time"

	"github.com/robfig/cron/v3"

	"lintel/internal/config/manifest"
)

// scheduleRecheck bounds a sleep, since the clock can be set. It is also the
// pause after a failure that left no record of the attempt.
const scheduleRecheck = time.Minute

func scheduled(m *manifest.Manifest) bool { return m.Enabled && m.Maintenance != nil }

// nextMaintenance is the first scheduled time after the last run. However
// many were missed it is one time in the past, so they are made up once.
func (k *Keeper) nextMaintenance(m *manifest.Manifest) time.Time {
	schedule, err := cron.ParseStandard(m.Maintenance.Schedule)
	var last time.Time
	if err == nil {
		last, err = k.base.Store.LastMaintained(m.ID)
	}
	if err == nil && last.IsZero() {
		last = time.Now()
		err = k.base.Store.SetMaintained(m.ID, last)
	}
	if err != nil {
		k.base.Log.Error("cannot schedule maintenance", "door", m.Slug, "error", err)
		return time.Now().Add(scheduleRecheck)
	}
	return schedule.Next(last.Local())
}

// Reschedule tells Schedule that the doors have changed.
func (k *Keeper) Reschedule() {
	select {
	case k.doorsChanged <- struct{}{}:
	default:
	}
}

// Schedule starts each door's maintenance when it is due, until ctx is done.
func (k *Keeper) Schedule(ctx context.Context) {
	var jobs sync.WaitGroup
	defer jobs.Wait()
	finished := make(chan string)
	running := map[string]bool{}
	tried := map[string]time.Time{} // the due time that each door was last started for
	for {
		sleep := scheduleRecheck
		for _, m := range k.base.Catalog.Doors() {
			if !scheduled(m) || running[m.ID] {
				continue
			}
			due := k.nextMaintenance(m)
			if wait := time.Until(due); wait > 0 {
				sleep = min(sleep, wait)
			} else if !tried[m.ID].Equal(due) {
				running[m.ID], tried[m.ID] = true, due
				jobs.Go(func() {
					k.runScheduled(ctx, m)
					select {
					case finished <- m.ID:
					case <-ctx.Done():
					}
				})
			}
		}
		select {
		case <-ctx.Done():
			return
		case id := <-finished:
			delete(running, id)
		case <-k.doorsChanged:
			clear(tried)
		case <-time.After(sleep):
			if sleep == scheduleRecheck {
				clear(tried)
			}
		}
	}
}
