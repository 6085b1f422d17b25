package term

// Pen is the attributes that a door or a piece of art has set.
type Pen struct {
	fg, bg                       Colour
	bold, blink, reverse, hidden bool
}

// PlainPen is grey on black.
var PlainPen = Pen{fg: grey, bg: black}

// Apply takes SGR parameters. Those that VGA cannot show are ignored.
func (p *Pen) Apply(params []uint16) {
	for i := 0; i < len(params); i++ {
		switch n := Colour(params[i]); {
		case n == 0:
			*p = PlainPen
		case n >= 30 && n <= 37:
			p.fg = n - 30
		case n >= 40 && n <= 47:
			p.bg = n - 40
		case n == 1, n == 2, n == 22:
			p.bold = n == 1
		case n == 5, n == 6, n == 25:
			p.blink = n != 25
		case n == 7, n == 27:
			p.reverse = n == 7
		case n == 8, n == 28:
			p.hidden = n == 8
		case n == 38:
			i += readColour(&p.fg, params[i+1:])
		case n == 48:
			i += readColour(&p.bg, params[i+1:])
		case n == 39:
			p.fg = grey
		case n == 49:
			p.bg = black
		case n >= 90 && n <= 97:
			p.fg = n - 90 + bright
		case n >= 100 && n <= 107:
			p.bg = n - 100 + bright
		}
	}
}

// ApplyPablo takes the parameters of PabloDraw's CSI t: 0 for the background
// or 1 for the foreground, then red, green and blue.
func (p *Pen) ApplyPablo(params []uint16) {
	switch {
	case len(params) != 4:
	case params[0] == 0:
		p.bg = readRGB(params[1:])
	case params[0] == 1:
		p.fg = readRGB(params[1:])
	}
}

// readColour reads what follows 38 or 48, and says how many parameters that was.
func readColour(c *Colour, params []uint16) int {
	switch {
	case len(params) >= 2 && params[0] == 5:
		*c = fixed | Colour(min(params[1], 0xff))
		return 2
	case len(params) >= 4 && params[0] == 2:
		*c = readRGB(params[1:])
		return 4
	}
	return len(params)
}

func readRGB(parts []uint16) Colour {
	at := func(i int) uint8 { return uint8(min(parts[i], 0xff)) }
	return RGB(at(0), at(1), at(2))
}

// Colours are what the pen draws in. With ice, blink means a bright background.
func (p Pen) Colours(ice bool) (fg, bg Colour) {
	fg, bg = p.fg, p.bg
	if p.reverse {
		fg, bg = bg, fg
	}
	if p.bold && fg < bright {
		fg += bright
	}
	if p.blink && ice && bg < bright {
		bg += bright
	}
	if p.hidden {
		fg = bg
	}
	return fg &^ fixed, bg &^ fixed
}
