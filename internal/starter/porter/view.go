package porter

import (
	"fmt"
	"strings"

	"lintel/internal/terminal/tui"
)

const viewW, viewH = 80, 24

// view is an 80 by 24 stage in the middle of the terminal.
type view struct {
	*tui.Canvas
	x, y int
}

func framed(draw func(view)) func(*tui.Canvas) {
	return func(c *tui.Canvas) {
		// A column or a row short loses nothing that a turn depends on.
		if c.W < viewW-1 || c.H < viewH-1 {
			c.Paragraph(c.Bounds(), fmt.Sprintf("Night Porter needs %dx%d, and this window is %dx%d. Enlarge it, or press q to leave.",
				viewW, viewH, c.W, c.H), tui.Plain)
			return
		}
		draw(view{c, max(0, c.W-viewW) / 2, max(0, c.H-viewH) / 2})
	}
}

func (v view) rect(x, y, w, h int) tui.Rect { return tui.Rect{X: v.x + x, Y: v.y + y, W: w, H: h} }

func (v view) put(x, y int, text string, c tui.Color) int {
	return v.Put(v.x+x, v.y+y, text, c.On(tui.Black)) - v.x
}

// hint writes text in which keys and terms stand out between asterisks.
func (v view) hint(x, y int, text string) {
	for i, part := range strings.Split(text, "*") {
		x = v.put(x, y, part, [...]tui.Color{tui.Grey, tui.Yellow}[i%2])
	}
}

func (v view) banner(left, right string) {
	bar, style := v.rect(0, 0, viewW-1, 1), tui.White.On(tui.Magenta)
	v.Fill(bar, ' ', style)
	v.Text(bar.Inset(1, 0), left, style)
	v.Right(bar.Inset(1, 0), right, tui.Yellow.On(tui.Magenta))
}

// sprite is a figure two rows high. Its blocks are drawn in body on the
// ground, and its other characters in face on body; on black if body is a bright
// colour: BBS terminals have no bright backgrounds.
type sprite struct {
	rows       [2]string
	body, face tui.Color
}

var (
	you     = sprite{[2]string{" ▄██▄ ", " (^^) "}, tui.Yellow, tui.White}
	sprites = [...]sprite{
		ghoul:  {[2]string{" ▄▄▄▄ ", "▐█òó█▌"}, tui.Green, tui.White},
		hound:  {[2]string{" █▄▄█ ", " ▐><▌ "}, tui.Brown, tui.White},
		gazer:  {[2]string{" ▄▄▄▄ ", "▀(<>)▀"}, tui.Magenta, tui.White},
		boiler: {[2]string{"  ▄█  ", " █!!█ "}, tui.Cyan, tui.Yellow},
		armour: {[2]string{" ▄██▄▐", " █╥╥█▐"}, tui.Grey, tui.Black},
		wraith: {[2]string{" ▄██▄ ", "▀█°°█▀"}, tui.BrightCyan, tui.BrightCyan},
	}
)

func (v view) sprite(x, y int, s sprite, ground tui.Color) {
	face := s.face.On(s.body)
	if s.body > tui.Grey {
		face = s.face.On(tui.Black)
	}
	for dy, row := range s.rows {
		for dx, r := range []rune(row) {
			style := face
			if strings.ContainsRune(" ▄▀█▌▐", r) {
				style = s.body.On(ground)
			}
			v.Set(v.x+x+dx, v.y+y+dy, r, style)
		}
	}
}
