package lobby

import (
	"fmt"
	"slices"
	"strings"

	"lintel/internal/board/hooks"
	"lintel/internal/board/launch"
	"lintel/internal/board/runs"
	"lintel/internal/board/watch"
	"lintel/internal/config/manifest"
	"lintel/internal/terminal/art"
	"lintel/internal/terminal/tui"
)

const (
	coverCols, coverRows = 32, 12
	leastFacts           = 6 // lines: the name, the description and the version
	factLabel            = 10
)

func (s *session) drawDetails(c *tui.Canvas, d *detail) {
	hints := []hint{{"Up Down", "scroll"}, {"Enter", "play"}}
	choosing := d.tab == 0 && len(d.actions) > 0
	if choosing {
		hints = []hint{{"Up Down", "choose"}, {"Enter", "open"}, {"PgDn", "more"}}
	}
	tabbed := len(d.pages)+len(d.tabs) > 0
	if tabbed {
		hints = append(hints, hint{"Tab", "next tab"})
	}
	r := s.page(c, d.Door.DisplayName, append(hints, hintBack)...)
	if tabbed {
		d.drawTabs(c, r.Row(0))
		if r = below(r, 1); r.H >= 12 {
			r = below(r, 1)
		}
	}
	if d.tab > len(d.pages) {
		s.drawTab(c, r, d)
		return
	} else if d.tab > 0 {
		drawPage(c, r, &d.pager, d.pages[d.tab-1].Read())
		return
	}
	if choosing {
		h := min(len(d.actions)+2, max(r.H/2, 2))
		d.drawMenu(c, below(r, max(r.H-h, 0)))
		r.H = max(r.H-h, 0)
	}
	s.drawAbout(c, r, d)
}

// drawTabs leaves out tabs from the left until the chosen one is in view.
func (d *detail) drawTabs(c *tui.Canvas, r tui.Rect) {
	labels := []string{" About "}
	for _, p := range d.pages {
		labels = append(labels, " "+p.Title+" ")
	}
	for _, t := range d.tabs {
		labels = append(labels, " "+t.Label+" ")
	}
	first := 0
	for first < d.tab && tui.Width(strings.Join(labels[first:d.tab+1], " ")) >= r.W {
		first++
	}
	c.Fill(r, '─', styleRule)
	for i := first; i < len(labels); i++ {
		style := styleQuiet
		if i == d.tab {
			style = styleSelected
		}
		r = c.Text(indent(r, 1), labels[i], style)
	}
}

func (d *detail) drawMenu(c *tui.Canvas, r tui.Rect) {
	heading(c, r, "Open")
	d.menu.Draw(c, below(r, 1), len(d.actions)+1, func(i int, at tui.Rect, selected bool) {
		at, style := menuLine(c, at, selected)
		label := "Play " + d.Door.DisplayName
		if i > 0 {
			label = d.actions[i-1].Label
		}
		at = c.Text(column(c, at, 2, fmt.Sprintf("%2d", i+1), style(styleKey)), label, style(styleStrong))
		if i > 0 && d.actions[i-1].Type == manifest.HookSettings {
			c.Text(indent(at, 1), "[SYSOP]", styleBadge)
		}
	})
}

// printed gives a hook's lines, or else the one plain line that stands for them.
func (s *session) printed(h hooks.Hook, width int) (lines []art.Line, instead string) {
	switch g := s.call.Extras().Output(h); {
	case g.At.IsZero():
		return nil, h.Label + "..."
	case g.Failed:
		return nil, h.Label + " is not available just now."
	default:
		return art.Text(g.Text, width), h.Label + ": nothing to show."
	}
}

// drawPage gives a bulletin all 80 columns if it needs them, even those of the margins and the scroll bar.
func drawPage(c *tui.Canvas, r tui.Rect, pager *tui.Pager, page art.Picture) {
	if page.H == 0 {
		c.Paragraph(r, "The game has written nothing here yet.", styleQuiet)
	}
	if page.W > r.W-2 {
		r = r.Inset(-min(r.X, 1), 0)
	}
	pager.Draw(c, r, page.H, func(i int, at tui.Rect) {
		at.W = r.W
		page.Line(i).Draw(c, at)
	})
}

func (s *session) drawTab(c *tui.Canvas, r tui.Rect, d *detail) {
	tab := d.onScreen()[0]
	lines, instead := s.printed(tab, r.W)
	if len(lines) > r.H {
		lines, _ = s.printed(tab, r.W-2) // room for the scroll bar
	}
	if len(lines) == 0 {
		c.Paragraph(r, instead, styleQuiet)
	}
	d.pager.Draw(c, r, len(lines), func(i int, at tui.Rect) { lines[i].Draw(c, at) })
}

func (s *session) drawWidget(c *tui.Canvas, r tui.Rect, h hooks.Hook) {
	lines, instead := s.printed(h, r.W)
	if i := slices.IndexFunc(lines, func(l art.Line) bool { return len(l) > 0 }); i >= 0 {
		lines[i].Draw(c, r)
	} else {
		c.Text(r, instead, styleQuiet)
	}
}

// drawAbout sets the facts beside the cover where there is room, else below it,
// and above a cover that would push them off the screen.
func (s *session) drawAbout(c *tui.Canvas, r tui.Rect, d *detail) {
	left, top, coverTop := 0, 0, 0
	if d.cover.H > 0 && r.W-d.cover.W >= 40 {
		left = d.cover.W + 2
	}
	lines := s.aboutLines(c, d, r.W-left-2)
	switch {
	case d.cover.H == 0 || left > 0:
	case d.cover.H+leastFacts < r.H:
		top = d.cover.H + 1
	default:
		coverTop = len(lines) + 1
	}
	d.pager.Draw(c, r, max(top+len(lines), coverTop+d.cover.H), func(i int, at tui.Rect) {
		picture := at
		if left > 0 {
			picture.W = d.cover.W
		}
		if i >= coverTop {
			d.cover.Draw(c, picture, i-coverTop)
		}
		if i >= top && i-top < len(lines) {
			lines[i-top](indent(at, left))
		}
	})
}

func (s *session) aboutLines(c *tui.Canvas, d *detail, width int) (lines []func(tui.Rect)) {
	door := d.Door
	text := func(text string, style tui.Style) {
		for _, line := range tui.Wrap(text, width) {
			lines = append(lines, func(at tui.Rect) { c.Text(at, line, style) })
		}
	}
	gap := func() { lines = append(lines, func(tui.Rect) {}) }
	fact := func(label, value string) {
		if value == "" {
			return
		}
		for i, line := range tui.Wrap(tui.Clean(value), max(width-factLabel-2, 1)) {
			lines = append(lines, func(at tui.Rect) {
				if i == 0 {
					column(c, at, factLabel, label, styleQuiet)
				}
				c.Text(indent(at, factLabel+2), line, styleText)
			})
		}
	}
	text(door.DisplayName, styleStrong)
	text(door.Description, styleText)
	for _, w := range d.widgets {
		lines = append(lines, func(at tui.Rect) { s.drawWidget(c, at, w) })
	}
	gap()
	if o := door.Origin; o != nil {
		fact("Version", o.Version)
		fact("By", strings.Join(o.Authors, ", "))
		fact("Licence", o.License)
	}
	fact("Category", door.Category)
	fact("Time", launch.Span(door.Timeout.Duration())+" a game")
	if door.DailyMinutes > 0 {
		fact("Today", fmt.Sprintf("%d of %d minutes left", runs.Minutes(s.call.LeftToday(door)), door.DailyMinutes))
	}
	if door.MaxNodes > 0 {
		fact("Room for", count(door.MaxNodes, "player"))
	}
	fact("Playing", strings.Join(d.Playing[:min(len(d.Playing), 40)], ", "))
	fact("Audience", watch.Notice(door))
	fact("Shortcut", "ssh -t HOST play "+door.Slug)
	for _, e := range d.exports {
		fact("Export", e.Label)
		fact("", "ssh HOST export "+door.Slug+" "+e.ID)
	}
	if d.coverErr != nil {
		fact("Cover", "cannot be shown: "+d.coverErr.Error())
	}
	if o := door.Origin; o != nil {
		for _, l := range o.Links {
			fact(capital(l.Label), l.URL)
		}
	}
	return lines
}
