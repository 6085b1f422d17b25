// Package life keeps what every lobby shows of the board, so that it is read once for all callers.
package life

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"lintel/internal/account"
	"lintel/internal/board/base"
	"lintel/internal/board/lines"
	"lintel/internal/board/runs"
	"lintel/internal/config/manifest"
	"lintel/internal/store"
)

// Shown is the most that a lobby shows of any list.
const Shown = 20

// Snapshot is the board at one moment, with nothing yet hidden from any reader. It must not be changed.
type Snapshot struct {
	Online  []Caller // the latest to arrive, newest first
	Callers int      // how many are on
	Recent  []account.Account
	*Written

	changes uint64
}

// Caller is an active account that is connected.
type Caller struct {
	Handle string
	Door   *manifest.Manifest // nil in the lobby
}

// Written is the part that callers and games write. Its lists have the newest first.
type Written struct {
	Wall       []store.Post
	Results    []store.Result
	LatestNews int64
	Inbox      store.Inbox

	revision int64
}

// Keeper keeps the latest snapshot.
type Keeper struct {
	base  *base.Base
	lines *lines.Table
	runs  *runs.Table

	latest  atomic.Pointer[Snapshot]
	written atomic.Pointer[Written]
}

// New makes a keeper.
func New(b *base.Base, l *lines.Table, r *runs.Table) *Keeper {
	return &Keeper{base: b, lines: l, runs: r}
}

// Now gives a snapshot that has every announced change.
func (k *Keeper) Now() *Snapshot {
	if k.written.Load() == nil {
		k.Refresh()
	}
	changes := k.lines.Changes()
	if s := k.latest.Load(); s != nil && s.changes == changes {
		return s
	}
	s := &Snapshot{Written: k.written.Load(), changes: changes}
	all := k.lines.All()
	newest, on := make([]*lines.Seen, 0, len(all)), make(map[int64]bool, len(all))
	for i := range all {
		if l := &all[i]; l.Who.Status == account.Active && l.Terminal().TTY() {
			newest = append(newest, l)
		}
	}
	slices.SortFunc(newest, func(x, y *lines.Seen) int { return cmp.Or(y.Since().Compare(x.Since()), y.Number()-x.Number()) })
	for _, l := range newest {
		if on[l.Who.ID] {
			continue
		}
		if on[l.Who.ID] = true; len(s.Online) < Shown {
			s.Online = append(s.Online, Caller{Handle: l.Who.Handle})
			if r := k.runs.On(l.Line); r != nil {
				s.Online[len(s.Online)-1].Door = r.Door
			}
		}
	}
	recent, err := k.base.Store.LastCallers(2 * Shown)
	_ = k.base.ForCaller(err) // the lobby does without
	s.Callers, s.Recent = len(on), slices.DeleteFunc(recent, func(a account.Account) bool { return on[a.ID] })
	k.latest.Store(s)
	return s
}

// Refresh reads what any process has written since the last time, and tells those whom it concerns.
func (k *Keeper) Refresh() {
	db, old := k.base.Store, k.written.Load()
	revision, err := db.LobbyRevision()
	if old != nil && (err != nil || revision == old.revision) {
		return
	}
	const enough = 10 * Shown // so that some are left when a reader's are picked out
	w := &Written{revision: revision}
	var wallErr, resultsErr, inboxErr error
	w.Wall, wallErr = db.Posts(store.Wall, 0, enough)
	w.Results, resultsErr = db.Results(enough)
	w.Inbox, inboxErr = db.Inbox()
	news, err := db.Posts(store.News, 0, 1)
	if _ = k.base.ForCaller(errors.Join(wallErr, resultsErr, inboxErr, err)); len(news) > 0 {
		w.LatestNews = news[0].ID
	}
	if !k.written.CompareAndSwap(old, w) {
		return // the next poll sees to it
	}
	k.lines.Announce(lines.FollowLobby)
	if old != nil {
		k.alertStaff(old.Inbox, w.Inbox)
	}
}

func (k *Keeper) alertStaff(was, now store.Inbox) {
	if now.Registrations <= was.Registrations && now.Requests <= was.Requests && now.Notes <= was.Notes {
		return
	}
	text := "Waiting for the staff: " + Describe(now) + "."
	for _, l := range k.lines.All() {
		if l.Who.Role >= account.Mod && l.Who.Status == account.Active {
			k.lines.Tell(l.Line, text)
			k.runs.Notify(l.Line, text)
		}
	}
}

// Describe says what is in the inbox, or is empty if nothing is.
func Describe(inbox store.Inbox) (text string) {
	for i, n := range []int{inbox.Registrations, inbox.Requests, inbox.Notes} {
		if n == 0 {
			continue
		}
		if text != "" {
			text += ", "
		}
		if text += fmt.Sprint(n, " ", []string{"registration", "password request", "note"}[i]); n > 1 {
			text += "s"
		}
	}
	return text
}
