package members

import (
	"context"
	"errors"
	"strings"
	"time"

	"lintel/internal/account"
	"lintel/internal/board/lines"
	"lintel/internal/config/settings"
)

// Login is the ways in which the caller on a line gets an account.
type Login struct {
	registry *Registry
	line     *lines.Line
}

// Login gives a line its ways in.
func (r *Registry) Login(l *lines.Line) Login { return Login{r, l} }

var errRegistered = errors.New("too many accounts have been made from your address today")

// MayUse says why this line cannot log in with a handle. It is asked before the password is typed, which would be too late.
func (l Login) MayUse(handle string) error {
	a, _ := l.registry.base.Store.AccountByHandle(strings.TrimSpace(handle)) // LogIn deals with a handle that cannot be read
	return l.registry.lines.Exposes(l.line, a.Role)
}

// MayClaim says why this line cannot make the first sysop.
func (l Login) MayClaim() error { return l.registry.lines.Exposes(l.line, account.Sysop) }

// LogIn makes the call that of the account that handle and password prove.
func (l Login) LogIn(ctx context.Context, handle, password string) error {
	if err := l.MayUse(handle); err != nil {
		return err
	}
	a, err := l.registry.CheckPassword(ctx, l.line.From(), handle, password)
	if err != nil {
		return err
	}
	return l.registry.lines.LogIn(l.line, a)
}

// CheckHandle says what keeps a handle from being registered.
func (l Login) CheckHandle(handle string) error {
	if err := account.CheckHandle(handle); err != nil {
		return err
	}
	taken, err := l.registry.base.Store.HandleTaken(handle)
	if taken {
		return account.ErrHandleTaken
	}
	return l.registry.base.ForCaller(err)
}

// Registration is what a new caller fills in.
type Registration struct {
	Handle, Password, Location string
	ClaimCode                  string       // makes the account the first sysop
	Key                        *account.Key // one that the caller has proven
}

// Register makes an account and logs the call in to it.
func (l Login) Register(ctx context.Context, form Registration) error {
	r := l.registry
	a := account.Account{Handle: form.Handle, Role: account.User, Status: account.Active, Location: strings.TrimSpace(form.Location)}
	switch mode := r.base.Settings().Registration; {
	case form.ClaimCode != "":
		if err := l.MayClaim(); err != nil {
			return err
		}
		a.Role = account.Sysop
	case mode == settings.Closed:
		return errors.New("registration is closed; ask the sysop for an account")
	case mode == settings.Approve:
		a.Status = account.Pending
	}
	var keys []account.Key
	if form.Key != nil {
		keys = append(keys, *form.Key)
	} else if form.Password == "" {
		return account.CheckPassword("")
	}
	if err := l.CheckHandle(a.Handle); err != nil {
		return err
	}
	if err := r.base.ForCaller(r.base.CheckDisk()); err != nil {
		return err
	}
	if !r.registrations.Allow(l.line.From(), r.base.Settings().Limits.RegistrationsPerDay, 24*time.Hour) {
		return errRegistered
	}
	if err := r.Prepare(ctx, &a, form.Password); err != nil {
		return err
	}
	create := func() (err error) {
		a, err = r.base.Store.CreateAccount(a, keys)
		return r.base.ForCaller(err)
	}
	var err error
	if form.ClaimCode != "" {
		err = r.redeem(form.ClaimCode, create)
	} else {
		err = create()
	}
	if err != nil {
		return err
	}
	r.base.Log.Info("registered", "handle", a.Handle, "role", a.Role, "status", a.Status, "from", l.line.From())
	if err = l.registry.lines.LogIn(l.line, a); form.ClaimCode != "" {
		r.base.NoteAction(l.line.LastKnown().Handle, "claim", a.Handle, "")
	}
	return err
}
