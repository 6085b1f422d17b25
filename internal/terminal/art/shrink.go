package art

import (
	"slices"

	"lintel/internal/terminal/tui"
)

// Fit gives the picture within cols by rows. One that is too wide loses its edges or is drawn
// smaller in half blocks, and of one that is then too tall, the fullest rows are kept.
func (p Picture) Fit(cols, rows int) Picture {
	if cols <= 0 || rows <= 0 {
		return Picture{}
	}
	const screenful = 25 // art that scrolls has its title at the top
	if p.H = min(p.H, screenful); p.W > cols+cols/8 {
		p = p.shrunk(cols)
	} else if p.W > cols {
		p = p.trimmed(cols)
	}
	top, most := 0, -1
	for y := 0; y+rows <= p.H; y++ {
		if ink := p.ink(y, y+rows); ink > most+most/8 { // a lower part must be clearly fuller
			top, most = y, ink
		}
	}
	p.H = min(p.H, rows)
	p.rows = p.rows[top : top+p.H]
	return p
}

// Blocks is the share of the first screenful that is drawn in blocks, as a picture is and a menu is not.
func (p Picture) Blocks() float64 {
	const screenful = 24
	return float64(p.ink(0, min(p.H, screenful))) / (Columns * screenful)
}

func (p Picture) ink(from, to int) (cells int) {
	for _, row := range p.rows[from:to] {
		for _, c := range row[:p.W] {
			if c.Rune >= '▀' && c.Rune <= '▓' || c.BG != tui.Black {
				cells++
			}
		}
	}
	return cells
}

func (p Picture) trimmed(cols int) Picture {
	middle := Picture{W: cols, H: p.H, rows: slices.Clone(p.rows[:p.H])}
	for y := range middle.rows {
		row := middle.rows[y][:]
		copy(row, row[(p.W-cols)/2:])
		copy(row[cols:], slices.Repeat([]tui.Cell{blank}, Columns))
	}
	return middle
}

func (p Picture) shrunk(cols int) Picture {
	small := Picture{W: cols, H: (p.H*cols + p.W - 1) / p.W}
	small.rows = make([][Columns]tui.Cell, small.H)
	for y := range small.rows {
		for x := range Columns {
			if small.rows[y][x] = blank; x < cols {
				small.rows[y][x] = halfBlocks(p.commonest(x, 2*y, cols), p.commonest(x, 2*y+1, cols))
			}
		}
	}
	return small
}

// commonest gives the colour that covers most of a half block of the picture at a smaller width. An average would be mud.
func (p Picture) commonest(x, y, cols int) rgb {
	const samples = 3
	var votes [tui.White + 1]int
	for i := range samples * samples {
		fromX, fromY := (2*(x*samples+i%samples)+1)*p.W/(2*cols*samples), (2*(y*samples+i/samples)+1)*p.W/(2*cols*samples)
		if fromY/2 < p.H {
			c := p.rows[fromY/2][fromX]
			front := coverage(c.Rune, fromY%2 == 0)
			votes[basic(c.FG)] += front
			votes[basic(c.BG)] += 4 - front
		}
	}
	votes[tui.Black] = votes[tui.Black] * 2 / 3 // or thin lines would vanish
	return shade(tui.Color(slices.Index(votes[:], slices.Max(votes[:]))))
}

// coverage is how many quarters of one half of a cell a character covers.
func coverage(r rune, upper bool) int {
	switch {
	case r == ' ', r == '▀' && !upper, r == '▄' && upper:
		return 0
	case r == '█', r == '▀', r == '▄':
		return 4
	case r == '▓':
		return 3
	case r == '▒', r == '▌', r == '▐':
		return 2
	}
	return 1
}

// basic gives the nearest of the 16 colours.
func basic(c tui.Color) tui.Color {
	const cube, greys, direct = 16, 232, 1 << 24
	var pixel rgb
	switch n := int(c); {
	case c <= tui.White:
		return c
	case n >= direct:
		pixel = rgb{n >> 16 & 0xff, n >> 8 & 0xff, n & 0xff}
	case n >= greys:
		pixel = rgb{8 + 10*(n-greys), 8 + 10*(n-greys), 8 + 10*(n-greys)}
	default:
		pixel = rgb{(n - cube) / 36 * 51, (n - cube) / 6 % 6 * 51, (n - cube) % 6 * 51}
	}
	c, _ = nearest(tui.White, pixel)
	return c
}
