package lobby

import (
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"lintel/internal/account"
	"lintel/internal/terminal/tui"
)

var (
	styleText     = tui.Plain
	styleStrong   = tui.White.On(tui.Black)
	styleQuiet    = tui.Cyan.On(tui.Black)
	styleAccent   = tui.BrightCyan.On(tui.Black)
	styleRule     = tui.BrightBlue.On(tui.Black)
	styleHeading  = tui.BrightMagenta.On(tui.Black)
	styleKey      = tui.Yellow.On(tui.Black)
	styleGood     = tui.BrightGreen.On(tui.Black)
	styleBad      = tui.BrightRed.On(tui.Black)
	styleSelected = tui.White.On(tui.Blue)
	styleBadge    = tui.White.On(tui.Red)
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
	body := c.Bounds().Centered(pageWidth, c.H)
	if body.W >= 40 {
		body = body.Inset(1, 0)
	}
	if c.H >= 5 {
		s.titleBar(c, body.Row(0), title)
		drawHints(c, body.Row(c.H-1), hints)
		body = body.Inset(0, 1)
	}
	// A long message takes the lines that it needs from the body.
	lines := min(len(tui.Wrap(s.status.text, body.W)), body.H/2)
	if c.H >= 10 {
		lines = max(lines, 1)
	}
	body.H -= lines
	c.Paragraph(tui.Rect{X: body.X, Y: body.Y + body.H, W: body.W, H: lines}, s.status.text, s.status.style)
	if c.H >= 16 {
		body = below(body, 1)
	}
	return body
}

func (s *session) titleBar(c *tui.Canvas, r tui.Rect, title string) {
	c.Fill(c.Bounds().Row(0), ' ', styleSelected)
	if me := s.call.Account(); r.W >= 60 {
		r = c.Right(r, fmt.Sprintf(" line %d", s.call.Number()), tui.BrightCyan.On(tui.Blue))
		if me.Role != account.Guest {
			r = c.Right(r, " "+withRole(me.Handle, me.Role)+" ·", styleSelected)
		}
		r = c.Text(r, "▓▒░ ", tui.BrightCyan.On(tui.Blue))
	}
	if room := r.W - tui.Width(title) - 3; room >= 6 {
		r = c.Text(r, tui.Truncate(s.call.Board().Settings().Name, room), tui.Yellow.On(tui.Blue))
		r = c.Text(r, " » ", tui.BrightCyan.On(tui.Blue))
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
	c.Text(r, "►", tui.Yellow.On(tui.Blue))
	return indent(r, 2), func(s tui.Style) tui.Style { return (s.FG | tui.DarkGrey).On(tui.Blue) }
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
