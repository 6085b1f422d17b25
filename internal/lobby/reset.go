package lobby

import (
	"context"
	"fmt"
	"slices"

	"lintel/internal/account"
	"lintel/internal/board/lines"
	"lintel/internal/board/members"
	"lintel/internal/board/staff"
	"lintel/internal/board/words"
	"lintel/internal/store"
	"lintel/internal/terminal/tui"
)

// forgot is a guest's way back into an account: they ask the staff for a code, and come back with it.
func (s *session) forgot(ctx context.Context, behind func(*tui.Canvas)) {
	handle := textField("Handle", account.MaxHandle, "The name that you registered with.")
	handle.check = required("type your handle, or press Esc to go back")
	choices := []hint{{"A", "Ask the staff for a code"}, {"C", "I have a code"}, {"Esc", "Back"}}
	switch s.choose(ctx, behind, "Forgot your password?", "The sysop can give you a code with which you set a new one.", choices) {
	case "A":
		contact := textField("Reach me by", words.MaxMessage, "An e-mail address, say, and something that shows that the account is yours.")
		if s.fill(ctx, &form{
			title: "Ask for a code", intro: "Only the staff read this.", fields: []*field{handle, contact},
			submit: func() error { return s.call.Login().AskForReset(handle.Text(), contact.Text()) },
		}) {
			s.say("The staff have your request. When you have a code, call again and press F.")
		}
	case "C":
		code := textField("Code", 64, "It works once.")
		code.check = required("type the code that the sysop gave you")
		password, again := newPasswordFields("New password")
		f := &form{title: "Set a new password", intro: "This also logs you in.", fields: []*field{handle, code, password, again}}
		f.submit = func() error {
			f.focus = slices.Index(f.fields, code) // the likeliest to be wrong
			return s.call.Login().Reset(ctx, handle.trimmed(), code.trimmed(), password.Text())
		}
		if s.fill(ctx, f) {
			s.say("Your password is changed. " + s.greeting())
		}
	}
}

func (s *session) inboxScreen(ctx context.Context, actor staff.Actor) {
	s.call.Follow(lines.FollowLobby)
	l := postTable("Inbox", "No notes or requests are waiting.", func() ([]store.Post, error) { return actor.Posts(store.Note, store.Request) })
	l.actions = []rowAction[store.Post]{
		{hint{"M", "message"}, 'm', account.Mod, s.answer},
		{hint{"R", "reset password"}, 'r', account.Sysop, func(ctx context.Context, p store.Post) { s.offerReset(ctx, p.From) }},
		s.deleteAction(store.Note, store.Request),
	}
	l.open(ctx, s)
}

func (s *session) offerReset(ctx context.Context, handle string) {
	var code string
	s.asStaff(ctx, "Make a code that sets "+handle+"'s password? Whoever has it can take the account.", "", func(a staff.Actor) (err error) {
		if code, err = a.ResetUser(handle); err != nil {
			code = ""
		}
		return err
	})
	if code != "" {
		s.read(ctx, "A code for "+handle, fmt.Sprintf("The code is %s\n\nGive it to %s by a way that you trust. They press F at the welcome screen. "+
			"It works once, within %.0f hours, and is not shown again.", code, handle, members.ResetLife.Hours()))
	}
}
