package staff

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"lintel/internal/account"
	"lintel/internal/config/settings"
)

// PartnerChange holds what to set in a partner; a nil field stays as it is.
type PartnerChange struct {
	Secret     *string // empty for none
	Keys       *[]account.Key
	From       *settings.Ranges
	Doors      *[]string
	MaxCallers *int
}

// Partners lists the partners, by tag.
func (s Actor) Partners() ([]account.Partner, error) {
	if _, err := s.require(account.Sysop); err != nil {
		return nil, err
	}
	return s.parts.Base.Store.Partners()
}

func findPartner(all []account.Partner, tag string) (account.Partner, error) {
	if i := slices.IndexFunc(all, func(p account.Partner) bool { return strings.EqualFold(p.Tag, tag) }); i >= 0 {
		return all[i], nil
	}
	return account.Partner{}, fmt.Errorf("no partner has the tag %q; `partner list` shows them", tag)
}

// AddPartner lets another board send its callers.
func (s Actor) AddPartner(ctx context.Context, tag string, change PartnerChange) (account.Partner, error) {
	return s.savePartner(ctx, "add partner", change, func(all []account.Partner) (account.Partner, error) {
		if p, err := findPartner(all, tag); err == nil {
			return p, fmt.Errorf("%s is a partner already; `partner set` changes it", p.Tag)
		}
		return account.Partner{Tag: tag}, account.CheckTag(tag)
	})
}

// SetPartner changes a partner.
func (s Actor) SetPartner(ctx context.Context, tag string, change PartnerChange) (account.Partner, error) {
	return s.savePartner(ctx, "set partner", change, func(all []account.Partner) (account.Partner, error) { return findPartner(all, tag) })
}

func (s Actor) savePartner(ctx context.Context, action string, change PartnerChange, pick func([]account.Partner) (account.Partner, error)) (account.Partner, error) {
	if _, err := s.require(account.Sysop); err != nil {
		return account.Partner{}, err
	}
	var said []string
	p, err := s.parts.Base.Store.SavePartner(func(all []account.Partner) (account.Partner, error) {
		p, err := pick(all)
		if err != nil {
			return p, err
		}
		if said = change.apply(&p); change.Secret != nil && *change.Secret != "" {
			if p.SecretHash, err = s.parts.Members.HashSecret(ctx, all, *change.Secret); err != nil {
				return p, err
			}
		}
		return p, checkPartner(p, all)
	})
	return p, s.done(err, action, p.Tag, strings.Join(said, ", "))
}

// apply makes the change but for a new secret, and says what it was.
func (c PartnerChange) apply(p *account.Partner) (said []string) {
	if c.Secret != nil {
		p.SecretHash, said = "", append(said, "secret")
	}
	if c.Keys != nil {
		p.Keys, said = *c.Keys, append(said, "keys")
	}
	if c.From != nil {
		p.From, said = *c.From, append(said, fmt.Sprint("from ", *c.From))
	}
	if c.Doors != nil {
		p.Doors, said = *c.Doors, append(said, fmt.Sprint("doors ", *c.Doors))
	}
	if c.MaxCallers != nil {
		p.MaxCallers, said = *c.MaxCallers, append(said, fmt.Sprint("callers ", *c.MaxCallers))
	}
	return said
}

// checkPartner makes sure that a call can be from the partner, and from no other at once.
func checkPartner(p account.Partner, all []account.Partner) error {
	if p.SecretHash == "" && len(p.Keys) == 0 && len(p.From) == 0 {
		return errors.New("nothing would prove who the partner is; give it a secret, a key or an address")
	}
	for _, slug := range p.Doors {
		if err := account.CheckText("door", slug, 200); err != nil {
			return err
		}
	}
	for _, other := range all {
		shared := slices.ContainsFunc(p.From, func(ours netip.Prefix) bool { return slices.ContainsFunc(other.From, ours.Overlaps) })
		switch {
		case other.ID == p.ID:
		case p.SecretHash != "" && p.SecretHash == other.SecretHash:
			return fmt.Errorf("%s has that secret, and a secret must say who is calling; choose another", other.Tag)
		case p.ByAddress() && other.ByAddress() && shared:
			return fmt.Errorf("%s is known by that address alone; give one of the two a secret or a key", other.Tag)
		}
	}
	return nil
}

// RemovePartner removes a partner and its callers' accounts, and says how many those were.
func (s Actor) RemovePartner(tag string) (int, error) {
	all, err := s.Partners()
	if err != nil {
		return 0, err
	}
	p, err := findPartner(all, tag)
	if err != nil {
		return 0, err
	}
	n, err := s.parts.Base.Store.RemovePartner(p.ID)
	return int(n), s.done(err, "remove partner", p.Tag, "")
}
