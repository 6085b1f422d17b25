package catalog

import (
	"context"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"
)

const (
	// A reload waits for quiet, since one save is several events, but a
	// stream of events cannot put it off for longer than maxDelay.
	quiet    = 100 * time.Millisecond
	maxDelay = 500 * time.Millisecond
	// pollEvery applies only while the system refuses to notify.
	pollEvery = 500 * time.Millisecond
)

// Watch reloads the catalog as the folder changes, until ctx is done. After
// each change to the doors or reports it calls changed, which may be nil.
func (c *Catalog) Watch(ctx context.Context, changed func()) {
	if c.source != nil {
		var polling sync.WaitGroup
		defer polling.Wait()
		polling.Go(func() { c.watchSource(ctx, changed) })
	}
	watcher, err := fsnotify.NewWatcher()
	if err != nil {
		c.warnPolling(err)
		c.follow(ctx, changed, nil, nil, func() (watchList, bool) { return watchList{}, false })
		return
	}
	defer watcher.Close()
	wasArmed := true
	c.follow(ctx, changed, watcher.Events, watcher.Errors, func() (watchList, bool) {
		list := listWatches(c.dir)
		err := list.arm(watcher)
		if err != nil && wasArmed {
			c.warnPolling(err)
		}
		wasArmed = err == nil
		// What changed between listing and arming sent no event.
		return list, wasArmed && list.equal(listWatches(c.dir))
	})
}

func (c *Catalog) warnPolling(err error) {
	c.log.Warn("cannot watch the doors folder; reading it twice a second instead", "error", err)
}

// follow is Watch's loop. arm starts the events and says whether every later
// change will send one.
func (c *Catalog) follow(ctx context.Context, changed func(), events <-chan fsnotify.Event, errs <-chan error, arm func() (watchList, bool)) {
	var (
		list     watchList
		deadline time.Time // zero while no event waits
		seen     = c.current.Load()
		timer    = time.NewTimer(0) // catches up with edits since Open
	)
	defer timer.Stop()
	schedule := func() {
		if deadline.IsZero() {
			deadline = time.Now().Add(maxDelay)
		}
		timer.Reset(min(quiet, time.Until(deadline)))
	}
	for {
		select {
		case <-ctx.Done():
			return
		case event := <-events:
			if list.concerns(event.Name) {
				schedule()
			}
		case err := <-errs:
			c.log.Warn("may have missed a change to the doors folder; reading it again", "error", err)
			schedule()
		case <-timer.C:
			deadline = time.Time{}
			var armed bool
			list, armed = arm()
			if fresh := c.reload(); !fresh || !armed {
				timer.Reset(pollEvery)
			}
			if now := c.current.Load(); now != seen && changed != nil {
				seen = now
				changed()
			}
		}
	}
}
