package lobby

import (
	"cmp"
	"context"
	"fmt"

	"lintel/internal/account"
	"lintel/internal/board/lines"
	"lintel/internal/board/words"
	"lintel/internal/store"
	"lintel/internal/terminal/tui"
)

// mailbox is the messages that have just come. Their notice stands on the status line until it is put away,
// so that a key which was already on its way cannot make the caller miss it.
type mailbox struct {
	notice notice
	unread []store.Post
}

func (s *session) checkMail() {
	s.mail = mailbox{unread: s.call.Voice().Unread(store.Message)}
	if n := len(s.mail.unread); n > 0 {
		text := s.mail.unread[0].From + " says: " + s.mail.unread[0].Text
		if n > 1 {
			text += fmt.Sprintf(" (and %d more under M)", n-1)
		}
		s.status, s.mail.notice = notice{}, notice{text, styleMail}
	}
}

// putMailAway counts a message as read if the notice showed all that there is.
func (s *session) putMailAway() {
	if len(s.mail.unread) == 1 {
		s.call.Voice().Seen(s.mail.unread)
	}
	s.mail = mailbox{}
}

func (s *session) messages(ctx context.Context) {
	s.call.Follow(lines.FollowNothing)
	voice, fresh := s.call.Voice(), map[int64]bool{}
	l := postTable("Messages", "You have no messages. Press W to write one.", func() ([]store.Post, error) {
		s.call.Rung() // this screen shows them
		posts, err := voice.Read(store.Message)
		voice.Seen(posts)
		s.mail = mailbox{}
		for i, p := range posts {
			fresh[p.ID] = fresh[p.ID] || p.Unread
			posts[i].Unread = fresh[p.ID]
		}
		return posts, err
	})
	l.add = &tableAction{hint{"W", "write"}, []tui.Key{'w'}, func(ctx context.Context) { s.tell(ctx, "", "") }}
	l.actions = []rowAction[store.Post]{
		{hint{"Enter", "answer"}, tui.Enter, account.User, s.answer},
		{hint{"D", "delete"}, 'd', account.User, func(_ context.Context, p store.Post) { s.report(voice.Delete(p.ID), "The message is deleted.") }},
		s.ignoreAction(),
	}
	l.open(ctx, s)
}

func (s *session) answer(ctx context.Context, p store.Post) {
	s.tell(ctx, p.From, p.From+" wrote: "+tui.Truncate(p.Text, words.MaxMessage))
}

// tell asks for a message, and for whom it is unless handle says.
func (s *session) tell(ctx context.Context, handle, intro string) {
	voice := s.call.Voice()
	if err := voice.MaySpeak(); err != nil {
		s.complain(err)
		return
	}
	to := textField("To", account.MaxHandle, "Their handle.")
	to.SetText(handle)
	to.check = func(text string) error {
		_, err := voice.Recipient(text)
		return err
	}
	text := textField("Message", words.MaxMessage, "They see it at once, or else at their next call.")
	f := &form{title: "Send a message", intro: cmp.Or(intro, "Only they can read it."), fields: []*field{to, text}}
	if handle != "" && s.checkField(f, 0) {
		f.focus = 1
	}
	f.submit = func() error {
		outcome, err := voice.Tell(to.Text(), text.Text())
		s.report(err, outcome)
		return err
	}
	s.fill(ctx, f)
}

func (s *session) ignoreAction() rowAction[store.Post] {
	return rowAction[store.Post]{hint{"I", "ignore"}, 'i', account.User, func(ctx context.Context, p store.Post) {
		question := tui.Question{Title: "Ignore", Text: "Stop seeing what " + p.From + " writes? They are not told, and your profile can undo it."}
		if s.screen.Confirm(ctx, func(c *tui.Canvas) { s.page(c, "Ignore") }, question) {
			s.report(s.call.Voice().SetIgnored(p.From, true), "You now ignore "+p.From+".")
		}
	}}
}

func (s *session) messagesState() string {
	if s.call.Account().MessagesOff {
		return "off: nobody can send you one"
	}
	return "on"
}

func (s *session) switchMessages(context.Context) {
	err := s.call.Profile().SetMessagesOff(!s.call.Account().MessagesOff)
	s.report(err, "Messages are "+s.messagesState()+".")
}

func (s *session) ignoredState() string { return count(len(s.call.Voice().Ignored()), "caller") }

func (s *session) ignored(ctx context.Context) {
	voice := s.call.Voice()
	l := actionTable[store.Ignored]{
		title: "Ignored", none: "You ignore nobody.", columns: []tableColumn{{"Caller", 20, 1, styleStrong}},
		fetch: func(string) ([]store.Ignored, error) { return voice.Ignored(), nil },
		id:    func(i store.Ignored) int64 { return i.ID },
		row:   func(i store.Ignored) []string { return []string{i.Handle} },
		actions: []rowAction[store.Ignored]{{hint{"R", "remove"}, 'r', account.User, func(_ context.Context, i store.Ignored) {
			s.report(voice.SetIgnored(i.Handle, false), "You hear from "+i.Handle+" again.")
		}}},
		add: &tableAction{hint{"A", "add"}, []tui.Key{'a'}, func(ctx context.Context) {
			s.ask(ctx, "Ignore", "You will not see their messages, nor their lines on the wall.", textField("Handle", account.MaxHandle, "They are not told."),
				func(handle string) error { return voice.SetIgnored(handle, true) }, "You now ignore them.")
		}},
	}
	l.open(ctx, s)
}
