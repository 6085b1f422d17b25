// Package board puts a BBS's policy together from the parts below it, and gives
// front ends and screens the use cases: connect, log in, list, play, stop.
package board

import (
	"context"
	"log/slog"
	"net/netip"
	"sync"
	"time"

	"lintel/internal/board/base"
	"lintel/internal/board/bulletins"
	"lintel/internal/board/gate"
	"lintel/internal/board/hooks"
	"lintel/internal/board/launch"
	"lintel/internal/board/life"
	"lintel/internal/board/lines"
	"lintel/internal/board/members"
	"lintel/internal/board/results"
	"lintel/internal/board/runs"
	"lintel/internal/board/staff"
	"lintel/internal/board/upkeep"
	"lintel/internal/board/watch"
	"lintel/internal/config/catalog"
	"lintel/internal/config/manifest"
	"lintel/internal/config/settings"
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

// Board is a running BBS, or a home opened by a command. Each part has its own state and lock.
type Board struct {
	base      *base.Base
	gate      gate.Gate
	nodes     *nodes.Table
	lines     *lines.Table
	members   *members.Registry
	runs      *runs.Table
	launcher  *launch.Launcher
	upkeep    *upkeep.Keeper
	games     *watch.Games
	hooks     *hooks.Runner
	life      *life.Keeper
	shelf     *bulletins.Shelf
	doorLists doorLists

	resumables resumables
}

// New makes a board. Serve keeps it fresh while it takes calls.
func New(o Options) *Board {
	b := &Board{base: &base.Base{Home: o.Home, Store: o.Store, Catalog: o.Catalog, Log: o.Log}, gate: gate.Gate{Catalog: o.Catalog}}
	b.base.SetSettings(o.Settings)
	b.resumables.byRun = map[*runs.Run]*game{}
	b.nodes = nodes.NewTable()
	b.lines = lines.NewTable(b.base)
	b.members = members.NewRegistry(b.base, b.lines)
	b.runs = runs.NewTable(b.base, b.lines, b.nodes)
	b.launcher = launch.New(b.base, o.Modules, o.Lintel)
	b.upkeep = upkeep.New(b.base, b.lines, b.nodes, b.launcher)
	b.games = watch.NewGames(b.base, b.gate, b.lines)
	b.hooks = hooks.NewRunner(b.base, b.gate, b.lines, b.nodes, b.launcher)
	b.life, b.shelf = life.New(b.base, b.lines, b.runs), bulletins.New(b.base)
	return b
}

// Settings are the board's current settings. They must not be changed.
func (b *Board) Settings() *settings.Settings { return b.base.Settings() }

// Reconfigure puts new settings in force, and ends the calls that they ban.
func (b *Board) Reconfigure(s settings.Settings) {
	b.base.SetSettings(s)
	b.lines.KickBanned()
	b.lines.Announce(lines.FollowLobby)
}

// Answer says whether a connection from this address may begin. A front end asks before it spends anything on it.
func (b *Board) Answer(from netip.Addr) error { return b.lines.Answer(from) }

// Members checks credentials, and holds the claim code.
func (b *Board) Members() *members.Registry { return b.members }

// Shell is the staff member who has a shell on the board's machine, and so may do anything.
func (b *Board) Shell() staff.Actor { return b.staff().Shell() }

func (b *Board) staff() staff.Parts {
	return staff.Parts{Base: b.base, Gate: b.gate, Lines: b.lines, Members: b.members, Runs: b.runs, Launcher: b.launcher, Upkeep: b.upkeep, Life: b.life}
}

// AllRecordings is for the shell, whose user can read the files anyway.
func (b *Board) AllRecordings() watch.Recordings { return b.games.Recordings(nil) }

// SandboxOf is the sandbox that a door runs in: its own, the board's default, or nil.
func (b *Board) SandboxOf(m *manifest.Manifest) *manifest.Sandbox { return b.launcher.SandboxOf(m) }

// Recover clears up after a server that died. Its doors' programs must be gone already.
func (b *Board) Recover() error { return b.upkeep.Recover() }

// accountPoll is how often the server looks for accounts and words that a command has changed.
const accountPoll = 500 * time.Millisecond

// Serve follows the doors folder and the accounts until ctx is done, and the
// maintenance schedules until open is, which is when the board stops taking calls.
func (b *Board) Serve(ctx, open context.Context) {
	var watching sync.WaitGroup
	defer watching.Wait()
	open, cancel := WithShutdown(open)
	defer cancel()
	watching.Go(func() { b.upkeep.Housekeep(ctx) })
	watching.Go(func() { b.upkeep.Schedule(open) })
	watching.Go(func() {
		earlier := results.Gatherer{Base: b.base}
		earlier.Gather()
		b.base.Catalog.Watch(ctx, func() {
			b.lines.Announce(lines.FollowDoors)
			b.lines.Announce(lines.FollowLobby)
			b.upkeep.Reschedule()
			earlier.Gather()
		})
	})
	b.FollowStore(ctx)
}

// FollowStore is the part of Serve that passes on to callers what commands change in the database.
func (b *Board) FollowStore(ctx context.Context) {
	b.life.Refresh()
	tick := time.NewTicker(accountPoll)
	defer tick.Stop()
	var revision int64
	for {
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
		}
		b.runs.NudgeQueues()
		b.life.Refresh()
		ids, next, err := b.base.Store.Revised(revision)
		if err != nil {
			b.base.Log.Error("cannot read the accounts", "error", err)
			continue
		}
		revision = next
		b.enforce(ids)
	}
}
