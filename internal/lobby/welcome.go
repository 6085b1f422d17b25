package lobby

import (
	"context"
	_ "embed" // for the welcome art
	"errors"
	"fmt"
	"strings"
	"sync"

	"lintel/internal/account"
	"lintel/internal/config/settings"
	"lintel/internal/terminal/art"
	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/term"
	"lintel/internal/terminal/tui"
)

//go:embed welcome.ans
var welcomeFile []byte

var ownArt = sync.OnceValue(func() art.Picture { return art.Parse(welcomeFile) })

// ownArtTitleRows is the part of our art that still looks whole by itself.
const ownArtTitleRows = 7

var errClosed = errors.New("registration is closed: ask the sysop for an account")

// poster is the welcome screen: art, with words under it.
type poster struct {
	top, hidden int // the first line of the art in view, and how many are out of view
}

func (p *poster) scroll(k tui.Key) bool {
	const page = 10
	by := map[tui.Key]int{tui.Up: -1, tui.Down: 1, tui.PageUp: -page, tui.PageDown: page}[k]
	p.top = max(min(p.top+by, p.hidden), 0)
	return by != 0 && p.hidden > 0
}

// drawPoster gives the last line to the keys, and the ones above to the notes that there is room for.
func (s *session) drawPoster(c *tui.Canvas, p *poster, hints []hint, notes ...notice) {
	if s.status.text != "" {
		notes = []notice{s.status}
	}
	picture := ownArt()
	file := s.call.Board().WelcomeArt()
	if file != nil {
		picture = art.Parse(file)
	} else {
		notes = append([]notice{{"·∙■ " + s.call.Board().Settings().Name + " ■∙·", styleKey}}, notes...)
	}
	var lines []notice
	for _, note := range notes {
		for _, text := range tui.Wrap(note.text, c.W-2) {
			lines = append(lines, notice{text, note.style})
		}
	}
	menu := [][]hint{hints}
	gap := 4
	if hintsWidth(hints, gap) >= c.W {
		gap = 2
	}
	if hintsWidth(hints, gap) >= c.W {
		menu = nil
		for _, h := range hints {
			menu = append(menu, []hint{h})
		}
	}
	room := max(c.H-len(menu), 0)
	if file != nil && s.status.text == "" { // the sysop's art comes before all but the last line of ours
		lines = lines[max(len(lines)-max(room-picture.H, 1), 0):]
	}
	lines = lines[max(len(lines)-room, 0):]
	room -= len(lines)

	artRows := min(picture.H, room)
	p.hidden = 0
	switch {
	case file != nil:
		p.hidden = picture.H - artRows
	case c.W < picture.W || room < ownArtTitleRows:
		artRows = 0
	case room < picture.H:
		artRows = ownArtTitleRows
	}
	p.top = min(p.top, p.hidden)
	space := min((room-artRows)/2, 1)
	r := c.Bounds().Centered(c.W, artRows+len(lines)+len(menu)+2*space)
	picture.Draw(c, tui.Rect{Y: r.Y, W: c.W, H: artRows}, p.top)
	r = below(r, artRows+space)
	for i, line := range lines {
		c.Center(r.Row(i), line.text, line.style)
	}
	r = below(r, len(lines)+space)
	if more := append([]hint{{"Down", "more"}}, hints...); p.hidden > 0 && hintsWidth(more, gap) < c.W {
		menu[0] = more
	}
	for i, hints := range menu {
		at := r.Row(i).Centered(hintsWidth(hints, gap), 1)
		for _, h := range hints {
			at = indent(c.Text(c.Text(at, h.key, styleKey), " "+h.does, styleStrong), gap)
		}
	}
}

func (s *session) tagline() notice {
	text := fmt.Sprintf("You are on line %d", s.call.Number())
	if sysop := s.call.Board().Settings().Sysop; sysop != "" && !strings.EqualFold(sysop, "sysop") {
		text += " · your sysop is " + sysop
	}
	return notice{text, styleQuiet}
}

// welcome is a guest's screen. It returns once they have logged in or gone.
func (s *session) welcome(ctx context.Context) {
	if s.options.Register {
		s.options.Register = false
		s.register(ctx, false)
	}
	var p poster
	for s.call.Account().Role == account.Guest {
		key, ok := s.step(ctx, func(c *tui.Canvas) { s.drawWelcome(c, &p) })
		switch key = key.Lower(); {
		case !ok:
			return
		case p.scroll(key):
		case key == 'l', key == tui.Enter:
			s.logIn(ctx)
		case key == 'r', key == 'n':
			s.register(ctx, false)
		case key == 'f':
			s.forgot(ctx, func(c *tui.Canvas) { s.drawWelcome(c, &p) })
		case key == 'c' && s.call.Board().Members().Unclaimed():
			s.register(ctx, true)
		case key == 'a' && s.byTelnet():
			s.switchASCII()
		case hangsUp(key):
			s.over = true
		}
	}
}

func (s *session) drawWelcome(c *tui.Canvas, p *poster) {
	hints := []hint{{"[L]", "Log in"}}
	notes := []notice{s.tagline()}
	if s.call.Board().Settings().Registration == settings.Closed {
		notes = append(notes, notice{sentence(errClosed), styleText})
	} else {
		hints = append(hints, hint{"[R]", "Register"})
		notes = append(notes, notice{"Behind every door is a game. New here? Press R and come on in.", styleText})
	}
	if !s.unclaimed() {
		hints = append(hints, hint{"[F]", "Forgot your password?"})
	} else {
		hints = append(hints, hint{"[C]", "Claim this board"})
		notes = append(notes, notice{"This board has no sysop yet. If it is yours, press C.", styleGood})
	}
	if s.byTelnet() {
		hints = append(hints, hint{"[A]", "ASCII"})
		notes = append(notes, notice{unencrypted, styleBad})
	}
	s.drawPoster(c, p, append(hints, hint{"[Q]", "Quit"}), notes...)
}

const unencrypted = "This line is not encrypted: use no password that you use elsewhere."

func (s *session) byTelnet() bool { return s.call.Terminal().Way() == caller.Telnet }

// switchASCII is for a guest who cannot read the screen, and so cannot get as far as their profile.
func (s *session) switchASCII() {
	terminal := s.call.Terminal()
	if terminal.OwnCharset() == term.ASCII {
		terminal.SetCharset(min(terminal.GuessedCharset(), term.CP437))
	} else {
		terminal.SetCharset(term.ASCII)
	}
	s.screen.Invalidate()
}

// greet is the welcome screen of a caller who logged in while connecting.
func (s *session) greet(ctx context.Context) {
	var p poster
	for s.active() {
		key, ok := s.step(ctx, func(c *tui.Canvas) {
			s.drawPoster(c, &p, []hint{{"Press Enter", "for the doors"}}, s.tagline(), notice{s.greeting(), styleGood})
		})
		if !ok {
			return
		}
		if key != tui.NoKey && !p.scroll(key) {
			s.passOn(key)
			return
		}
	}
}

// passOn gives the next screen a key that closed this one, unless closing is all that it meant.
func (s *session) passOn(k tui.Key) {
	if k != tui.Enter && k != ' ' && k != tui.Escape {
		s.screen.Unread(k)
	}
}

func (s *session) greeting() string {
	handle := s.call.Account().Handle
	if last := s.call.PreviousCall(); !last.IsZero() {
		return fmt.Sprintf("Welcome back, %s. You last called on %s.", handle, when(last))
	}
	return fmt.Sprintf("Welcome, %s. Make yourself at home.", handle)
}

// barred tells a caller whose account is not active why. It returns when that changes, or they go.
func (s *session) barred(ctx context.Context) {
	s.status = notice{}
	for {
		me := s.call.Account()
		why := me.Status.Barred()
		if why == nil {
			s.say("Your account is active. Welcome, " + me.Handle + ".")
			return
		}
		if me.Role == account.Guest {
			return
		}
		text, hints := sentence(why), []hint{{"Q", "log off"}}
		if me.Status == account.Pending {
			text += "\n\nCall again later, or stay on the line: the doors open as soon as you are approved."
		}
		mayClaim := me.Status == account.Pending && s.call.Board().Members().Unclaimed()
		if mayClaim {
			text += "\n\nThis board has no sysop yet. If it is yours, press C."
			hints = append([]hint{{"C", "claim this board"}}, hints...)
		}
		key, ok := s.step(ctx, func(c *tui.Canvas) {
			c.Paragraph(s.page(c, "At the front door", hints...), text, styleStrong)
		})
		switch {
		case !ok:
			return
		case key.Lower() == 'c' && mayClaim:
			if s.claim(ctx); s.active() {
				return
			}
		case hangsUp(key):
			s.over = true
		}
	}
}
