package tui

import "slices"

// joints has the single line that leaves a cell by each set of sides: 1 is up, 2 down, 4 left and 8 right.
var joints = []rune("   │ ┘┐┤ └┌├─┴┬┼")

// Panel draws a border just inside r that joins any which it meets, and returns the inside.
// Panels that share an edge overlap by one cell.
func (c *Canvas) Panel(r Rect, s Style) Rect {
	const up, down, left, right = 1, 2, 4, 8
	join := func(x, y, sides int) {
		c.Set(x, y, joints[sides|max(slices.Index(joints, c.At(x, y).Rune), 0)], s)
	}
	if r.W >= 2 && r.H >= 2 {
		x1, y1 := r.X+r.W-1, r.Y+r.H-1
		for x := r.X + 1; x < x1; x++ {
			join(x, r.Y, left|right)
			join(x, y1, left|right)
		}
		for y := r.Y + 1; y < y1; y++ {
			join(r.X, y, up|down)
			join(x1, y, up|down)
		}
		join(r.X, r.Y, down|right)
		join(x1, r.Y, down|left)
		join(r.X, y1, up|right)
		join(x1, y1, up|left)
	}
	return r.Inset(1, 1)
}
