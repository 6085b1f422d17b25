package lobby

import (
	"cmp"
	"fmt"
	"strconv"

	"lintel/internal/config/manifest"
	"lintel/internal/terminal/tui"
)

// A smaller screen than this has only the doors.
const panelsCols, panelsRows = 72, 22

func (s *session) drawDoors(c *tui.Canvas) {
	all := s.call.Doors()
	entries, roomy := s.doors.entries(all), c.W >= panelsCols && c.H >= panelsRows
	hints := s.commandHints(pageArea(c).W, roomy)
	if s.doors.finding {
		hints = []hint{{"Up Down", "choose"}, {"Enter", "play"}, {"Esc", "show all"}}
	}
	glance := s.call.Glance(all)
	if !roomy {
		s.drawOnlyDoors(c, s.page(c, alertOr(glance, "Doors"), hints...), all, entries)
		return
	}
	r := pageArea(c)
	drawHints(c, r.Row(c.H-1), hints)
	r.H--
	r = s.belowClaim(c, s.drawBanner(c, s.aboveStatus(c, r), glance)).Inset(-1, 0)

	var card doorCard
	if len(entries) > 0 {
		card = s.cardFor(entries[s.doors.index])
	}
	p := layOut(r, len(all), &card, glance)
	p.frame(c)
	panelTitle(c, p.list, "", "Doors")
	s.drawChoice(c, p.list.Inset(1, 1), all, entries)
	if card.Door != nil {
		s.drawCard(c, p.card, card)
	}
	drawLife(c, p, glance)
}

func (s *session) belowClaim(c *tui.Canvas, r tui.Rect) tui.Rect {
	if !s.unclaimed() || r.H < 8 {
		return r
	}
	c.Text(r, "This board has no sysop yet. If it is yours, press C to claim it.", styleGood)
	return below(r, 1)
}

// drawOnlyDoors sets what there is room for of the chosen door under the list.
func (s *session) drawOnlyDoors(c *tui.Canvas, r tui.Rect, all, entries []entry) {
	if r = s.belowClaim(c, r); len(entries) > 0 {
		card := s.cardFor(entries[s.doors.index])
		if h := card.rows(r.W); r.H >= h+4 && r.W >= 30 {
			r.H -= h
			at := tui.Rect{X: r.X, Y: r.Y + r.H, W: r.W, H: h}
			c.Panel(at, styleRule)
			s.drawCard(c, at, card)
		} else if r.H >= 4 {
			r.H--
			if foot := c.Right(tui.Rect{X: r.X, Y: r.Y + r.H, W: r.W, H: 1}, " I info", styleKey); len(card.widgets) > 0 {
				s.drawWidget(c, foot, card.widgets[0])
			}
		}
	}
	s.drawChoice(c, r, all, entries)
}

// drawChoice draws the list of doors, under its filter.
func (s *session) drawChoice(c *tui.Canvas, r tui.Rect, all, entries []entry) {
	m := &s.doors
	if m.finding || m.filter.Text() != "" {
		at := c.Text(r.Row(0), " Find: ", styleKey)
		if at.W >= 20 {
			at = c.Right(at, fmt.Sprintf(" %d of %d ", len(entries), len(all)), styleQuiet)
		}
		m.filter.Draw(c, at, styleSelected, m.finding)
		r = below(r, 1)
	}
	switch {
	case len(all) == 0:
		c.Paragraph(r.Inset(1, 0), "There are no doors here yet. They appear as soon as the sysop adds them.", styleText)
	case len(entries) == 0:
		c.Paragraph(r.Inset(1, 0), "No door matches. Press Esc to see them all.", styleText)
	default:
		m.drawList(c, r, entries, len(strconv.Itoa(len(all))))
	}
}

// listLine is a door, or the heading above the first door of a group.
type listLine struct {
	entry   int
	heading bool
}

func (m *doorMenu) drawList(c *tui.Canvas, r tui.Rect, entries []entry, digits int) {
	lines := make([]listLine, 0, len(entries)+8)
	for i, e := range entries {
		if r.H >= 4 && (i == 0 && (e.Group == playedGroup || e.Door.Category != "") || i > 0 && e.Group != entries[i-1].Group) {
			lines = append(lines, listLine{i, true})
		}
		if i == m.index {
			m.list.Selected = len(lines)
		}
		lines = append(lines, listLine{i, false})
	}
	m.list.Above = 1
	m.list.Draw(c, r, len(lines), func(i int, at tui.Rect, selected bool) {
		switch e := entries[lines[i].entry]; {
		case !lines[i].heading:
			drawEntry(c, at, e, selected, digits)
		case e.Group == playedGroup:
			c.Text(indent(at, 1), "Recently played", styleQuiet)
		default:
			c.Text(indent(at, 1), cmp.Or(e.Door.Category, "More doors"), styleQuiet)
		}
	})
}

func drawEntry(c *tui.Canvas, r tui.Rect, e entry, selected bool, digits int) {
	r, style := menuLine(c, r, selected)
	r = indent(c.Text(r, fmt.Sprintf("%*d", digits, e.Number), style(styleKey)), 1)
	mark := badge(e.Door)
	room := r.W - len(mark) - min(len(mark), 1)
	if n := len(e.Playing); n > 0 {
		playing := fmt.Sprintf(" %d playing ", n)
		if tui.Width(e.Door.DisplayName)+len(playing) > room {
			playing = fmt.Sprintf(" ■%d", n)
		}
		r, room = c.Right(r, playing, style(styleGood)), room-tui.Width(playing)
	}
	r = c.Text(r, tui.Truncate(e.Door.DisplayName, room), style(styleStrong))
	c.Text(indent(r, 1), mark, styleBadge)
}

func badge(door *manifest.Manifest) string {
	switch door.Visibility {
	case manifest.ModsOnly:
		return "[STAFF]"
	case manifest.SysopOnly:
		return "[SYSOP]"
	}
	return ""
}
