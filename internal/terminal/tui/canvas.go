// Package tui draws full screens and reads keys on one caller's terminal, in
// the plain ANSI that modern terminals and BBS terminals both understand.
//
// A screen is a synchronous loop: Screen.Draw, Screen.Next, repeat. Nothing
// runs between events, and nothing is read ahead of the key being handled.
package tui

import (
	"slices"

	"lintel/internal/terminal/term"
)

// Color is one of the 16 text colours, in ANSI order, or for art any term.Colour.
type Color term.Colour

// The colours. Only the first eight are backgrounds on every terminal.
const (
	Black Color = iota
	Red
	Green
	Brown
	Blue
	Magenta
	Cyan
	Grey
	DarkGrey
	BrightRed
	BrightGreen
	Yellow
	BrightBlue
	BrightMagenta
	BrightCyan
	White
)

func (c Color) bright() bool { return c >= DarkGrey && c <= White }

// Style is a pair of colours.
type Style struct{ FG, BG Color }

// Plain is the style of an empty screen.
var Plain = Grey.On(Black)

// On gives the style of c on a background.
func (c Color) On(bg Color) Style { return Style{c, bg} }

// Cell is one position on the screen. Rune is 0 in the right half of a wide character.
type Cell struct {
	Rune rune
	Style
}

// Rect is an area of a canvas, counted from 0 at the top left.
type Rect struct{ X, Y, W, H int }

// Inset shrinks r by dx on the left and right and by dy at the top and bottom.
func (r Rect) Inset(dx, dy int) Rect {
	return Rect{r.X + dx, r.Y + dy, max(r.W-2*dx, 0), max(r.H-2*dy, 0)}
}

// Centered gives an area of at most w by h in the middle of r.
func (r Rect) Centered(w, h int) Rect {
	w, h = min(w, r.W), min(h, r.H)
	return Rect{r.X + (r.W-w)/2, r.Y + (r.H-h)/2, w, h}
}

// Row gives line i of r, which has no width if r has no such line.
func (r Rect) Row(i int) Rect {
	if i < 0 || i >= r.H {
		return Rect{X: r.X, Y: r.Y + i}
	}
	return Rect{r.X, r.Y + i, r.W, 1}
}

// Canvas is one frame. Whatever is drawn outside it is clipped.
type Canvas struct {
	W, H int

	cells            []Cell
	theme            *Theme
	forced           map[int]term.Charset
	cursorX, cursorY int
	cursorShown      bool
}

// NewCanvas makes an empty canvas. Screen.Draw supplies its own.
func NewCanvas(w, h int) *Canvas {
	c := new(Canvas)
	c.reset(w, h)
	return c
}

func (c *Canvas) reset(w, h int) {
	*c = Canvas{W: w, H: h, cells: slices.Grow(c.cells[:0], w*h)[:w*h]}
	for i := range c.cells {
		c.cells[i] = Cell{' ', Plain}
	}
}

// Bounds is the whole canvas.
func (c *Canvas) Bounds() Rect { return Rect{0, 0, c.W, c.H} }

func (c *Canvas) row(y int) []Cell { return c.cells[y*c.W : (y+1)*c.W] }

// At gives the cell at x, y; a blank outside the canvas.
func (c *Canvas) At(x, y int) Cell {
	if x < 0 || y < 0 || x >= c.W || y >= c.H {
		return Cell{' ', Plain}
	}
	return c.row(y)[x]
}

// Set draws one character and returns its width. Control characters and
// others that take no room are left out.
func (c *Canvas) Set(x, y int, r rune, s Style) int {
	w := runeWidth(r)
	if w == 0 || x < 0 || y < 0 || x+w > c.W || y >= c.H {
		return w
	}
	if (s.FG|s.BG)&themed != 0 {
		s = c.theme.resolve(s)
	}
	row := c.row(y)
	// Half of a wide character cannot stay.
	if row[x].Rune == 0 {
		row[x-1].Rune = ' '
	}
	if x+w < c.W && row[x+w].Rune == 0 {
		row[x+w].Rune = ' '
	}
	row[x] = Cell{r, s}
	if w == 2 {
		row[x+1] = Cell{0, s}
	}
	return w
}

// Put draws text from x, y and returns the column after it.
func (c *Canvas) Put(x, y int, text string, s Style) int {
	for _, r := range Clean(text) {
		x += c.Set(x, y, r, s)
	}
	return x
}

// Text draws text on the first line of r, cut to fit, and returns what is left of that line.
func (c *Canvas) Text(r Rect, text string, s Style) Rect {
	x := c.Put(r.X, r.Y, Truncate(text, r.W), s)
	return Rect{x, r.Y, r.W - (x - r.X), r.H}
}

// Right draws text at the right of the first line of r, and returns what is left of that line.
func (c *Canvas) Right(r Rect, text string, s Style) Rect {
	text = Truncate(text, r.W)
	r.W -= Width(text)
	c.Put(r.X+r.W, r.Y, text, s)
	return r
}

// Center draws text in the middle of the first line of r, cut to fit.
func (c *Canvas) Center(r Rect, text string, s Style) {
	text = Truncate(text, r.W)
	c.Put(r.X+(r.W-Width(text))/2, r.Y, text, s)
}

// Paragraph draws as much of text as fits in r, wrapped, and returns the part of r below it.
func (c *Canvas) Paragraph(r Rect, text string, s Style) Rect {
	lines := Wrap(text, r.W)
	for i, line := range lines {
		if i == r.H-1 && i < len(lines)-1 {
			line += " " + lines[i+1] // too long, so that it ends in dots
		}
		c.Text(r.Row(i), line, s)
	}
	n := max(min(len(lines), r.H), 0)
	return Rect{r.X, r.Y + n, r.W, r.H - n}
}

// Fill covers r with one character.
func (c *Canvas) Fill(r Rect, ch rune, s Style) {
	for y := max(r.Y, 0); y < min(r.Y+r.H, c.H); y++ {
		for x := max(r.X, 0); x < min(r.X+r.W, c.W); x += max(runeWidth(ch), 1) {
			c.Set(x, y, ch, s)
		}
	}
}

// Border is the lines of a box: horizontal, vertical, then the corners in reading order.
type Border [6]rune

// The borders that CP437 has.
var (
	Single = Border{'─', '│', '┌', '┐', '└', '┘'}
	Double = Border{'═', '║', '╔', '╗', '╚', '╝'}
)

// Box clears r, draws a border just inside it with an optional title, and returns the inside.
func (c *Canvas) Box(r Rect, b Border, title string, s Style) Rect {
	inside := r.Inset(1, 1)
	if r.W < 2 || r.H < 2 {
		return inside
	}
	right, bottom := r.X+r.W-1, r.Y+r.H-1
	c.Fill(r, b[0], s)
	c.Fill(r.Inset(0, 1), b[1], s)
	c.Fill(inside, ' ', s)
	c.Set(r.X, r.Y, b[2], s)
	c.Set(right, r.Y, b[3], s)
	c.Set(r.X, bottom, b[4], s)
	c.Set(right, bottom, b[5], s)
	if title != "" {
		c.Text(r.Inset(2, 0), " "+title+" ", White.On(s.BG))
	}
	return inside
}

// ShowCursor puts the cursor at x, y. A frame that does not call it has none.
func (c *Canvas) ShowCursor(x, y int) {
	c.cursorX, c.cursorY, c.cursorShown = max(min(x, c.W-1), 0), max(min(y, c.H-1), 0), true
}

// ForceCharset sends line y in cs whatever the caller's charset. Keep the
// line short: misread, each character may take three columns.
func (c *Canvas) ForceCharset(y int, cs term.Charset) {
	if c.forced == nil {
		c.forced = map[int]term.Charset{}
	}
	c.forced[y] = cs
}
