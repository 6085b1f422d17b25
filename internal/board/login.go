package board

import (
	"context"
	"errors"
	"net/netip"
	"strings"
	"time"

	"lintel/internal/account"
	"lintel/internal/config/settings"
)

// ErrWrongPassword is the one answer to a wrong handle and to a wrong password.
var ErrWrongPassword = errors.New("wrong handle or password")

// KeyOwner gives the number of the account that has this key.
func (b *Board) KeyOwner(fingerprint string) (int64, error) {
	a, err := b.store.AccountByKey(fingerprint)
	return a.ID, b.forCaller(err)
}

// HasPassword reports whether handle names an account that can log in by password.
func (b *Board) HasPassword(handle string) bool {
	a, err := b.store.AccountByHandle(handle)
	return err == nil && a.PasswordHash != ""
}

// IsNoHandle reports whether it is certain that no account has this name.
func (b *Board) IsNoHandle(name string) bool {
	_, err := b.store.AccountByHandle(strings.TrimSpace(name))
	return errors.Is(err, account.ErrNotFound)
}

// CheckPassword gives the account that handle and password prove.
func (b *Board) CheckPassword(ctx context.Context, from netip.Addr, handle, password string) (account.Account, error) {
	a, err := b.store.AccountByHandle(strings.TrimSpace(handle))
	if err != nil && !errors.Is(err, account.ErrNotFound) {
		return account.Account{}, b.forCaller(err)
	}
	ok, err := b.brake.Try(ctx, from, func() (bool, error) { return b.hasher.Verify(ctx, a.PasswordHash, password) })
	if err != nil {
		return account.Account{}, err
	}
	if !ok {
		b.tally.wrongPasswords.Add(1)
		// What was typed for an unknown handle is not logged: it may be a password.
		b.log.Info("wrong password", "handle", a.Handle, "from", from)
		return account.Account{}, ErrWrongPassword
	}
	return a, nil
}

// LogIn makes the call that of the account that handle and password prove.
func (c *Call) LogIn(ctx context.Context, handle, password string) error {
	a, err := c.board.CheckPassword(ctx, c.from, handle, password)
	if err != nil {
		return err
	}
	return c.become(a)
}

// CheckHandle says what keeps a handle from being registered.
func (c *Call) CheckHandle(handle string) error {
	if err := account.CheckHandle(handle); err != nil {
		return err
	}
	taken, err := c.board.store.HandleTaken(handle)
	if taken {
		return account.ErrHandleTaken
	}
	return c.board.forCaller(err)
}

// Registration is what a new caller fills in.
type Registration struct {
	Handle, Password, Location string
	ClaimCode                  string       // makes the account the first sysop
	Key                        *account.Key // one that the caller has proven
}

// Register makes an account and logs the call in to it.
func (c *Call) Register(ctx context.Context, r Registration) error {
	b := c.board
	a := account.Account{Handle: r.Handle, Role: account.User, Status: account.Active, Location: strings.TrimSpace(r.Location)}
	switch mode := b.Registration(); {
	case r.ClaimCode != "":
		a.Role = account.Sysop
	case mode == settings.Closed:
		return errors.New("registration is closed; ask the sysop for an account")
	case mode == settings.Approve:
		a.Status = account.Pending
	}
	var keys []account.Key
	if r.Key != nil {
		keys = append(keys, *r.Key)
	} else if r.Password == "" {
		return account.CheckPassword("")
	}
	if err := c.CheckHandle(a.Handle); err != nil {
		return err
	}
	if err := b.forCaller(b.checkDisk()); err != nil {
		return err
	}
	if !b.registrations.Allow(c.from, b.Settings().Limits.RegistrationsPerDay, 24*time.Hour) {
		return errRegistered
	}
	if err := b.prepareAccount(ctx, &a, r.Password); err != nil {
		return err
	}
	create := func() (err error) {
		a, err = b.store.CreateAccount(a, keys)
		return b.forCaller(err)
	}
	var err error
	if r.ClaimCode != "" {
		err = b.redeem(r.ClaimCode, create)
	} else {
		err = create()
	}
	if err != nil {
		return err
	}
	b.log.Info("registered", "handle", a.Handle, "role", a.Role, "status", a.Status, "from", c.from)
	if err = c.become(a); r.ClaimCode != "" {
		Staff{b, c}.Note("claim", a.Handle, "")
	}
	return err
}

// prepareAccount checks a new account and hashes its password, if it has one.
func (b *Board) prepareAccount(ctx context.Context, a *account.Account, password string) (err error) {
	if err := account.CheckHandle(a.Handle); err != nil {
		return err
	}
	if err := checkLocation(a.Location); err != nil {
		return err
	}
	if password != "" {
		a.PasswordHash, err = b.hasher.Hash(ctx, password)
	}
	return err
}

func checkLocation(s string) error { return account.CheckText("location", s, account.MaxLocation) }
