package members

import (
	"context"
	"crypto/rand"
	"errors"
	"strings"
	"time"

	"lintel/internal/account"
	"lintel/internal/board/words"
	"lintel/internal/store"
)

// ResetLife is how long a code for a new password works.
const ResetLife = 24 * time.Hour

// requestsPerDay bounds the requests for a new password from one address.
const requestsPerDay = 5

// newCode gives 80 bits, as they are compared and as they are printed.
func newCode() (code, printed string) {
	code = rand.Text()[:16]
	return code, code[:4] + "-" + code[4:8] + "-" + code[8:12] + "-" + code[12:]
}

// OfferReset makes an account's code for a new password, in place of any earlier one.
func (r *Registry) OfferReset(a account.Account) (string, error) {
	if a.Partner != "" {
		return "", account.ErrPartnersCaller
	}
	code, printed := newCode()
	return printed, r.base.Store.SetReset(a.ID, tokenHash(code), time.Now().Add(ResetLife))
}

// AskForReset leaves the staff a request, with the caller's word on how to reach them.
func (l Login) AskForReset(handle, contact string) error {
	r := l.registry
	contact, err := words.Checked("way to reach you", contact, words.MaxMessage)
	if err != nil {
		return err
	}
	a, err := r.base.Store.AccountByHandle(strings.TrimSpace(handle))
	switch {
	case err != nil:
		return r.base.ForCaller(err)
	case a.Partner != "":
		return account.ErrPartnersCaller
	case !r.requests.Allow(l.line.From(), requestsPerDay, 24*time.Hour):
		return errors.New("too many requests have come from your address today")
	}
	r.base.Log.Info("asked for a new password", "handle", a.Handle, "from", l.line.From())
	err = r.base.Store.AddPost(store.Post{Kind: store.Request, FromID: a.ID, Text: contact}, words.Quotas[store.Request])
	if errors.Is(err, store.ErrTooOften) {
		return errors.New("the staff have several requests for that account already; try again tomorrow")
	}
	return r.base.ForCaller(err)
}

// Reset spends a code on a new password, and logs the call in.
func (l Login) Reset(ctx context.Context, handle, code, password string) error {
	r := l.registry
	if err := errors.Join(l.MayUse(handle), account.CheckPassword(password)); err != nil {
		return err
	}
	a, _ := r.base.Store.AccountByHandle(strings.TrimSpace(handle)) // no code is that of number 0
	ok, err := r.throttle.Try(ctx, l.line.From(), func() (_ bool, err error) {
		if a.PasswordHash, err = r.hasher.Hash(ctx, password); err != nil {
			return false, err
		}
		ok, err := r.base.Store.UseReset(a.ID, tokenHash(asPrinted.Replace(strings.ToUpper(code))), a.PasswordHash)
		return ok, r.base.ForCaller(err)
	})
	if err != nil {
		return err
	} else if !ok {
		return errors.New("that code is wrong, used or too old")
	}
	r.base.NoteAction(a.Handle, "use reset code", a.Handle, "")
	return r.lines.LogIn(l.line, a)
}
