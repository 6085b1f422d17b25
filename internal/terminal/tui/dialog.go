package tui

import "context"

// Dialog clears a titled box in the middle of the canvas with room for w by h
// inside, or as much as there is, and returns that room.
func (c *Canvas) Dialog(title string, w, h int) Rect {
	all := c.Bounds()
	if c.W < 24 || c.H < h+2 { // no room to spend on a border
		c.Fill(all, ' ', Plain)
		return all
	}
	margin := min((c.H-h-2)/2, 1)
	box := all.Centered(w+6, h+2+2*margin)
	c.Fill(box.Inset(-1, 0), ' ', Plain)
	return c.Box(box, Double, title, Accent.On(Black)).Inset(2, margin)
}

// DialogWidth is how much of w a Dialog has room for, so that text can be wrapped before its height is known.
func (c *Canvas) DialogWidth(w int) int {
	if c.W < 24 {
		return c.W
	}
	return min(w, c.W-6)
}

// Question is something to be answered with yes or no.
type Question struct {
	Title, Text string
	Default     bool // what Enter answers
}

// Confirm asks q in a box over what behind draws. Escape, and a caller who has gone, answer no.
func (s *Screen) Confirm(ctx context.Context, behind func(*Canvas), q Question) bool {
	choices := "[y/N]  Y yes, Enter or N no"
	if q.Default {
		choices = "[Y/n]  Enter or Y yes, N no"
	}
	for {
		s.Draw(func(c *Canvas) {
			behind(c)
			w := c.DialogWidth(max(min(Width(q.Text), 56), len(choices)))
			r := c.Dialog(q.Title, w, len(Wrap(q.Text, w))+2)
			c.Paragraph(Rect{r.X, r.Y, r.W, r.H - 1}, q.Text, White.On(Black))
			c.Text(r.Row(r.H-1), choices, Hotkey.On(Black))
		})
		event := s.Next(ctx, nil)
		if event.Kind == Gone {
			return false
		}
		switch event.Key.Lower() {
		case Enter:
			return q.Default
		case 'y':
			return true
		case 'n', Escape, Ctrl('c'):
			return false
		}
	}
}
