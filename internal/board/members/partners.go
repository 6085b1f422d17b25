package members

import (
	"context"
	"crypto/subtle"
	"errors"
	"net/netip"
	"slices"
	"strings"
	"time"

	"lintel/internal/account"
)

// newCallersPerDay bounds the accounts that a partner's address can have made.
const newCallersPerDay = 1000

// ErrNoPartner is the one answer to every wrong proof of a partner.
var ErrNoPartner = errors.New("this board does not know you as a partner; ask its sysop")

// Partner gives the partner that has this tag and may call from this address.
func (r *Registry) Partner(tag string, from netip.Addr) (account.Partner, error) {
	partners, err := r.partnersFrom(from)
	if i := slices.IndexFunc(partners, func(p account.Partner) bool { return strings.EqualFold(p.Tag, tag) }); i >= 0 {
		return partners[i], nil
	} else if err == nil {
		err = ErrNoPartner
	}
	return account.Partner{}, err
}

func (r *Registry) partnersFrom(from netip.Addr) ([]account.Partner, error) {
	partners, err := r.base.Store.Partners()
	return slices.DeleteFunc(partners, func(p account.Partner) bool { return !p.MayCallFrom(from) }), r.base.ForCaller(err)
}

// CheckSecret says whether secret is a partner's. Guesses are slowed as those at passwords are.
func (r *Registry) CheckSecret(ctx context.Context, from netip.Addr, p account.Partner, secret string) error {
	_, err := r.prove(ctx, from, []account.Partner{p}, secret)
	return err
}

// FindPartner gives the partner that a plain rlogin call is from, by its secret or else by its address.
func (r *Registry) FindPartner(ctx context.Context, from netip.Addr, secret string) (account.Partner, error) {
	partners, err := r.partnersFrom(from)
	if err != nil {
		return account.Partner{}, err
	}
	return r.prove(ctx, from, partners, secret)
}

func (r *Registry) prove(ctx context.Context, from netip.Addr, partners []account.Partner, secret string) (found account.Partner, err error) {
	ok, err := r.throttle.Try(ctx, from, func() (bool, error) {
		hash := ""
		for _, p := range partners {
			if p.SecretHash == "" {
				continue
			}
			if hash == "" { // all partners' secrets are hashed alike
				if hash, err = r.hasher.HashLike(ctx, p.SecretHash, secret); err != nil {
					return false, err
				}
			}
			if subtle.ConstantTimeCompare([]byte(hash), []byte(p.SecretHash)) == 1 {
				found = p
				return true, nil
			}
		}
		i := slices.IndexFunc(partners, account.Partner.ByAddress)
		if i >= 0 {
			found = partners[i]
		}
		return i >= 0, nil
	})
	if err == nil && !ok {
		r.wrongPasswords.Add(1)
		r.base.Log.Info("no partner has that secret or address", "from", from)
		err = ErrNoPartner
	}
	return found, err
}

// HashSecret checks a partner's new secret, and hashes it as the others' are.
func (r *Registry) HashSecret(ctx context.Context, others []account.Partner, secret string) (string, error) {
	if err := account.CheckPassword(secret); err != nil {
		return "", err
	}
	model := ""
	for _, p := range others {
		model = max(model, p.SecretHash)
	}
	return r.hasher.HashLike(ctx, model, secret)
}

// CallerOf gives the number of the account of the caller whom a proven partner names, which is made on their first call.
func (r *Registry) CallerOf(p account.Partner, from netip.Addr, name string) (int64, error) {
	if p.CallerKey(name) == "" {
		return 0, errors.New("your board sent no name in rlogin's second field")
	}
	a, err := r.base.Store.PartnersCaller(p, name)
	if !errors.Is(err, account.ErrNotFound) {
		return a.ID, r.base.ForCaller(err)
	}
	if err := r.base.ForCaller(r.base.CheckDisk()); err != nil {
		return 0, err
	}
	if !r.partnersCallers.Allow(from, newCallersPerDay, 24*time.Hour) {
		return 0, errRegistered
	}
	if a, err = r.base.Store.CreatePartnersCaller(p, name); err == nil {
		r.base.Log.Info("registered", "handle", a.Handle, "partner", p.Tag, "from", from)
	}
	return a.ID, r.base.ForCaller(err)
}
