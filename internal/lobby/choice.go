package lobby

import (
	"context"
	"strings"

	"lintel/internal/terminal/tui"
)

// choose asks in a box over what behind draws, and gives the key of the choice, or "" if the caller left.
func (s *session) choose(ctx context.Context, behind func(*tui.Canvas), title, text string, choices []hint) string {
	for {
		key, ok := s.step(ctx, func(c *tui.Canvas) { drawChoices(c, behind, title, text, choices) })
		if !ok || leaves(key) {
			return ""
		}
		for _, choice := range choices {
			if key == tui.Enter && choice.key == "Enter" || key.IsText() && strings.EqualFold(string(key), choice.key) {
				return choice.key
			}
		}
	}
}

func drawChoices(c *tui.Canvas, behind func(*tui.Canvas), title, text string, choices []hint) {
	behind(c)
	w := c.DialogWidth(52)
	lines := len(tui.Wrap(text, w))
	r := c.Dialog(title, w, lines+min(len(choices), 1)+len(choices))
	c.Paragraph(r, text, styleStrong)
	for i, choice := range choices {
		c.Text(column(c, r.Row(lines+1+i), 5, choice.key, styleKey), choice.does, styleText)
	}
}
