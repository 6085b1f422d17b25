package lobby

import (
	"cmp"
	"fmt"

	"github.com/dustin/go-humanize"

	"lintel/internal/board"
	"lintel/internal/store"
	"lintel/internal/terminal/tui"
)

// panels are the parts of the lobby, each with its border. One that has no room has no height.
type panels struct {
	list, online, recent tui.Rect // down the left
	card, results, wall  tui.Rect // down the right
}

// layOut shares out r. The chosen door's words come before all else.
func layOut(r tui.Rect, doors int, card *doorCard, g board.Glance) (p panels) {
	left := r
	left.W = min(r.W*2/5+1, 44)
	right := indent(r, left.W-1)

	// The results and the wall grow as they fill, up to two fifths of the height.
	const borders, usual = 3, 8
	life := max(borders+len(g.Results)+len(g.Wall)+2, usual)
	if life = min(life, r.H*2/5+1, r.H-card.rows(right.W)+1); life < borders+2 {
		life = 0
	}
	p.card, p.results = splitFoot(right, life)
	p.results, p.wall = splitFoot(p.results, life-max(min(len(g.Results), (life-borders)/2), (life-borders)/3, 1)-1)

	// On a tall screen the callers have the room that a short list leaves.
	const headings = 6
	p.list, p.online = splitFoot(left, max(r.H*2/5+1, min(r.H-doors-headings, r.H*2/3)*min(r.H/30, 1)))
	h := p.online.H
	p.online, p.recent = splitFoot(p.online, h-max(min(len(g.Online), max(h-3-len(g.Recent), (h-2)/2), h-4), (h-3)/3, 1)-1)
	return p
}

// splitFoot divides a panel in two that share an edge, the lower h high.
func splitFoot(r tui.Rect, h int) (upper, lower tui.Rect) {
	if h < 3 {
		return r, tui.Rect{}
	}
	return tui.Rect{X: r.X, Y: r.Y, W: r.W, H: r.H - h + 1}, below(r, r.H-h)
}

func (p panels) frame(c *tui.Canvas) {
	for _, r := range []tui.Rect{p.list, p.online, p.recent, p.card, p.results, p.wall} {
		c.Panel(r, styleRule)
	}
}

// panelTitle names a panel in its border, after the key that opens it, and returns the room for its text.
func panelTitle(c *tui.Canvas, panel tui.Rect, key, title string) tui.Rect {
	at := panel.Row(0).Inset(2, 0)
	if key != "" {
		at = c.Text(at, " "+key, styleKey)
	}
	c.Text(at, " "+title+" ", styleHeading)
	return panel.Inset(2, 1)
}

func drawLife(c *tui.Canvas, p panels, g board.Glance) {
	drawOnline(c, panelTitle(c, p.online, "W", "Who's on"), g)

	r := panelTitle(c, p.recent, "L", "Last callers")
	if len(g.Recent) == 0 {
		c.Paragraph(r, "The latest are all still on.", styleQuiet)
	}
	for i, v := range g.Recent[:min(len(g.Recent), r.H)] {
		at := c.Text(c.Right(r.Row(i), " "+shortWhen(v.At), styleQuiet), v.Handle, styleStrong)
		if at.W >= 10 {
			c.Text(indent(at, 1), v.Location, styleText)
		}
	}

	if r = panelTitle(c, p.results, "", "Latest results"); len(g.Results) == 0 {
		c.Text(r.Row(0), "None yet. Play, and be the first.", styleQuiet)
	}
	for i, result := range g.Results[:min(len(g.Results), r.H)] {
		drawResult(c, r.Row(i), result)
	}
	drawWall(c, panelTitle(c, p.wall, "O", "The wall"), g.Wall)
}

func drawOnline(c *tui.Canvas, r tui.Rect, g board.Glance) {
	shown := min(len(g.Online), r.H)
	if shown < g.Callers && shown > 1 {
		shown = min(shown, r.H-1)
		c.Text(r.Row(shown), fmt.Sprintf("and %d more", g.Callers-shown), styleQuiet)
	}
	for i, on := range g.Online[:shown] {
		style := styleGood
		if on.Door == "" {
			style = styleQuiet
		}
		c.Right(indent(c.Text(r.Row(i), on.Handle, styleStrong), 1), cmp.Or(on.Door, "lobby"), style)
	}
}

func drawResult(c *tui.Canvas, r tui.Rect, result board.Result) {
	if r.W >= 70 {
		r = c.Right(r, " "+shortWhen(result.At), styleQuiet)
	}
	r = c.Text(r, result.Handle+" ", styleStrong)
	if result.Points == nil {
		if r = c.Text(r, result.Text, styleText); r.W > tui.Width(result.Door)+3 {
			c.Text(c.Text(r, " · ", styleQuiet), result.Door, styleAccent)
		}
		return
	}
	r = c.Text(c.Text(c.Text(c.Text(r, "scored ", styleText), humanize.Comma(*result.Points), styleGood), " in ", styleText), result.Door, styleAccent)
	if result.Text != "" && r.W >= 12 {
		c.Text(r, ": "+result.Text, styleText)
	}
}

// drawWall shows the newest lines that fit whole, with the newest last.
func drawWall(c *tui.Canvas, r tui.Rect, wall []store.Post) {
	if len(wall) == 0 {
		c.Text(r.Row(0), "It is bare. Press O and write a line.", styleQuiet)
	}
	height := func(p store.Post) int { return len(tui.Wrap(p.From+": "+p.Text, r.W)) }
	fit, used := 0, 0
	for fit < len(wall) && (fit == 0 || used+height(wall[fit]) <= r.H) {
		used += height(wall[fit])
		fit++
	}
	for i := fit - 1; i >= 0; i-- {
		rest := c.Paragraph(r, wall[i].From+": "+wall[i].Text, styleText)
		c.Text(r.Row(0), wall[i].From, styleAccent)
		r = rest
	}
}
