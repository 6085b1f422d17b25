package lobby

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"lintel/internal/account"
	"lintel/internal/board/life"
	"lintel/internal/board/lines"
	"lintel/internal/board/staff"
	"lintel/internal/board/words"
	"lintel/internal/store"
	"lintel/internal/terminal/tui"
)

// postTable lists what people have written, with the chosen one whole.
func postTable(title, none string, fetch func() ([]store.Post, error)) *actionTable[store.Post] {
	return &actionTable[store.Post]{
		title: title, none: none,
		columns: []tableColumn{{"When", 6, 0, styleQuiet}, {"From", 12, 1, styleAccent}, {"Text", 20, 12, styleText}},
		fetch:   func(string) ([]store.Post, error) { return fetch() },
		id:      func(p store.Post) int64 { return p.ID },
		row: func(p store.Post) []string {
			if p.Unread {
				return []string{"NEW", p.From, postText(p)}
			}
			return []string{shortWhen(p.At), p.From, postText(p)}
		},
		whole: func(p store.Post) string { return p.From + ", " + when(p.At) + ":\n" + postText(p) },
	}
}

func postText(p store.Post) string {
	if p.Kind == store.Request {
		return "Somebody asks for this caller's password to be reset: " + p.Text
	}
	return p.Text
}

func (s *session) wall(ctx context.Context) {
	voice := s.call.Voice()
	s.call.Follow(lines.FollowLobby)
	l := postTable("The wall", "Nobody has written on the wall yet. Press Enter and be the first.", func() ([]store.Post, error) { return voice.Read(store.Wall) })
	l.add = &tableAction{hint{"Enter", "write"}, []tui.Key{tui.Enter, 'w'}, func(ctx context.Context) {
		if err := voice.MaySpeak(); err != nil {
			s.complain(err)
			return
		}
		s.ask(ctx, "Write on the wall", "Every caller can read it.", textField("Your line", words.MaxWall, ""), voice.Write, "It is on the wall.")
	}}
	l.actions = []rowAction[store.Post]{
		{hint{"M", "message"}, 'm', account.User, s.answer}, s.ignoreAction(), s.deleteAction(store.Wall),
		{hint{"U", "mute"}, 'u', account.Mod, func(ctx context.Context, p store.Post) { s.setMuted(ctx, p.From, true) }},
	}
	l.open(ctx, s)
}

func (s *session) deleteAction(kinds ...store.Kind) rowAction[store.Post] {
	return rowAction[store.Post]{hint{"D", "delete"}, 'd', account.Mod, func(ctx context.Context, p store.Post) {
		s.asStaff(ctx, "Delete this, by "+p.From+"?\n"+tui.Truncate(p.Text, words.MaxWall), "It is deleted.", func(a staff.Actor) error { return a.DeletePost(p.ID, kinds...) })
	}}
}

func (s *session) setMuted(ctx context.Context, handle string, muted bool) {
	question, done := "Let "+handle+" write again?", handle+" may write again."
	if muted {
		question, done = "Keep "+handle+" off the wall, and from sending messages?", handle+" is muted. The console's list of callers undoes it."
	}
	s.asStaff(ctx, question, done, func(a staff.Actor) error { return a.SetMuted(handle, muted) })
}

// asStaff does something once the caller has confirmed it.
func (s *session) asStaff(ctx context.Context, question, done string, do func(staff.Actor) error) {
	actor, err := s.call.Staff()
	if err != nil {
		s.complain(err)
	} else if s.screen.Confirm(ctx, func(c *tui.Canvas) { s.page(c, "Staff") }, tui.Question{Title: "Staff", Text: question, Default: true}) {
		s.report(do(actor), done)
	}
}

func (s *session) note(ctx context.Context) {
	s.ask(ctx, "A note for the staff", "The sysop and the mods read it, and may send you a message.",
		textField("Note", words.MaxNote, ""), s.call.Voice().Note, "The staff have your note.")
}

func (s *session) news(ctx context.Context) {
	news, err := s.call.Voice().Read(store.News)
	switch {
	case err != nil:
		s.complain(err)
	case len(news) == 0:
		s.say("There is no news.")
	default:
		s.readPosts(ctx, "News", news, nil)
	}
}

// catchUp shows a caller who has just come in what was left for them.
func (s *session) catchUp(ctx context.Context) {
	const mostNews = 3 // a newcomer is spared the rest
	s.call.Rung()
	news, messages := s.call.Voice().Unread(store.News), s.call.Voice().Unread(store.Message)
	if status := s.status; len(news)+len(messages) > 0 {
		s.mail = mailbox{}
		s.readPosts(ctx, "Since your last call", news[:min(len(news), mostNews)], messages)
		s.status = status
	}
	if waiting := life.Describe(s.call.Glance(nil).Inbox); waiting != "" {
		s.status = notice{"Waiting for the staff: " + waiting + ". Press S.", styleBadge}
	}
}

// readPosts shows news and messages whole. They count as seen once the caller has pressed a key.
func (s *session) readPosts(ctx context.Context, title string, news, messages []store.Post) {
	s.call.Follow(lines.FollowNothing)
	hints := []hint{{"Enter", "go on"}}
	if len(messages) > 0 {
		hints = append(hints, hint{"M", "answer"})
	}
	var pager tui.Pager
	for {
		key, ok := s.step(ctx, func(c *tui.Canvas) {
			s.drawDoors(c)
			drawPosts(c, title, hints, &pager, slices.Concat(news, messages))
		})
		if !ok {
			return
		}
		if key == tui.NoKey || pager.Handle(key) {
			continue
		}
		s.call.Voice().Seen(news)
		s.call.Voice().Seen(messages)
		if !leaves(key) {
			s.passOn(key)
		}
		return
	}
}

func drawPosts(c *tui.Canvas, title string, hints []hint, pager *tui.Pager, posts []store.Post) {
	width := c.DialogWidth(68)
	var text []notice
	for _, p := range posts {
		what := "News"
		if p.Kind == store.Message {
			what = "A message"
		}
		text = append(text, notice{what + " from " + cmp.Or(p.From, "the sysop") + " · " + when(p.At), styleHeading})
		for _, line := range tui.Wrap(strings.TrimSpace(p.Text)+"\n", width-2) {
			text = append(text, notice{line, styleStrong})
		}
	}
	const keysAndBorder = 5
	rows := max(min(len(text), c.H-keysAndBorder), 1)
	if rows < len(text) {
		hints = append([]hint{{"Up Down", "scroll"}}, hints...)
	}
	r := c.Dialog(title, width, rows+1)
	drawHints(c, r.Row(r.H-1), hints)
	r.H--
	pager.Draw(c, r, len(text), func(i int, at tui.Rect) { c.Text(at, text[i].text, text[i].style) })
}
