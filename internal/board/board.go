// Package board holds the use cases (log in, list, play, kick). It is the one
// place where policy is enforced and audited.
package board

import (
	"context"
	"errors"
	"log/slog"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"lintel/internal/account"
	"lintel/internal/board/guard"
	"lintel/internal/config/catalog"
	"lintel/internal/config/settings"
	"lintel/internal/door/bridge"
	"lintel/internal/door/native"
	"lintel/internal/door/nodes"
	"lintel/internal/files/home"
	"lintel/internal/store"
)

// Options are what a board is made of.
type Options struct {
	Home     home.Home
	Settings settings.Settings
	Store    *store.Store
	Catalog  *catalog.Catalog // nil for commands that touch no door
	Modules  map[string]native.Module
	Lintel   string // the running binary
	Log      *slog.Logger
}

// Board is a running BBS, or a home opened by a command.
type Board struct {
	home     home.Home
	settings atomic.Pointer[settings.Settings]
	store    *store.Store
	catalog  *catalog.Catalog
	modules  map[string]native.Module
	lintel   string
	log      *slog.Logger
	hasher   *account.Hasher
	nodes    *nodes.Table
	brake    *guard.Brake
	pacer    *bridge.Pacer
	glancing chan struct{} // holds a value for each tab or widget that is running

	connects, registrations guard.Rate
	tally                   tally

	claim                  claim
	doorsNews, callersNews *news

	mu         sync.Mutex
	calls      map[int]*Call      // by line
	runs       map[string][]*run  // by door id
	queues     map[string][]*Call // of those waiting for a node, by door id
	bySource   map[guard.Source]int
	byAccount  map[int64]int
	displaced  int // calls that are making way for a member
	listed     doorLists
	complained map[string]time.Time // by door id and fault
	stopping   bool
	open       sync.WaitGroup // of calls, and of their tabs and widgets
}

// New makes a board. Serve keeps it fresh while it takes calls.
func New(o Options) *Board {
	b := &Board{
		home: o.Home, store: o.Store, catalog: o.Catalog, modules: o.Modules, lintel: o.Lintel, log: o.Log,
		hasher:     account.NewHasher(max(2, min(runtime.NumCPU(), 4))),
		nodes:      nodes.NewTable(),
		brake:      guard.NewBrake(),
		pacer:      bridge.NewPacer(min(runtime.NumCPU(), runtime.GOMAXPROCS(0))),
		glancing:   make(chan struct{}, maxGlances),
		complained: map[string]time.Time{},
		bySource:   map[guard.Source]int{},
		byAccount:  map[int64]int{},
		calls:      map[int]*Call{},
		runs:       map[string][]*run{},
		queues:     map[string][]*Call{},

		doorsNews: newNews(), callersNews: newNews(),
	}
	b.settings.Store(&o.Settings)
	return b
}

// Settings are the board's current settings. They must not be changed.
func (b *Board) Settings() *settings.Settings { return b.settings.Load() }

// Name is the board's name.
func (b *Board) Name() string { return b.Settings().Name }

// Sysop is the name that the sysop goes by.
func (b *Board) Sysop() string { return b.Settings().Sysop }

// Registration says how new callers get an account.
func (b *Board) Registration() settings.Registration { return b.Settings().Registration }

// accountPoll is how often the server looks for accounts that a command has changed.
const accountPoll = 500 * time.Millisecond

// Serve follows the doors folder and the accounts until ctx is done, and the
// maintenance schedules until open is, which is when the board stops taking calls.
func (b *Board) Serve(ctx, open context.Context) {
	var watching sync.WaitGroup
	defer watching.Wait()
	open, cancel := WithShutdown(open)
	defer cancel()
	watching.Go(func() { b.housekeep(ctx) })
	doorsChanged := make(chan struct{}, 1)
	watching.Go(func() { b.schedule(open, doorsChanged) })
	watching.Go(func() {
		b.catalog.Watch(ctx, func() {
			b.doorsNews.publish()
			signal(doorsChanged)
		})
	})

	tick := time.NewTicker(accountPoll)
	defer tick.Stop()
	var revision int64
	for {
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
		}
		b.nudgeQueues()
		ids, next, err := b.store.Revised(revision)
		if err != nil {
			b.log.Error("cannot read the accounts", "error", err)
			continue
		}
		revision = next
		b.enforce(ids)
	}
}

// errTrouble is all that a caller learns of a fault on the board's side.
var errTrouble = errors.New("the board cannot do that just now; the cause is in the sysop's log")

// forCaller logs a storage error and hides it. The errors that are the caller's to mend pass.
func (b *Board) forCaller(err error) error {
	if err == nil || errors.Is(err, account.ErrHandleTaken) || errors.Is(err, account.ErrKeyTaken) || errors.Is(err, account.ErrNotFound) {
		return err
	}
	b.log.Error("the database failed", "error", err)
	if diskFull(err) {
		return errors.New("the board's disk is full, so nothing was saved; try again later")
	}
	return errTrouble
}
