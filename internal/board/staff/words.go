package staff

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"lintel/internal/account"
	"lintel/internal/board/words"
	"lintel/internal/store"
)

// Posts lists the wall, the news, the notes or the requests, newest first. Messages are only their reader's.
func (s Actor) Posts(kinds ...store.Kind) (all []store.Post, err error) {
	if _, err := s.require(account.Mod); err != nil {
		return nil, err
	}
	for _, kind := range kinds {
		posts, err := s.parts.Base.Store.Posts(kind, 0, words.Quotas[kind].Kept)
		if err != nil {
			return nil, err
		}
		all = append(all, posts...)
	}
	slices.SortFunc(all, func(x, y store.Post) int { return int(y.ID - x.ID) })
	return all, nil
}

// DeletePost removes the post of one of these kinds that has this number. Only a sysop may remove news, or a line of the staff's.
func (s Actor) DeletePost(id int64, kinds ...store.Kind) error {
	posts, err := s.Posts(kinds...)
	i := slices.IndexFunc(posts, func(p store.Post) bool { return p.ID == id })
	if err != nil {
		return err
	} else if i < 0 {
		return fmt.Errorf("nothing there has the number %d", id)
	}
	p, least := posts[i], account.Mod
	if p.Kind == store.News {
		least = account.Sysop
	}
	actor, err := s.require(least)
	if writer, _ := s.parts.Base.Store.Account(p.FromID); err == nil && p.Kind == store.Wall && writer.ID != actor.ID {
		err = outranks(actor, writer)
	}
	if err != nil {
		return err
	}
	_, err = s.parts.Base.Store.DeletePost(p.Kind, 0, id)
	s.parts.Life.Refresh()
	first, _, _ := strings.Cut(p.Text, "\n")
	return s.done(err, "delete "+string(p.Kind), p.From, first)
}

// AddNews stores news, which may have several lines, for each caller to be shown once.
func (s Actor) AddNews(text string) error {
	actor, err := s.require(account.Sysop)
	if err != nil {
		return err
	}
	text = strings.TrimSpace(strings.NewReplacer("\r\n", "\n", "\r", "\n", "\t", " ", "\ufeff", "").Replace(text))
	if !utf8.ValidString(text) {
		return errors.New("the news is not UTF-8; save it as that")
	}
	if _, err := words.Checked("news", strings.ReplaceAll(text, "\n", " "), words.MaxNews); err != nil {
		return err
	}
	err = s.parts.Base.Store.AddPost(store.Post{Kind: store.News, FromID: actor.ID, Text: text}, words.Quotas[store.News])
	s.parts.Life.Refresh()
	first, _, _ := strings.Cut(text, "\n")
	return s.done(err, "add news", "", first)
}

// SetMuted keeps a caller off the wall and from sending messages, or lets them speak again.
func (s Actor) SetMuted(handle string, muted bool) error {
	actor, a, err := s.target(account.Mod, handle)
	if err != nil {
		return err
	}
	_, err = s.parts.Base.Store.UpdateAccount(a.ID, func(a *account.Account) error {
		a.Muted = muted
		return outranks(actor, *a)
	})
	action := "unmute"
	if muted {
		action = "mute"
	}
	return s.done(err, action, a.Handle, "")
}

// ResetUser gives the code by which an account's owner sets a new password. Whoever has it has the account, so it is a sysop's to give.
func (s Actor) ResetUser(handle string) (string, error) {
	a, err := s.User(handle)
	if err != nil {
		return "", err
	}
	code, err := s.parts.Members.OfferReset(a)
	s.parts.Life.Refresh()
	return code, s.done(err, "reset password", a.Handle, "")
}
