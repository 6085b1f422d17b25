// Package base holds what every part of a board works on: the home, the
// settings, the database, the catalog of doors and the log.
package base

import (
	"errors"
	"log/slog"
	"sync/atomic"
	"time"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/config/catalog"
	"lintel/internal/config/settings"
	"lintel/internal/files/home"
	"lintel/internal/store"
)

// Base is shared by a board's parts. It has no rule and no lock.
type Base struct {
	Home    home.Home
	Store   *store.Store
	Catalog *catalog.Catalog // nil for commands that touch no door
	Log     *slog.Logger

	settings atomic.Pointer[settings.Settings]
}

// Settings are the board's current settings. They must not be changed.
func (b *Base) Settings() *settings.Settings { return b.settings.Load() }

// SetSettings replaces the settings.
func (b *Base) SetSettings(s settings.Settings) { b.settings.Store(&s) }

// ErrTrouble is all that a caller learns of a fault on the board's side.
var ErrTrouble = errors.New("the board cannot do that just now; the cause is in the sysop's log")

// ForCaller logs a storage error and hides it. The errors that are the caller's to mend pass.
func (b *Base) ForCaller(err error) error {
	if err == nil || errors.Is(err, account.ErrHandleTaken) || errors.Is(err, account.ErrKeyTaken) || errors.Is(err, account.ErrNotFound) ||
		errors.Is(err, account.ErrPartnersCaller) {
		return err
	}
	b.Log.Error("the database failed", "error", err)
	if store.DiskFull(err) {
		return errors.New("the board's disk is full, so nothing was saved; try again later")
	}
	return ErrTrouble
}

// NoteAction adds to the log of what staff have done.
func (b *Base) NoteAction(actor, action, target, detail string) {
	b.Log.Info("staff action", "actor", actor, "action", action, "target", target, "detail", detail)
	if err := b.Store.AddAction(audit.Action{At: time.Now(), Actor: actor, Action: action, Target: target, Detail: detail}); err != nil {
		b.Log.Error("cannot store a staff action", "error", err)
	}
}

// LiveFiles names a file of each run in progress. The database knows other processes' runs too.
func (b *Base) LiveFiles(name func(slug, sessionID string) string) (map[string]bool, error) {
	open, err := b.Store.OpenRuns()
	live := map[string]bool{}
	for _, r := range open {
		live[name(r.Slug, r.SessionID)] = true
	}
	return live, err
}

// Midnight is when the board's day began.
func Midnight() time.Time {
	year, month, day := time.Now().Date()
	return time.Date(year, month, day, 0, 0, 0, 0, time.Local)
}
