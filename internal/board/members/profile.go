package members

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"lintel/internal/account"
	"lintel/internal/board/lines"
	"lintel/internal/terminal/term"
)

const maxKeys = 20

// Profile is the account of the caller on a line, as they may change it.
type Profile struct {
	registry *Registry
	line     *lines.Line
}

// Profile gives a line its profile.
func (r *Registry) Profile(l *lines.Line) Profile { return Profile{r, l} }

func (p Profile) edit(change func(*account.Account)) error {
	a, err := p.line.Member()
	if err != nil {
		return err
	}
	_, err = p.registry.base.Store.UpdateAccount(a.ID, func(a *account.Account) error {
		change(a)
		return nil
	})
	return p.registry.base.ForCaller(err)
}

// SetPassword changes the caller's password. old is ignored if they have none.
func (p Profile) SetPassword(ctx context.Context, old, next string) error {
	a, err := p.line.Member()
	if err != nil {
		return err
	}
	if a.PasswordHash != "" {
		if _, err := p.registry.CheckPassword(ctx, p.line.From(), a.Handle, old); errors.Is(err, ErrWrongPassword) {
			return errors.New("that is not your current password")
		} else if err != nil {
			return err
		}
	}
	hash, err := p.registry.hasher.Hash(ctx, next)
	if err != nil {
		return err
	}
	return p.edit(func(a *account.Account) { a.PasswordHash = hash })
}

// SetLocation changes where the caller says that they are.
func (p Profile) SetLocation(location string) error {
	location = strings.TrimSpace(location)
	if err := CheckLocation(location); err != nil {
		return err
	}
	return p.edit(func(a *account.Account) { a.Location = location })
}

// SetCharset saves and applies "utf8", "cp437", "ascii", or "" to go by the terminal.
func (p Profile) SetCharset(name string) error {
	terminal := p.line.Terminal()
	charset, known := term.ParseCharset(name)
	if name == "" {
		charset = terminal.GuessedCharset()
	} else if !known {
		return fmt.Errorf("charset %q is not known; write utf8, cp437 or ascii", name)
	}
	err := p.edit(func(a *account.Account) { a.Charset = name })
	if err == nil {
		terminal.SetCharset(charset)
	}
	return err
}

// SetPalette saves "exact", "own", or "" to go by the terminal's name.
func (p Profile) SetPalette(palette string) error {
	if palette != "" && palette != term.ChoiceExact && palette != term.ChoiceOwn {
		return fmt.Errorf("palette %q is not known; write exact or own", palette)
	}
	return p.edit(func(a *account.Account) { a.Palette = palette })
}

// SetLanguage saves the code of the language that packages are shown in, or "" for their own.
func (p Profile) SetLanguage(code string) error {
	if err := account.CheckLanguage(code); err != nil {
		return err
	}
	return p.edit(func(a *account.Account) { a.Language = code })
}

// SetMessagesOff refuses other callers' messages, or takes them again.
func (p Profile) SetMessagesOff(off bool) error {
	return p.edit(func(a *account.Account) { a.MessagesOff = off })
}

// Keys lists the caller's SSH keys.
func (p Profile) Keys() ([]account.Key, error) {
	keys, err := p.registry.base.Store.Keys(p.line.Account().ID)
	return keys, p.registry.base.ForCaller(err)
}

// AddKey gives the caller another SSH key. A pending account may, so that the
// key proven at registration is not lost.
func (p Profile) AddKey(key account.Key) error {
	a, err := p.line.Member()
	if err != nil && a.Status != account.Pending {
		return err
	}
	keys, err := p.Keys()
	if err != nil {
		return err
	}
	if len(keys) >= maxKeys {
		return fmt.Errorf("you have %d keys already; remove one first", len(keys))
	}
	return p.registry.base.ForCaller(p.registry.base.Store.AddKeys(a.ID, []account.Key{key}))
}

// RemoveKey takes one of the caller's keys away, unless it is their last way in.
func (p Profile) RemoveKey(fingerprint string) error {
	a, err := p.line.Member()
	if err != nil {
		return err
	}
	keys, err := p.Keys()
	if err != nil {
		return err
	}
	if len(keys) == 1 && a.PasswordHash == "" {
		return errors.New("that key is your only way in; set a password or add another key first")
	}
	_, err = p.registry.base.Store.RemoveKey(a.ID, fingerprint)
	return p.registry.base.ForCaller(err)
}
