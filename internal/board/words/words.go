// Package words is what callers say: the wall, messages and notes to the staff, with the sysop's news.
package words

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"lintel/internal/account"
	"lintel/internal/board/base"
	"lintel/internal/board/lines"
	"lintel/internal/board/runs"
	"lintel/internal/store"
)

// The lengths of what may be written, in characters.
const (
	MaxWall    = 100
	MaxMessage = 200
	MaxNote    = 500
	MaxNews    = 2000
)

const maxIgnored = 100

// Quotas bound each kind of post.
var Quotas = map[store.Kind]store.Quota{
	store.Wall:    {Posts: 5, Per: 10 * time.Minute, Kept: 200},
	store.Message: {Posts: 30, Per: 10 * time.Minute, Kept: 100},
	store.Note:    {Posts: 5, Per: time.Hour, Kept: 500},
	store.Request: {Posts: 3, Per: 24 * time.Hour, Kept: 500},
	store.News:    {Kept: 100},
}

// Voice is one caller's way to write and read. Its errors are fit to show.
type Voice struct {
	Base  *base.Base
	Lines *lines.Table
	Runs  *runs.Table
	Line  *lines.Line
	// Changed is called after a change to what the lobby shows.
	Changed func()
}

// Checked gives a line of text without the spaces around it, or says why it cannot be posted.
func Checked(what, text string, limit int) (string, error) {
	if text = strings.TrimSpace(text); text == "" {
		return "", fmt.Errorf("the %s is empty", what)
	}
	return text, account.CheckText(what, text, limit)
}

var errMuted = errors.New("the staff have muted you; you can still leave them a note")

func (v Voice) post(kind store.Kind, from account.Account, to int64, text string) error {
	q := Quotas[kind]
	switch err := v.Base.Store.AddPost(store.Post{Kind: kind, FromID: from.ID, ToID: to, Text: text}, q); {
	case errors.Is(err, store.ErrTooOften):
		return fmt.Errorf("you may write %d of those in %d minutes; try again later", q.Posts, int(q.Per.Minutes()))
	case errors.Is(err, store.ErrUnread):
		return errors.New("they have yet to read your last messages")
	case err != nil:
		return v.Base.ForCaller(err)
	}
	v.Changed()
	return nil
}

// MaySpeak says why the caller cannot write on the wall or send a message, if they cannot.
func (v Voice) MaySpeak() error {
	a, err := v.Line.Member()
	if err == nil && a.Muted {
		return errMuted
	}
	return err
}

// speaker checks the caller and their text.
func (v Voice) speaker(what, text string, limit int) (account.Account, string, error) {
	err := v.MaySpeak()
	if err == nil {
		text, err = Checked(what, text, limit)
	}
	return v.Line.LastKnown(), text, err
}

// Write puts a line on the wall.
func (v Voice) Write(text string) error {
	a, text, err := v.speaker("line", text, MaxWall)
	if err != nil {
		return err
	}
	return v.post(store.Wall, a, 0, text)
}

// Note leaves a note for the staff.
func (v Voice) Note(text string) error {
	a, err := v.Line.Member()
	if err == nil {
		text, err = Checked("note", text, MaxNote)
	}
	if err != nil {
		return err
	}
	return v.post(store.Note, a, 0, text)
}

// other finds an active account.
func (v Voice) other(handle string) (account.Account, error) {
	a, err := v.Base.Store.AccountByHandle(strings.TrimSpace(handle))
	if errors.Is(err, account.ErrNotFound) || err == nil && a.Status != account.Active {
		return a, fmt.Errorf("no caller is named %q", handle)
	}
	return a, v.Base.ForCaller(err)
}

// Recipient gives the account that a handle names, or says why it cannot be written to.
func (v Voice) Recipient(handle string) (account.Account, error) {
	if _, err := v.Line.Member(); err != nil {
		return account.Account{}, err
	}
	to, err := v.other(handle)
	if err == nil && to.MessagesOff {
		err = errors.New("that caller has turned messages off")
	}
	return to, err
}

// Tell sends a message, and says in a sentence what became of it. That is the same whether or not the sender is ignored.
func (v Voice) Tell(handle, text string) (string, error) {
	from, text, err := v.speaker("message", text, MaxMessage)
	if err != nil {
		return "", err
	}
	to, err := v.Recipient(handle)
	if err != nil {
		return "", err
	}
	ignored, err := v.Base.Store.Ignores(to.ID)
	if err != nil {
		return "", v.Base.ForCaller(err)
	}
	online := slices.DeleteFunc(v.Lines.Of([]int64{to.ID}), func(l *lines.Line) bool { return !l.Terminal().TTY() })
	if !has(ignored, from.ID) {
		if err := v.post(store.Message, from, to.ID, text); err != nil {
			return "", err
		}
		for _, l := range online {
			v.Lines.Ring(l)
			v.Runs.Notify(l, from.Handle+" says: "+text)
		}
	}
	if len(online) == 0 {
		return to.Handle + " will see it at their next call.", nil
	}
	return "Sent to " + to.Handle + ".", nil
}

func has(ignored []store.Ignored, id int64) bool {
	return slices.ContainsFunc(ignored, func(i store.Ignored) bool { return i.ID == id })
}

// Heard gives the posts that are not by those who are ignored.
func Heard(posts []store.Post, ignored []store.Ignored) []store.Post {
	if len(ignored) == 0 {
		return posts
	}
	return slices.DeleteFunc(slices.Clone(posts), func(p store.Post) bool { return has(ignored, p.FromID) })
}

// Read lists the wall, the news or the caller's messages, newest first.
func (v Voice) Read(kind store.Kind) ([]store.Post, error) {
	a, err := v.Line.Member()
	if err != nil {
		return nil, err
	}
	var reader int64
	switch kind {
	case store.Message:
		reader = a.ID
	case store.Wall, store.News:
	default:
		return nil, errors.New("that is for the staff")
	}
	posts, err := v.Base.Store.Posts(kind, reader, Quotas[kind].Kept)
	if kind != store.News {
		return Heard(posts, v.Ignored()), v.Base.ForCaller(err)
	}
	for i := range posts {
		posts[i].Unread = posts[i].ID > a.NewsSeen
	}
	return posts, v.Base.ForCaller(err)
}

// Unread is Read for those that the caller has yet to be shown.
func (v Voice) Unread(kind store.Kind) []store.Post {
	posts, _ := v.Read(kind) // the cause is logged, and they are shown another time
	return slices.DeleteFunc(posts, func(p store.Post) bool { return !p.Unread })
}

// Seen notes that the caller has been shown these messages or this news, and all that is older.
func (v Voice) Seen(posts []store.Post) {
	if len(posts) > 0 && posts[0].Unread {
		_ = v.Base.ForCaller(v.Base.Store.MarkSeen(posts[0].Kind, v.Line.LastKnown().ID, posts[0].ID)) // if not, they are shown again
	}
}

// Delete removes one of the caller's messages.
func (v Voice) Delete(id int64) error {
	a, err := v.Line.Member()
	if err != nil {
		return err
	}
	_, err = v.Base.Store.DeletePost(store.Message, a.ID, id)
	return v.Base.ForCaller(err)
}

// Ignored lists those whom the caller ignores.
func (v Voice) Ignored() []store.Ignored {
	ignored, err := v.Base.Store.Ignores(v.Line.LastKnown().ID)
	_ = v.Base.ForCaller(err)
	return ignored
}

// SetIgnored hides a caller's lines on the wall and drops their messages, or stops that.
func (v Voice) SetIgnored(handle string, ignored bool) error {
	a, err := v.Line.Member()
	if err != nil {
		return err
	}
	other, err := v.other(handle)
	switch {
	case err != nil && (ignored || other.ID == 0):
		return err
	case other.ID == a.ID:
		return errors.New("you cannot ignore yourself")
	case ignored && len(v.Ignored()) >= maxIgnored:
		return fmt.Errorf("you ignore %d callers already; turn messages off instead", maxIgnored)
	}
	return v.Base.ForCaller(v.Base.Store.SetIgnored(a.ID, other.ID, ignored))
}
