package members

import (
	"crypto/subtle"
	"errors"
	"strings"
	"sync"

	"lintel/internal/account"
	"lintel/internal/board/lines"
)

// claim is the one-time code that makes the first sysop. It lives in memory
// only, so each start prints a new one.
type claim struct {
	mu   sync.Mutex
	code string
}

// OfferClaim makes the claim code, or returns "" if the board has a sysop.
func (r *Registry) OfferClaim() (string, error) {
	if has, err := r.base.Store.HasSysop(); has || err != nil {
		return "", err
	}
	code, printed := newCode()
	r.claim.mu.Lock()
	defer r.claim.mu.Unlock()
	r.claim.code = code
	return printed, nil
}

// Unclaimed reports whether the claim code can still be used.
func (r *Registry) Unclaimed() bool {
	r.claim.mu.Lock()
	defer r.claim.mu.Unlock()
	return r.unclaimed()
}

func (r *Registry) unclaimed() bool {
	if r.claim.code == "" {
		return false
	}
	has, err := r.base.Store.HasSysop()
	if has {
		r.claim.code = ""
	}
	return !has && err == nil
}

// The code has no 0, 1 or 8, so those are misread letters.
var asPrinted = strings.NewReplacer("-", "", " ", "", "0", "O", "1", "I", "8", "B")

// redeem runs promote if code is right, and then spends the code.
func (r *Registry) redeem(code string, promote func() error) error {
	r.claim.mu.Lock()
	defer r.claim.mu.Unlock()
	if !r.unclaimed() {
		return errors.New("this board has a sysop already")
	}
	if subtle.ConstantTimeCompare([]byte(asPrinted.Replace(strings.ToUpper(code))), []byte(r.claim.code)) != 1 {
		return errors.New("that is not the claim code; the server printed it when it started")
	}
	if err := promote(); err != nil {
		return err
	}
	r.claim.code = ""
	r.lines.Announce(lines.FollowLobby)
	return nil
}

// Claim makes the caller the first sysop.
func (l Login) Claim(code string) error {
	a := l.line.Account()
	if a.Role == account.Guest {
		return lines.ErrGuest
	}
	if err := l.MayClaim(); err != nil {
		return err
	}
	return l.registry.redeem(code, func() error {
		_, err := l.registry.base.Store.UpdateAccount(a.ID, func(a *account.Account) error {
			a.Role, a.Status = account.Sysop, account.Active
			return nil
		})
		if err == nil {
			l.registry.base.NoteAction(a.Handle, "claim", a.Handle, "")
		}
		return l.registry.base.ForCaller(err)
	})
}
