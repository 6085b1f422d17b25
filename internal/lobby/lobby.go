// Package lobby is the screens that a caller sees outside a door. It decides
// nothing: every rule is the board's.
package lobby

import (
	"context"
	"errors"

	"lintel/internal/account"
	"lintel/internal/board"
	"lintel/internal/board/lines"
	"lintel/internal/terminal/tui"
)

// Options is what the front end learned while the caller connected.
type Options struct {
	Register bool         // go straight to registration
	OfferKey *account.Key // a proven key, offered for saving on registration or log-in
	Door     string       // the slug of a door to open once the caller has logged in
	// Returning is for a client that has lost its line. It gets its game back unasked.
	Returning bool
}

// session is one caller's way through the screens. Each screen is a method
// that returns when the caller leaves it.
type session struct {
	call    *board.Call
	screen  *tui.Screen
	options Options

	status   notice
	doors    doorMenu
	mail     mailbox
	admitted bool // past the welcome, where only an active account may be
	over     bool // the caller has logged off or gone
}

func newSession(call *board.Call, o Options) *session {
	return &session{call: call, screen: tui.New(call.Terminal()), options: o}
}

// Run shows the welcome screen and then the lobby, until the caller logs off
// or goes, or ctx is done.
func Run(ctx context.Context, call *board.Call, o Options) {
	s := newSession(call, o)
	if s.active() && o.Door == "" && !o.Returning {
		s.greet(ctx)
	}
	for s.admit(ctx) {
		s.doors.played = s.call.Played()
		s.arrive(ctx)
		s.catchUp(ctx)
		s.doorList(ctx)
	}
	s.goodbye(ctx)
}

// LogIn takes a guest through logging in or registering and leaves a clean
// screen. It reports whether they now have an active account.
func LogIn(ctx context.Context, call *board.Call, o Options) bool {
	s := newSession(call, o)
	if s.active() {
		return true
	}
	if !s.admit(ctx) {
		s.goodbye(ctx)
		return false
	}
	call.Follow(lines.FollowNothing)
	s.screen.Clear()
	return true
}

func (s *session) active() bool {
	me := s.call.Account()
	return me.Role != account.Guest && me.Status == account.Active
}

// admit keeps the caller at the front door until they are active or gone.
func (s *session) admit(ctx context.Context) bool {
	s.admitted, s.mail = false, mailbox{}
	s.call.Follow(lines.FollowNothing)
	for !s.over && !s.active() {
		if s.call.Account().Role == account.Guest {
			s.welcome(ctx)
		} else {
			s.barred(ctx)
		}
	}
	s.admitted = !s.over
	return s.admitted
}

// step draws a screen and waits. The key is NoKey if the screen only needs
// drawing again; ok is false if it must close. A key clears the status line.
func (s *session) step(ctx context.Context, draw func(*tui.Canvas)) (key tui.Key, ok bool) {
	if s.over || s.admitted && !s.active() {
		return tui.NoKey, false
	}
	if s.call.Rung() {
		s.checkMail()
	}
	if message := s.call.TakeMessage(); message != "" {
		s.status = notice{message, styleBadge}
	}
	s.screen.Theme = s.call.Board().Settings().Colours.Theme
	s.screen.Draw(draw)
	event := s.screen.Next(ctx, s.call.Changed())
	switch event.Kind {
	case tui.Gone:
		s.over = true
	case tui.Pressed:
		s.status = notice{}
	}
	return event.Key, !s.over
}

// goodbye says why, if it was the board that ended the call.
func (s *session) goodbye(ctx context.Context) {
	s.call.Follow(lines.FollowNothing)
	s.screen.Clear()
	if why := context.Cause(ctx); why != nil && !errors.Is(why, context.Canceled) {
		s.screen.Print(sentence(why), styleBad)
		s.screen.NewLine()
	}
	s.screen.Print("Thank you for calling "+s.call.Board().Settings().Name+".", styleAccent)
	s.screen.NewLine()
	s.screen.NewLine()
	s.screen.Print("NO CARRIER", styleText)
	s.screen.NewLine()
}
