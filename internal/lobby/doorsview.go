package lobby

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"lintel/internal/board/hooks"
	"lintel/internal/board/runs"
	"lintel/internal/config/manifest"
	"lintel/internal/terminal/tui"
)

const (
	detailHeight = 6
	// listWidgets is how many of a door's widgets the list shows; its detail screen has all.
	listWidgets = 3
)

func (s *session) widgets(slug string) []hooks.Hook {
	hooks := s.call.Extras().Hooks(slug, manifest.HookWidget)
	return hooks[:min(len(hooks), listWidgets)]
}

func (s *session) drawDoors(c *tui.Canvas) {
	m := &s.doors
	hints := s.commandHints()
	if m.finding {
		hints = []hint{{"Up Down", "choose"}, {"Enter", "play"}, {"Esc", "show all"}}
	}
	r := s.page(c, "Doors", hints...)
	all := s.call.Doors()
	entries := m.entries(all)

	if s.unclaimed() && r.H >= 8 {
		c.Text(r, "This board has no sysop yet. If it is yours, press C to claim it.", styleGood)
		r = below(r, 2)
	}
	if m.finding || m.filter.Text() != "" {
		at := c.Text(r.Row(0), "Find: ", styleKey)
		if at.W >= 40 {
			at = c.Right(at, fmt.Sprintf("  %d of %d · Esc shows all", len(entries), len(all)), styleQuiet)
		}
		m.filter.Draw(c, at, styleSelected, m.finding)
		r = below(r, 1)
	}
	switch {
	case len(all) == 0:
		c.Paragraph(r, "There are no doors here yet. They appear as soon as the sysop adds them.", styleText)
		return
	case len(entries) == 0:
		c.Paragraph(r, "No door matches. Press Esc to see them all.", styleText)
		return
	}
	widgets := s.widgets(m.slug)
	if r.H >= 2*detailHeight && r.W >= 30 {
		height := detailHeight + max(len(widgets)-1, 0)
		r.H -= height
		detail, chosen := tui.Rect{X: r.X, Y: r.Y + r.H, W: r.W, H: height}, entries[m.index]
		s.drawChosen(c, detail, chosen, widgets)
		drawDoorKeys(c, detail.Row(detail.H-1).Inset(2, 0), chosen.Door)
		if daily := chosen.Door.DailyMinutes; daily > 0 {
			left := runs.Minutes(s.call.LeftToday(chosen.Door))
			c.Right(detail.Row(detail.H-1).Inset(2, 0), fmt.Sprintf(" %d of %d minutes left today ", left, daily), styleAccent)
		}
	} else if r.H >= 4 {
		r.H--
		if foot := c.Right(tui.Rect{X: r.X, Y: r.Y + r.H, W: r.W, H: 1}, " I info", styleKey); len(widgets) > 0 {
			s.drawWidget(c, foot, widgets[0])
		}
	}
	m.drawList(c, r, entries, len(strconv.Itoa(len(all))))
}

// listLine is a door, or the heading above the first door of a category.
type listLine struct {
	entry   int
	heading bool
}

func (m *doorMenu) drawList(c *tui.Canvas, r tui.Rect, entries []entry, digits int) {
	lines := make([]listLine, 0, len(entries)+8)
	names := 0
	for i, e := range entries {
		if r.H >= 4 && (i == 0 || e.Group != entries[i-1].Group) {
			lines = append(lines, listLine{i, true})
		}
		if i == m.index {
			m.list.Selected = len(lines)
		}
		lines = append(lines, listLine{i, false})
	}
	// In a long list only the doors near the chosen one set the column's width.
	const near = 50
	for _, e := range entries[max(0, m.index-near):min(len(entries), m.index+near)] {
		// Bytes stand in for columns: they are never fewer, and cost nothing to count.
		names = max(names, len(e.Door.DisplayName)+len(badge(e.Door))+1)
	}
	m.list.Above = 1
	m.list.Draw(c, r, len(lines), func(i int, at tui.Rect, selected bool) {
		if e := entries[lines[i].entry]; lines[i].heading {
			heading(c, at, cmp.Or(e.Door.Category, "Doors"))
		} else {
			drawEntry(c, at, e, selected, digits, min(names, 34))
		}
	})
}

func drawEntry(c *tui.Canvas, r tui.Rect, e entry, selected bool, digits, nameWidth int) {
	r, style := menuLine(c, r, selected)
	r = column(c, r, digits, fmt.Sprintf("%*d", digits, e.Number), style(styleKey))
	if n := len(e.Playing); n > 0 && r.W >= 30 {
		r = c.Right(r, fmt.Sprintf(" %d playing ", n), style(styleGood))
	}
	name, mark := r, badge(e.Door)
	if r.W >= nameWidth+12 {
		name.W = nameWidth
		c.Text(indent(r, nameWidth+1), e.Door.Description, style(styleText))
	}
	room := name.W
	if mark != "" {
		room -= len(mark) + 1
	}
	name = c.Text(name, tui.Truncate(e.Door.DisplayName, room), style(styleStrong))
	c.Text(indent(name, 1), mark, styleBadge)
}

// drawDoorKeys names the keys that act on the chosen door.
func drawDoorKeys(c *tui.Canvas, r tui.Rect, door *manifest.Manifest) {
	for _, key := range []struct {
		hint
		has bool
	}{{hint{"I", "info"}, true}, {hint{"T", "watch"}, door.Watch}, {hint{"R", "replays"}, door.Record}, {hint{"V", "verdicts"}, door.Visibility == manifest.ModsOnly}} {
		if key.has {
			r = c.Text(c.Text(r, " "+key.key, styleKey), " "+key.does+" ", styleText)
		}
	}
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

func (s *session) drawChosen(c *tui.Canvas, r tui.Rect, e entry, widgets []hooks.Hook) {
	inside := c.Box(r, tui.Single, e.Door.DisplayName, styleRule).Inset(1, 0)
	if inside.W >= 60 {
		drawLittleDoor(c, inside, e)
		inside = indent(inside, 8)
	}
	last := inside.Row(inside.H - 1)
	inside.H--
	if verdict := s.shownVerdict(e.Door); verdict != "" {
		c.Text(inside.Row(inside.H-1), verdict, styleKey)
		inside.H--
	}
	for i, w := range widgets {
		s.drawWidget(c, inside.Row(inside.H-len(widgets)+i), w)
	}
	inside.H -= len(widgets)
	c.Paragraph(inside, e.Door.Description, styleText)
	if name := "  play " + e.Door.Slug; len(name) <= last.W/2 {
		last = c.Right(last, name, styleQuiet)
	}
	if len(e.Playing) == 0 {
		c.Text(last, "Nobody is playing.", styleQuiet)
	} else {
		c.Text(last, "Playing now: "+strings.Join(e.Playing[:min(len(e.Playing), 40)], ", "), styleGood)
	}
}

// drawLittleDoor gives each door a colour, and a light in the window while someone is in.
func drawLittleDoor(c *tui.Canvas, r tui.Rect, e entry) {
	paints := []tui.Color{tui.Red, tui.Green, tui.Magenta, tui.Cyan, tui.Blue, tui.Brown}
	paint, window := paints[(e.Number-1)%len(paints)], tui.Black
	if len(e.Playing) > 0 {
		window = tui.Yellow
	}
	c.Put(r.X, r.Y, "▄▄▄▄▄▄", styleText)
	c.Fill(tui.Rect{X: r.X, Y: r.Y + 1, W: 6, H: 3}, ' ', tui.Grey.On(paint))
	c.Put(r.X+2, r.Y+1, "▄▄", window.On(paint))
	c.Put(r.X+4, r.Y+2, "▄", tui.White.On(paint))
}
