package board

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"lintel/internal/account"
	"lintel/internal/terminal/term"
)

const maxKeys = 20

func (c *Call) edit(change func(*account.Account)) error {
	a, err := c.Member()
	if err != nil {
		return err
	}
	a, err = c.board.store.UpdateAccount(a.ID, func(a *account.Account) error {
		change(a)
		return nil
	})
	if err == nil {
		c.applyCharset(a)
	}
	return c.board.forCaller(err)
}

// SetPassword changes the caller's password. old is ignored if they have none.
func (c *Call) SetPassword(ctx context.Context, old, next string) error {
	a, err := c.Member()
	if err != nil {
		return err
	}
	if a.PasswordHash != "" {
		if _, err := c.board.CheckPassword(ctx, c.from, a.Handle, old); errors.Is(err, ErrWrongPassword) {
			return errors.New("that is not your current password")
		} else if err != nil {
			return err
		}
	}
	hash, err := c.board.hasher.Hash(ctx, next)
	if err != nil {
		return err
	}
	return c.edit(func(a *account.Account) { a.PasswordHash = hash })
}

// SetLocation changes where the caller says that they are.
func (c *Call) SetLocation(location string) error {
	location = strings.TrimSpace(location)
	if err := checkLocation(location); err != nil {
		return err
	}
	return c.edit(func(a *account.Account) { a.Location = location })
}

// SetCharset saves and applies "utf8", "cp437", or "" to go by the terminal's name.
func (c *Call) SetCharset(charset string) error {
	if charset != "" && charset != term.UTF8.String() && charset != term.CP437.String() {
		return fmt.Errorf("charset %q is not known; write utf8 or cp437", charset)
	}
	return c.edit(func(a *account.Account) { a.Charset = charset })
}

// SetPalette saves "exact", "own", or "" to go by the terminal's name.
func (c *Call) SetPalette(palette string) error {
	if palette != "" && palette != term.ChoiceExact && palette != term.ChoiceOwn {
		return fmt.Errorf("palette %q is not known; write exact or own", palette)
	}
	return c.edit(func(a *account.Account) { a.Palette = palette })
}

// SetLanguage saves the code of the language that packages are shown in, or "" for their own.
func (c *Call) SetLanguage(code string) error {
	if err := account.CheckLanguage(code); err != nil {
		return err
	}
	return c.edit(func(a *account.Account) { a.Language = code })
}

// Keys lists the caller's SSH keys.
func (c *Call) Keys() ([]account.Key, error) {
	keys, err := c.board.store.Keys(c.Account().ID)
	return keys, c.board.forCaller(err)
}

// AddKey gives the caller another SSH key. A pending account may, so that the
// key proven at registration is not lost.
func (c *Call) AddKey(key account.Key) error {
	a, err := c.Member()
	if err != nil && a.Status != account.Pending {
		return err
	}
	keys, err := c.Keys()
	if err != nil {
		return err
	}
	if len(keys) >= maxKeys {
		return fmt.Errorf("you have %d keys already; remove one first", len(keys))
	}
	return c.board.forCaller(c.board.store.AddKeys(a.ID, []account.Key{key}))
}

// RemoveKey takes one of the caller's keys away, unless it is their last way in.
func (c *Call) RemoveKey(fingerprint string) error {
	a, err := c.Member()
	if err != nil {
		return err
	}
	keys, err := c.Keys()
	if err != nil {
		return err
	}
	if len(keys) == 1 && a.PasswordHash == "" {
		return errors.New("that key is your only way in; set a password or add another key first")
	}
	_, err = c.board.store.RemoveKey(a.ID, fingerprint)
	return c.board.forCaller(err)
}
