package lobby

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"lintel/internal/account"
	"lintel/internal/board/members"
	"lintel/internal/config/settings"
	"lintel/internal/terminal/tui"
)

func passwordField(label, help string) *field {
	f := textField(label, account.MaxPassword, help)
	f.Masked = true
	return f
}

// newPasswordFields asks for a password twice.
func newPasswordFields(label string) (password, again *field) {
	password = passwordField(label, fmt.Sprintf("At least %d characters.", account.MinPassword))
	password.check = account.CheckPassword
	again = passwordField("Once more", "The same password again, to catch a slip.")
	again.check = func(text string) error {
		if text != password.Text() {
			return errors.New("the two passwords differ; type it again, or press Up to change the first")
		}
		return nil
	}
	return password, again
}

func locationField() *field {
	return textField("Location", account.MaxLocation, "Optional. Other callers see it beside your handle.")
}

func claimField() *field {
	f := textField("Claim code", 64, "The server printed it when it started. It works once.")
	f.check = required("type the claim code that lintel serve printed")
	return f
}

func required(message string) func(string) error {
	return func(text string) error {
		if strings.TrimSpace(text) == "" {
			return errors.New(message)
		}
		return nil
	}
}

func (f *field) trimmed() string { return strings.TrimSpace(f.Text()) }

func (s *session) logIn(ctx context.Context) {
	handle := textField("Handle", account.MaxHandle, "The name that you registered with.")
	handle.check = func(text string) error {
		return cmp.Or(required("type your handle, or press Esc to go back")(text), s.call.Login().MayUse(text))
	}
	password := passwordField("Password", "")
	if !s.fill(ctx, &form{
		title:  "Log in",
		intro:  "Who's there?",
		fields: []*field{handle, password},
		submit: func() error {
			defer password.SetText("")
			return s.call.Login().LogIn(ctx, handle.trimmed(), password.Text())
		},
	}) {
		return
	}
	s.say(s.greeting())
	if key := s.options.OfferKey; key != nil && s.mayAddKey() && !s.hasKey(*key) && s.wantsKey(ctx) {
		s.report(s.call.Profile().AddKey(*key), "Your key is saved: next time it logs you in.")
	}
}

func (s *session) mayAddKey() bool {
	status := s.call.Account().Status
	return status == account.Active || status == account.Pending
}

func (s *session) hasKey(key account.Key) bool {
	keys, err := s.call.Profile().Keys()
	return err == nil && slices.ContainsFunc(keys, func(k account.Key) bool { return k.Fingerprint == key.Fingerprint })
}

func (s *session) wantsKey(ctx context.Context) bool {
	return s.screen.Confirm(ctx, func(c *tui.Canvas) { s.page(c, "Your SSH key") }, tui.Question{
		Title:   "Save your key?",
		Text:    "You connected with this SSH key:\n" + s.options.OfferKey.Fingerprint + "\nSave it, so that it logs you in with no password?",
		Default: true,
	})
}

// register makes an account. With claim it is the first sysop's, which closed registration does not stop.
func (s *session) register(ctx context.Context, claim bool) {
	mode := s.call.Board().Settings().Registration
	if mode == settings.Closed && !claim {
		s.complain(errClosed)
		return
	}
	if err := s.call.Login().MayClaim(); claim && err != nil {
		s.complain(err)
		return
	}
	handle := textField("Handle", account.MaxHandle, "The name that callers and games will know you by. It cannot be changed.")
	handle.check = func(string) error { return s.call.Login().CheckHandle(handle.trimmed()) }
	password, again := newPasswordFields("Password")
	if s.options.OfferKey != nil {
		password.help += " Or leave it empty, and log in only with the SSH key that you connected with."
		password.check = func(text string) error {
			if text == "" {
				return nil
			}
			return account.CheckPassword(text)
		}
	}
	location, code := locationField(), claimField()
	f := &form{
		title:  "Register",
		intro:  "A handle and a password are all that it takes.",
		fields: []*field{handle, password, again, location},
	}
	switch {
	case claim:
		f.title, f.intro = "Claim this board", "Make the sysop's account. If you have one, log in and press C."
		f.fields = append(f.fields, code)
	case mode == settings.Approve:
		f.intro = "The sysop approves each new caller before the doors open."
	}
	f.submit = func() error {
		r := members.Registration{Handle: handle.trimmed(), Password: password.Text(), Location: location.trimmed(), ClaimCode: code.trimmed()}
		if s.options.OfferKey != nil && (r.Password == "" || s.wantsKey(ctx)) {
			r.Key = s.options.OfferKey
		}
		return s.call.Login().Register(ctx, r)
	}
	if !s.fill(ctx, f) {
		return
	}
	if claim {
		s.say(claimed)
	} else {
		s.say("Welcome aboard, " + s.call.Account().Handle + ". Pick a door and press Enter.")
	}
}

const claimed = "You are now the sysop. The board is yours."

func (s *session) claim(ctx context.Context) {
	code := claimField()
	if s.fill(ctx, &form{
		title:  "Claim this board",
		intro:  "This board has no sysop yet. The claim code makes you its sysop.",
		fields: []*field{code},
		submit: func() error { return s.call.Login().Claim(code.trimmed()) },
	}) {
		s.say(claimed)
	}
}
