package staff

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"lintel/internal/account"
	"lintel/internal/board/members"
	"lintel/internal/store"
)

var errSelf = errors.New("you cannot change your own standing, which could lock you out; ask another sysop, or use the shell")

// NewUser is an account that staff make.
type NewUser struct {
	Handle, Password, Location string
	Role                       account.Role
	Keys                       []account.Key
}

// AddUser makes an active account.
func (s Actor) AddUser(ctx context.Context, u NewUser) (account.Account, error) {
	a := account.Account{Handle: u.Handle, Role: u.Role, Status: account.Active, Location: strings.TrimSpace(u.Location)}
	if _, err := s.require(account.Sysop); err != nil {
		return a, err
	}
	if err := s.parts.Members.Prepare(ctx, &a, u.Password); err != nil {
		return a, err
	}
	a, err := s.parts.Base.Store.CreateAccount(a, u.Keys)
	if errors.Is(err, account.ErrHandleTaken) {
		err = fmt.Errorf("%s: %w (a removed account keeps its handle)", u.Handle, err)
	}
	return a, s.done(err, "add user", a.Handle, "role "+a.Role.String())
}

// UserFilter picks accounts.
type UserFilter = store.AccountFilter

// Users lists accounts, oldest first.
func (s Actor) Users(f UserFilter) ([]account.Account, error) {
	if _, err := s.require(account.Mod); err != nil {
		return nil, err
	}
	return s.parts.Base.Store.Accounts(f)
}

// target finds an account for someone of at least this role to work on.
func (s Actor) target(role account.Role, handle string) (actor, target account.Account, err error) {
	if actor, err = s.require(role); err != nil {
		return actor, target, err
	}
	if target, err = s.parts.Base.Store.AccountByHandle(handle); errors.Is(err, account.ErrNotFound) {
		err = fmt.Errorf("%w: %q", err, handle)
	}
	return actor, target, err
}

// User finds an account.
func (s Actor) User(handle string) (account.Account, error) {
	_, a, err := s.target(account.Sysop, handle)
	return a, err
}

// UserChange holds what to change in an account; a nil field stays as it is.
type UserChange struct {
	Role     *account.Role
	Status   *account.Status
	Boards   *[]string
	Location *string
}

// needs is the least role that may make the change: a mod may only suspend.
func (u UserChange) needs() account.Role {
	if u == (UserChange{Status: u.Status}) && u.Status != nil && *u.Status == account.Suspended {
		return account.Mod
	}
	return account.Sysop
}

// apply makes the change and says what it was.
func (u UserChange) apply(a *account.Account) (string, error) {
	var said []string
	if u.Role != nil {
		said = append(said, fmt.Sprintf("role %s to %s", a.Role, *u.Role))
		a.Role = *u.Role
	}
	if u.Status != nil {
		said = append(said, fmt.Sprintf("status %s to %s", a.Status, *u.Status))
		a.Status = *u.Status
	}
	if u.Location != nil {
		said = append(said, "location")
		a.Location = strings.TrimSpace(*u.Location)
	}
	if u.Boards != nil {
		a.Boards = slices.Compact(slices.Sorted(slices.Values(*u.Boards)))
		a.Boards = slices.DeleteFunc(a.Boards, func(id string) bool { return id == "" })
		said = append(said, fmt.Sprint("boards ", a.Boards))
	}
	for _, id := range a.Boards {
		if err := account.CheckText("board id", id, 200); err != nil {
			return "", err
		}
	}
	return strings.Join(said, ", "), members.CheckLocation(a.Location)
}

// SetUser changes an account.
func (s Actor) SetUser(handle string, change UserChange) (account.Account, error) {
	actor, a, err := s.target(change.needs(), handle)
	if err != nil {
		return a, err
	}
	var detail string
	// Rank is compared inside the transaction, so that a promotion cannot slip between.
	a, err = s.parts.Base.Store.UpdateAccount(a.ID, func(a *account.Account) (err error) {
		if err := outranks(actor, *a); err != nil {
			return err
		}
		if detail, err = change.apply(a); err == nil && a.ID == actor.ID && (a.Role != actor.Role || a.Status != actor.Status) {
			return errSelf
		}
		return err
	})
	return a, s.done(err, "set user", a.Handle, detail)
}

// SetPassword replaces an account's password.
func (s Actor) SetPassword(ctx context.Context, handle, password string) error {
	a, err := s.User(handle)
	if err != nil {
		return err
	}
	hash, err := s.parts.Members.Hash(ctx, password)
	if err != nil {
		return err
	}
	_, err = s.parts.Base.Store.UpdateAccount(a.ID, func(a *account.Account) error {
		a.PasswordHash = hash
		return nil
	})
	return s.done(err, "set password", a.Handle, "")
}

// RemoveUser removes an account. Its handle and number are never used again.
func (s Actor) RemoveUser(handle string) error {
	actor, a, err := s.target(account.Sysop, handle)
	if err != nil {
		return err
	}
	if a.ID == actor.ID {
		return errSelf
	}
	return s.done(s.parts.Base.Store.RemoveAccount(a.ID), "remove user", a.Handle, "")
}

// Keys lists an account's SSH keys.
func (s Actor) Keys(handle string) ([]account.Key, error) {
	a, err := s.User(handle)
	if err != nil {
		return nil, err
	}
	return s.parts.Base.Store.Keys(a.ID)
}

// AddKeys gives an account SSH keys.
func (s Actor) AddKeys(handle string, keys []account.Key) error {
	a, err := s.User(handle)
	if err != nil {
		return err
	}
	var fingerprints []string
	for _, k := range keys {
		fingerprints = append(fingerprints, k.Fingerprint)
	}
	return s.done(s.parts.Base.Store.AddKeys(a.ID, keys), "add key", a.Handle, strings.Join(fingerprints, " "))
}

// RemoveKey takes an SSH key from an account.
func (s Actor) RemoveKey(handle, fingerprint string) error {
	a, err := s.User(handle)
	if err != nil {
		return err
	}
	had, err := s.parts.Base.Store.RemoveKey(a.ID, fingerprint)
	if err == nil && !had {
		err = fmt.Errorf("%s has no key %q; `user key list` shows the fingerprints", a.Handle, fingerprint)
	}
	return s.done(err, "remove key", a.Handle, fingerprint)
}
