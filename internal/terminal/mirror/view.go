package mirror

import (
	"image/color"
	"math"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"

	"lintel/internal/terminal/tui"
)

// View is one onlooker's window on a screen that may be larger than their own.
// It follows the cursor until it is panned.
type View struct {
	x, y   int
	panned bool
}

// Pan moves the window by cells.
func (v *View) Pan(dx, dy int) { v.x, v.y, v.panned = v.x+dx, v.y+dy, true }

// Size is the screen's size.
func (s *Screen) Size() (cols, rows int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.cols, s.rows
}

// Draw paints what v sees of the screen in the middle of r.
func (s *Screen) Draw(c *tui.Canvas, r tui.Rect, v *View) {
	s.mu.Lock()
	defer s.mu.Unlock()
	e := s.emulator
	if e == nil {
		return
	}
	r = r.Centered(s.cols, s.rows)
	if !v.panned && !e.modes.hidden {
		v.x = min(max(v.x, e.x-r.W+1), e.x)
		v.y = min(max(v.y, e.y-r.H+1), e.y)
		if e.x < r.W { // lines are read from their start
			v.x = 0
		}
	}
	v.x, v.y = max(min(v.x, s.cols-r.W), 0), max(min(v.y, s.rows-r.H), 0)

	var current pen
	style := tui.Plain
	for y := range r.H {
		for x, cell := range e.lines[v.y+y][v.x : v.x+r.W] {
			if cell.char == rightHalf || x+widthOf(cell.char) > r.W {
				continue
			}
			if cell.pen != current {
				current, style = cell.pen, styleOf(cell.pen.expanded())
			}
			if current.attrs&uv.AttrConceal != 0 {
				cell.char = ' '
			}
			c.Set(r.X+x, r.Y+y, cell.char, style)
		}
	}
	if x, y := e.x-v.x, e.y-v.y; !e.modes.hidden && x >= 0 && x < r.W && y >= 0 && y < r.H {
		c.ShowCursor(r.X+x, r.Y+y)
	}
}

// styleOf gives the nearest that every caller's terminal can show.
func styleOf(pen uv.Style) tui.Style {
	const bright = tui.DarkGrey
	fg, bg := nearest(pen.Fg, tui.Grey), nearest(pen.Bg, tui.Black)
	if pen.Attrs&uv.AttrBold != 0 {
		fg |= bright
	}
	if pen.Attrs&uv.AttrReverse != 0 {
		fg, bg = bg, fg
	}
	if bg &^= bright; fg == bg && pen.Fg != pen.Bg && !sameColour(pen.Fg, pen.Bg) {
		fg |= bright // or text would vanish that the player can read
	}
	return fg.On(bg)
}

func sameColour(a, b color.Color) bool {
	return a != nil && b != nil && color.RGBAModel.Convert(a) == color.RGBAModel.Convert(b)
}

var vga = [16][3]int{
	{0, 0, 0}, {170, 0, 0}, {0, 170, 0}, {170, 85, 0}, {0, 0, 170}, {170, 0, 170}, {0, 170, 170}, {170, 170, 170},
	{85, 85, 85}, {255, 85, 85}, {85, 255, 85}, {255, 255, 85}, {85, 85, 255}, {255, 85, 255}, {85, 255, 255}, {255, 255, 255},
}

func nearest(c color.Color, unset tui.Color) (best tui.Color) {
	switch c := c.(type) {
	case nil:
		return unset
	case ansi.BasicColor:
		return tui.Color(c & 15)
	case ansi.IndexedColor:
		if c < 16 {
			return tui.Color(c)
		}
	}
	r, g, b, _ := c.RGBA()
	least := math.MaxInt
	for i, v := range vga {
		dr, dg, db := int(r>>8)-v[0], int(g>>8)-v[1], int(b>>8)-v[2]
		if d := dr*dr + dg*dg + db*db; d < least {
			least, best = d, tui.Color(i)
		}
	}
	return best
}
