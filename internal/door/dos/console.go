package dos

import (
	"fmt"
	"io"
	"sync"
	"unicode"

	"lintel/internal/terminal/term"
)

type cell struct{ char, colour byte }

// Console draws what a Machine with Mirror sends on a UTF-8 terminal. On one that is
// too short it shows the rows around the cursor. dosbox/mirror.asm describes the records.
type Console struct {
	mu            sync.Mutex
	out           io.Writer
	width, height int
	top           int // the first row that shows
	cleared       bool
	pending       []byte // the start of a record
	cells         [Rows][Cols]cell
	col, row      int // the cursor's; off the screen while it is hidden
}

// NewConsole makes a console for a terminal of the given size.
func NewConsole(width, height int) *Console {
	return &Console{out: io.Discard, width: width, height: height}
}

// DrawOn names the terminal.
func (c *Console) DrawOn(w io.Writer) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.out = w
}

// Write takes the mirror's records, in any pieces. A program may write to COM1
// itself, so what is no record is skipped.
func (c *Console) Write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	var out []byte
	in := append(c.pending, p...)
	for len(in) >= 3 {
		row, col, n := int(in[0]), int(in[1]), int(in[2])
		if row == Rows {
			c.col, c.row, in = col, n, in[3:]
			continue
		}
		if row > Rows || col+n > Cols {
			in = in[1:]
			continue
		}
		if len(in) < 3+2*n {
			break
		}
		for i := range n {
			c.cells[row][col+i] = cell{in[3+2*i], in[4+2*i]}
		}
		out, in = c.paint(out, row, col, col+n), in[3+2*n:]
	}
	changed := len(in) < len(c.pending)+len(p)
	c.pending = append(c.pending[:0], in...)
	if !changed {
		return len(p), nil
	}
	return len(p), c.show(out)
}

// Resize draws the screen afresh for a terminal of a new size.
func (c *Console) Resize(width, height int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.width, c.height, c.cleared = width, height, false
	_ = c.show(nil) // the next Write reports a terminal that has gone
}

// Leave puts the cursor on the screen's last line, for what is printed next.
func (c *Console) Leave() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.cleared {
		fmt.Fprintf(c.out, "\x1b[0m\x1b[?7h\x1b[?25h\x1b[%dH\r\n", min(Rows, c.height))
	}
}

// show sends changes, or the whole screen if the view has moved, and then the cursor.
func (c *Console) show(changes []byte) error {
	top := max(0, min(c.top, Rows-c.height))
	visible := c.row < Rows && c.col < Cols
	if visible {
		top = max(min(top, c.row), c.row-c.height+1)
	}
	out := []byte("\x1b[?25l")
	if !c.cleared || top != c.top {
		c.cleared, c.top, changes = true, top, []byte("\x1b[0m\x1b[?7l\x1b[2J")
		for row := range Rows {
			changes = c.paint(changes, row, 0, Cols)
		}
	}
	out = append(out, changes...)
	if visible {
		out = fmt.Appendf(out, "\x1b[%d;%dH\x1b[?25h", c.row-c.top+1, c.col+1)
	}
	_, err := c.out.Write(out)
	return err
}

// ansiColour maps the PC's order of colours, in which blue is 1, to ANSI's.
var ansiColour = [8]int{0, 4, 2, 6, 1, 5, 3, 7}

func (c *Console) paint(out []byte, row, from, to int) []byte {
	if to = min(to, c.width); row < c.top || row >= c.top+c.height || from >= to {
		return out
	}
	out = fmt.Appendf(out, "\x1b[%d;%dH", row-c.top+1, from+1)
	for i, cell := range c.cells[row][from:to] {
		if i == 0 || cell.colour != c.cells[row][from+i-1].colour {
			ink := 30 + ansiColour[cell.colour&7]
			if cell.colour&8 != 0 {
				ink += 60
			}
			out = fmt.Appendf(out, "\x1b[%d;%dm", ink, 40+ansiColour[cell.colour>>4&7])
		}
		glyph := term.Glyph(cell.char)
		if !unicode.IsGraphic(glyph) {
			glyph = ' '
		}
		out = append(out, string(glyph)...)
	}
	return out
}
