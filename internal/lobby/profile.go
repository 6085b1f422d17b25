package lobby

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"unicode"

	"lintel/internal/account"
	"lintel/internal/board/lines"
	"lintel/internal/terminal/term"
	"lintel/internal/terminal/tui"
)

// setting is a line of the profile.
type setting struct {
	key    tui.Key
	name   string
	value  func(*session) string
	change func(*session, context.Context)
}

// K would be the letter for keys, but it moves up.
var profileSettings = []setting{
	{'p', "Password", (*session).passwordState, (*session).changePassword},
	{'s', "SSH keys", (*session).keysState, (*session).keys},
	{'l', "Location", (*session).locationState, (*session).changeLocation},
	{'c', "Character set", (*session).charsetState, (*session).chooseCharset},
	{'d', "Door colours", (*session).paletteState, (*session).choosePalette},
	{'a', "Language", (*session).languageState, (*session).changeLanguage},
	{'m', "Messages", (*session).messagesState, (*session).switchMessages},
	{'i', "Ignored", (*session).ignoredState, (*session).ignored},
}

func (s *session) profile(ctx context.Context) {
	s.call.Follow(lines.FollowNothing)
	var list tui.List
	for {
		key, ok := s.step(ctx, func(c *tui.Canvas) { s.drawProfile(c, &list) })
		if !ok || leaves(key) {
			return
		}
		if i := slices.IndexFunc(profileSettings, func(p setting) bool { return p.key == key.Lower() }); i >= 0 {
			list.Selected, key = i, tui.Enter
		}
		if key == tui.Enter {
			profileSettings[list.Selected].change(s, ctx)
		}
		list.Handle(key, len(profileSettings))
	}
}

func (s *session) drawProfile(c *tui.Canvas, list *tui.List) {
	r := s.page(c, "Profile", hint{"Up Down", "choose"}, hint{"Enter", "change"}, hintBack)
	if me := s.call.Account(); r.H >= 9 {
		heading(c, r, withRole(me.Handle, me.Role))
		c.Text(indent(r.Row(1), 2), fmt.Sprintf("Caller #%d since %s · %s · %s opened",
			me.ID, me.Created.Local().Format("2 January 2006"), count(me.Calls, "call"), count(me.Runs, "door")), styleText)
		heading(c, r.Row(3), "Settings")
		r = below(r, 4)
	}
	list.Draw(c, r, len(profileSettings), func(i int, at tui.Rect, selected bool) {
		p := profileSettings[i]
		at, style := menuLine(c, at, selected)
		at = column(c, at, 1, string(unicode.ToUpper(rune(p.key))), style(styleKey))
		c.Text(column(c, at, 14, p.name, style(styleStrong)), p.value(s), style(styleText))
	})
}

func (s *session) passwordState() string {
	if s.call.Account().PasswordHash == "" {
		return "none: you log in with a key"
	}
	return "set"
}

func (s *session) changePassword(ctx context.Context) {
	old := passwordField("Old password", "The one that you have now.")
	password, again := newPasswordFields("New password")
	f := &form{title: "Change password", intro: "It works from your next call.", fields: []*field{old, password, again}}
	if s.call.Account().PasswordHash == "" {
		f.fields = f.fields[1:]
	}
	f.submit = func() error {
		defer old.SetText("")
		f.focus = 0
		return s.call.Profile().SetPassword(ctx, old.Text(), password.Text())
	}
	if s.fill(ctx, f) {
		s.say("Your password is changed.")
	}
}

func (s *session) locationState() string { return cmp.Or(s.call.Account().Location, "not given") }

func (s *session) changeLocation(ctx context.Context) {
	location := locationField()
	location.SetText(s.call.Account().Location)
	if s.fill(ctx, &form{
		title:  "Change location",
		intro:  "Where are you calling from?",
		fields: []*field{location},
		submit: func() error { return s.call.Profile().SetLocation(location.trimmed()) },
	}) {
		s.say("Your location is saved.")
	}
}

func (s *session) languageState() string { return cmp.Or(s.call.Account().Language, "each door's own") }

func (s *session) changeLanguage(ctx context.Context) {
	code := textField("Language", account.MaxLanguage, "A code such as en, de or pt-BR. Leave it empty for each door's own.")
	code.SetText(s.call.Account().Language)
	if s.fill(ctx, &form{
		title:  "Change language",
		intro:  "Doors that have a translation are named and described in it.",
		fields: []*field{code},
		submit: func() error { return s.call.Profile().SetLanguage(code.trimmed()) },
	}) {
		s.say("Language: " + s.languageState() + ".")
	}
}

func charsetName(cs term.Charset) string { return []string{"UTF-8", "CP437", "plain ASCII"}[cs] }

func charsetChoice(me account.Account) string {
	if me.Charset == "" {
		return "guessed from your terminal"
	}
	return "your choice"
}

func (s *session) charsetState() string {
	return charsetName(s.call.Terminal().OwnCharset()) + ", " + charsetChoice(s.call.Account())
}

func (s *session) chooseCharset(ctx context.Context) {
	for {
		key, ok := s.step(ctx, s.drawCharsets)
		if !ok || leaves(key) {
			return
		}
		if choice, ok := map[tui.Key]string{'1': term.UTF8.String(), '2': term.CP437.String(), '3': "", '4': term.ASCII.String()}[key]; ok {
			err := s.call.Profile().SetCharset(choice)
			s.report(err, "Character set: "+s.charsetState()+".")
			s.screen.Invalidate()
			return
		}
	}
}

// drawCharsets uses only ASCII outside the samples, since the caller may be here because nothing else is legible.
func (s *session) drawCharsets(c *tui.Canvas) {
	const sample = "╔══╦══╗ ░▒▓█"
	r, pitch := c.Bounds(), 1
	if c.H >= 14 {
		r, pitch = r.Inset(1, 1), 2
	}
	r = below(c.Paragraph(r, "Which line looks right: the top of a box, then four shaded blocks?", styleStrong), pitch-1)
	for i, cs := range []term.Charset{term.UTF8, term.CP437} {
		at := column(c, r.Row(0), 1, fmt.Sprint(i+1), styleKey)
		c.Text(column(c, at, 5, charsetName(cs), styleText), sample, styleAccent)
		c.ForceCharset(at.Y, cs)
		r = below(r, pitch)
	}
	guess := charsetName(s.call.Terminal().GuessedCharset())
	c.Text(column(c, r.Row(0), 1, "3", styleKey), "Guess on each call (for this terminal, "+guess+")", styleText)
	r = below(r, pitch)
	c.Text(column(c, r.Row(0), 1, "4", styleKey), "Neither: use plain ASCII, as in +==+==+ .:##", styleText)
	drawHints(c, below(r, pitch).Row(0), []hint{{"1 2 3 4", "choose"}, hintBack})
}
