package term

// ink is what a terminal is told, so that it draws as a pen does on VGA.
type ink struct {
	fg, bg Colour
	blink  bool
}

var (
	plainInk  = ink{fg: grey, bg: black}
	unsentInk = ink{fg: unsent, bg: unsent}
)

func (s *BBS) setPen(p Pen) {
	s.pen = p
	s.mixInk()
}

// mixInk sends nothing: the terminal hears of a colour when something is drawn in it.
func (s *BBS) mixInk() {
	p := s.pen
	p.bold = p.bold && !s.modes.noBright
	fg, bg := p.Colours(s.modes.ice)
	s.ink = ink{fg, bg, p.blink && !s.modes.ice && !s.modes.noBlink}
}

// useInk tells the terminal only what differs from what it has.
func (s *BBS) useInk(want ink) {
	if want == s.sent {
		return
	}
	out := append(s.out, esc, '[')
	if s.sent == unsentInk {
		out = append(out, "0;"...)
	}
	if want.blink && !s.sent.blink {
		out = append(out, "5;"...)
	} else if s.sent.blink && !want.blink {
		out = append(out, "25;"...)
	}
	if want.fg != s.sent.fg {
		out = s.display.Palette.appendParams(out, foreground, want.fg)
	}
	if want.bg != s.sent.bg {
		out = s.display.Palette.appendParams(out, background, want.bg)
	}
	out[len(out)-1] = 'm'
	s.out, s.sent = out, want
}

// useBackground sets the colour that the terminal erases with.
func (s *BBS) useBackground(bg Colour) {
	s.useInk(ink{s.sent.fg, bg, s.sent.blink})
}
