package lobby

import (
	"context"
	"fmt"

	"lintel/internal/config/manifest"
	"lintel/internal/terminal/tui"
)

// awaitNode offers to wait for a door that is busy, and reports whether it is now the caller's turn.
func (s *session) awaitNode(ctx context.Context, door *manifest.Manifest, busy error) bool {
	if !s.screen.Confirm(ctx, s.drawDoors, tui.Question{Title: "Busy", Text: sentence(busy) + " Wait your turn?", Default: true}) {
		return false
	}
	for {
		place := s.call.Queue(door.Slug)
		if place == 0 {
			return true
		}
		key, ok := s.step(ctx, func(c *tui.Canvas) {
			s.drawDoors(c)
			text := fmt.Sprintf("You are number %d in line for %s. It opens by itself when your turn comes.", place, door.DisplayName)
			w := c.DialogWidth(50)
			r := c.Dialog("Waiting", w, len(tui.Wrap(text, w))+2)
			c.Paragraph(r, text, styleStrong)
			c.Text(r.Row(r.H-1), "Esc or Q stops waiting", styleKey)
		})
		if !ok || leaves(key) {
			s.call.LeaveQueue()
			return false
		}
	}
}
