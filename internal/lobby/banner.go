package lobby

import (
	"fmt"
	"strings"

	"lintel/internal/board"
	"lintel/internal/terminal/art"
	"lintel/internal/terminal/term"
	"lintel/internal/terminal/tui"
)

// drawBanner heads the lobby with the sysop's art or the board's name, and returns the part of r below.
func (s *session) drawBanner(c *tui.Canvas, r tui.Rect, g board.Glance) tui.Rect {
	const leastBelow = 20
	if own := s.call.Board().HeaderArt(); own.H > 0 {
		rows := min(own.H, max(c.H-leastBelow, art.LetterRows))
		own.Draw(c, tui.Rect{W: c.W, H: rows}, 0)
		s.titleBar(c, r.Row(rows), alertOr(g, "Doors"))
		return below(r, rows+1)
	}
	c.Fill(tui.Rect{W: c.W, H: art.LetterRows}, ' ', styleSelected)
	me, name := s.call.LastKnown(), s.call.Board().Settings().Name
	who, callers, alert := withRole(me.Handle, me.Role)+fmt.Sprintf(" · line %d", s.call.Number()), count(g.Callers, "caller")+" on", alertOr(g, "")
	room, end := r.W-max(tui.Width(who), len(callers), len(alert)), r.X
	if large := largeIn(room-2, name, strings.TrimPrefix(name, "The ")); s.hasBlocks() && large.Width() > 0 {
		large.Draw(c, r.X+1, 0, [...]tui.Color{tui.White, tui.White, tui.Accent}, tui.Bar)
		end += large.Width() + 1
		if named := callers + " " + name; large.Width()+2+tui.Width(named) <= r.W {
			callers, room = named, min(room, r.W-tui.Width(named))
		}
	} else {
		end = c.Text(tui.Rect{X: r.X + 1, Y: 1, W: room - 3, H: 1}, "■ "+name+" ■", styleSelected).X
	}
	c.Right(r.Row(0), who, styleSelected)
	c.Right(r.Row(1), callers, styleBarAccent)
	c.Right(r.Row(2), alert, styleBarKey)
	// Slanting stripes take up what room is left.
	for x := end + 2; s.hasBlocks() && x+8 <= r.X+room; x += 8 {
		for y := range art.LetterRows {
			c.Put(x+art.LetterRows-1-y, y, "░▒▒░", tui.Rule.On(tui.Bar))
		}
	}
	return below(r, art.LetterRows)
}

// largeIn sets the first of the texts that fits a width in large letters.
func largeIn(width int, texts ...string) art.Lettering {
	for _, text := range texts {
		if large := art.Letter(text); large.Width() <= width {
			return large
		}
	}
	return art.Lettering{}
}

func (s *session) hasBlocks() bool { return s.call.Terminal().OwnCharset() != term.ASCII }

// alertOr names what waits for the caller, with the key that leads there.
func alertOr(g board.Glance, otherwise string) string {
	switch waiting := g.Inbox.Registrations + g.Inbox.Requests + g.Inbox.Notes; {
	case g.News:
		return "There is news: press N"
	case waiting > 0:
		return fmt.Sprintf("%d for the staff: press S", waiting)
	}
	return otherwise
}
