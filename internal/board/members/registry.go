// Package members checks credentials, registers callers, lets them change their own accounts, and holds the claim code.
package members

import (
	"context"
	"errors"
	"net/netip"
	"runtime"
	"strings"
	"sync/atomic"

	"lintel/internal/account"
	"lintel/internal/board/base"
	"lintel/internal/board/guard"
	"lintel/internal/board/lines"
)

// Registry is a board's accounts, as their owners reach them.
type Registry struct {
	base            *base.Base
	lines           *lines.Table
	hasher          *account.Hasher
	throttle        *guard.Throttle
	registrations   guard.Rate
	partnersCallers guard.Rate
	requests        guard.Rate
	claim           claim
	wrongPasswords  atomic.Int64
}

// NewRegistry makes a registry.
func NewRegistry(b *base.Base, l *lines.Table) *Registry {
	return &Registry{base: b, lines: l, hasher: account.NewHasher(max(2, min(runtime.NumCPU(), 4))), throttle: guard.NewThrottle()}
}

// WrongPasswords counts those that were refused since the start.
func (r *Registry) WrongPasswords() int { return int(r.wrongPasswords.Load()) }

// Hash checks a new password and hashes it.
func (r *Registry) Hash(ctx context.Context, password string) (string, error) {
	return r.hasher.Hash(ctx, password)
}

// ErrWrongPassword is the one answer to a wrong handle and to a wrong password.
var ErrWrongPassword = errors.New("wrong handle or password")

// KeyOwner gives the number of the account that has this key.
func (r *Registry) KeyOwner(fingerprint string) (int64, error) {
	a, err := r.base.Store.AccountByKey(fingerprint)
	return a.ID, r.base.ForCaller(err)
}

// HasPassword reports whether handle names an account that can log in by password.
func (r *Registry) HasPassword(handle string) bool {
	a, err := r.base.Store.AccountByHandle(handle)
	return err == nil && a.PasswordHash != ""
}

// IsNoHandle reports whether it is certain that no account has this name.
func (r *Registry) IsNoHandle(name string) bool {
	_, err := r.base.Store.AccountByHandle(strings.TrimSpace(name))
	return errors.Is(err, account.ErrNotFound)
}

// CheckPassword gives the account that handle and password prove.
func (r *Registry) CheckPassword(ctx context.Context, from netip.Addr, handle, password string) (account.Account, error) {
	a, err := r.base.Store.AccountByHandle(strings.TrimSpace(handle))
	if err != nil && !errors.Is(err, account.ErrNotFound) {
		return account.Account{}, r.base.ForCaller(err)
	}
	ok, err := r.throttle.Try(ctx, from, func() (bool, error) { return r.hasher.Verify(ctx, a.PasswordHash, password) })
	if err != nil {
		return account.Account{}, err
	}
	if !ok {
		r.wrongPasswords.Add(1)
		// What was typed for an unknown handle is not logged: it may be a password.
		r.base.Log.Info("wrong password", "handle", a.Handle, "from", from)
		return account.Account{}, ErrWrongPassword
	}
	return a, nil
}

// Prepare checks a new account and hashes its password, if it has one.
func (r *Registry) Prepare(ctx context.Context, a *account.Account, password string) (err error) {
	if err := account.CheckHandle(a.Handle); err != nil {
		return err
	}
	if err := CheckLocation(a.Location); err != nil {
		return err
	}
	if password != "" {
		a.PasswordHash, err = r.hasher.Hash(ctx, password)
	}
	return err
}

// CheckLocation says what is wrong with a caller's location, if anything.
func CheckLocation(s string) error { return account.CheckText("location", s, account.MaxLocation) }
