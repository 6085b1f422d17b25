package lobby

import (
	"context"
	"fmt"

	"lintel/internal/terminal/term"
	"lintel/internal/terminal/tui"
)

var paletteNames = map[term.Palette]string{
	term.ExactColours:   "exact VGA",
	term.NearestColours: "close to VGA",
	term.OwnColours:     "your terminal's own",
}

func (s *session) paletteName(saved string) string {
	return paletteNames[term.PaletteFor(saved, s.call.Terminal().Term())]
}

func (s *session) paletteState() string {
	saved := s.call.Account().Palette
	switch {
	case s.call.Terminal().Charset() == term.CP437:
		return "your terminal's own; a choice is for UTF-8 calls"
	case saved == "":
		return s.paletteName(saved) + ", guessed from your terminal"
	}
	return s.paletteName(saved) + ", your choice"
}

func (s *session) choosePalette(ctx context.Context) {
	for {
		key, ok := s.step(ctx, s.drawPalettes)
		if !ok || leaves(key) {
			return
		}
		if choice, ok := map[tui.Key]string{'1': term.ChoiceExact, '2': term.ChoiceOwn, '3': ""}[key]; ok {
			err := s.call.Profile().SetPalette(choice)
			s.report(err, "Door colours: "+s.paletteState()+".")
			return
		}
	}
}

func (s *session) drawPalettes(c *tui.Canvas) {
	r := s.page(c, "Door colours", hint{"1 2 3", "choose"}, hintBack)
	if r.H >= 7 {
		r = below(c.Paragraph(indent(r, 2), "Classic doors were drawn in the 16 colours of VGA. How should they look?", styleStrong), 1)
	}
	for i, text := range []string{
		"Exact VGA colours (your terminal must have 24-bit colour)",
		"Your terminal's own palette",
		"Guess on each call (for this terminal, " + s.paletteName("") + ")",
	} {
		c.Text(column(c, r.Row(i), 1, fmt.Sprint(i+1), styleKey), text, styleText)
	}
}
