package lobby

import (
	"cmp"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"lintel/internal/account"
	"lintel/internal/terminal/tui"
)

var (
	styleText      = tui.Plain
	styleStrong    = tui.White.On(tui.Black)
	styleQuiet     = tui.Quiet.On(tui.Black)
	styleAccent    = tui.Accent.On(tui.Black)
	styleRule      = tui.Rule.On(tui.Black)
	styleHeading   = tui.Heading.On(tui.Black)
	styleKey       = tui.Hotkey.On(tui.Black)
	styleGood      = tui.BrightGreen.On(tui.Black)
	styleBad       = tui.BrightRed.On(tui.Black)
	styleSelected  = tui.White.On(tui.Bar)
	styleBarKey    = tui.Hotkey.On(tui.Bar)
	styleBarAccent = tui.Accent.On(tui.Bar)
	styleMail      = tui.White.On(tui.Magenta)
	styleBadge     = tui.White.On(tui.Red)
)

// pageWidth keeps lines readable on a very wide terminal.
const pageWidth = 132

// notice is the status line: the outcome of the last thing done.
type notice struct {
	text  string
	style tui.Style
}

func (s *session) say(text string) { s.status = notice{text, styleGood} }

func (s *session) complain(err error) { s.status = notice{sentence(err), styleBad} }

// report shows err if there is one, else done.
func (s *session) report(err error, done string) {
	if err != nil {
		s.complain(err)
	} else {
		s.say(done)
	}
}

func sentence(err error) string { return strings.TrimSuffix(capital(err.Error()), ".") + "." }

func capital(text string) string {
	_, n := utf8.DecodeRuneInString(text)
	return strings.ToUpper(text[:n]) + text[n:]
}

// hint names a key on the bottom line.
type hint struct{ key, does string }

var hintBack = hint{"Esc", "back"}

func leaves(k tui.Key) bool { return k == tui.Escape || k == tui.Ctrl('c') || k.Lower() == 'q' }

func hangsUp(k tui.Key) bool { return k.Lower() == 'q' || k == tui.Ctrl('c') || k == tui.Ctrl('d') }

// page draws what every screen has: the title bar, the status line and the
// keys. It returns the room between them.
func (s *session) page(c *tui.Canvas, title string, hints ...hint) tui.Rect {
	body := pageArea(c)
	if c.H < 5 {
		return s.aboveStatus(c, body)
	}
	s.titleBar(c, body.Row(0), title)
	drawHints(c, body.Row(c.H-1), hints)
	if body = s.aboveStatus(c, body.Inset(0, 1)); c.H >= 16 {
		body = below(body, 1)
	}
	return body
}

func pageArea(c *tui.Canvas) tui.Rect {
	r := c.Bounds().Centered(pageWidth, c.H)
	if r.W >= 40 {
		r = r.Inset(1, 0)
	}
	return r
}

// aboveStatus draws the status at the foot of r, on as many lines as it needs, and returns the rest.
func (s *session) aboveStatus(c *tui.Canvas, r tui.Rect) tui.Rect {
	status := cmp.Or(s.status, s.mail.notice)
	lines := min(len(tui.Wrap(status.text, r.W)), r.H/2)
	if c.H >= 10 {
		lines = max(lines, 1)
	}
	r.H -= lines
	c.Paragraph(tui.Rect{X: r.X, Y: r.Y + r.H, W: r.W, H: lines}, status.text, status.style)
	return r
}

func (s *session) titleBar(c *tui.Canvas, r tui.Rect, title string) {
	c.Fill(c.Bounds().Row(r.Y), ' ', styleSelected)
	if me := s.call.Account(); r.W >= 60 {
		r = c.Right(r, fmt.Sprintf(" line %d", s.call.Number()), styleBarAccent)
		if me.Role != account.Guest {
			r = c.Right(r, " "+withRole(me.Handle, me.Role)+" ·", styleSelected)
		}
		r = c.Text(r, "▓▒░ ", styleBarAccent)
	}
	if room := r.W - tui.Width(title) - 3; room >= 6 {
		r = c.Text(r, tui.Truncate(s.call.Board().Settings().Name, room), styleBarKey)
		r = c.Text(r, " » ", styleBarAccent)
	}
	c.Text(r, title, styleSelected)
}

func hintsWidth(hints []hint, gap int) int {
	w := -gap
	for _, h := range hints {
		w += len(h.key) + 1 + len(h.does) + gap
	}
	return w
}

// drawHints drops hints from the front until the rest fit, so help and the way out go last.
func drawHints(c *tui.Canvas, r tui.Rect, hints []hint) {
	const gap = "  "
	for len(hints) > 1 && hintsWidth(hints, len(gap)) > r.W {
		hints = hints[1:]
	}
	for _, h := range hints {
		r = indent(c.Text(c.Text(r, h.key, styleKey), " "+h.does, styleText), len(gap))
	}
}

// column draws text in the first w columns of r, and returns what is right of them and a gap.
func column(c *tui.Canvas, r tui.Rect, w int, text string, style tui.Style) tui.Rect {
	c.Text(tui.Rect{X: r.X, Y: r.Y, W: min(w, r.W), H: r.H}, text, style)
	return indent(r, w+2)
}

func indent(r tui.Rect, n int) tui.Rect {
	return tui.Rect{X: r.X + n, Y: r.Y, W: max(r.W-n, 0), H: r.H}
}

func below(r tui.Rect, n int) tui.Rect { return tui.Rect{X: r.X, Y: r.Y + n, W: r.W, H: max(r.H-n, 0)} }

// heading draws a title set in a rule.
func heading(c *tui.Canvas, r tui.Rect, title string) {
	c.Fill(r.Row(0), '─', styleRule)
	c.Text(indent(r.Row(0), 2), " "+title+" ", styleHeading)
}

// menuLine prepares the line of a menu item, and returns its rest and a
// function that adapts a style to it.
func menuLine(c *tui.Canvas, r tui.Rect, selected bool) (tui.Rect, func(tui.Style) tui.Style) {
	if !selected {
		return indent(r, 2), func(s tui.Style) tui.Style { return s }
	}
	c.Fill(r, ' ', styleSelected)
	c.Text(r, "►", styleBarKey)
	return indent(r, 2), func(s tui.Style) tui.Style { return s.FG.Brighter().On(tui.Bar) }
}

func withRole(handle string, role account.Role) string {
	if role > account.User {
		return fmt.Sprintf("%s (%s)", handle, role)
	}
	return handle
}

func count(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return fmt.Sprintf("%d %s", n, thing)
}

// when gives a time that stays true however long the screen rests, which "5 minutes ago" would not.
func when(t time.Time) string { return t.Local().Format("2 Jan 15:04 MST") }

// shortWhen is when for a narrow column: the time of day today, and else the date.
func shortWhen(t time.Time) string {
	if t = t.Local(); t.Format(time.DateOnly) == time.Now().Format(time.DateOnly) {
		return t.Format("15:04")
	}
	return t.Format("2 Jan")
}
