package tui

import (
	"fmt"
	"hash/maphash"
	"slices"
	"sync"
	"unicode/utf8"

	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/term"
)

// A larger terminal is drawn on only this far, which bounds the cost of a frame.
const (
	maxWidth  = 320
	maxHeight = 120
)

const (
	clearScreen = "\x1b[2J\x1b[H"
	eraseLine   = "\x1b[K"
	resetStyle  = "\x1b[0m"
	hideCursor  = "\x1b[?25l"
	showCursor  = "\x1b[?25h"
	// On a BBS terminal the first gives blink a bright background and stops its blinking, which are two modes.
	iceOn  = "\x1b[?33h\x1b[?35h"
	iceOff = "\x1b[?33l\x1b[?35l"
)

var (
	canvases = sync.Pool{New: func() any { return new(Canvas) }}
	lineSeed = maphash.MakeSeed()
)

// Screen is a caller's terminal as one goroutine draws on it and reads from it.
// Between frames it keeps only a hash of each line.
type Screen struct {
	Theme *Theme // nil for DefaultTheme

	caller *caller.Caller

	lines        []uint64 // nil when what the terminal shows is not known
	size         caller.Size
	cursor       [2]int
	cursorHidden bool
	ice          bool

	afterCR bool
	unread  Key
}

// New makes a screen on c. It sends nothing until the first Draw.
func New(c *caller.Caller) *Screen { return &Screen{caller: c} }

// Draw has draw fill an empty canvas of the terminal's size, and sends the
// lines that differ from the last frame. The canvas must not be kept. If the
// caller has gone, Next says so.
func (s *Screen) Draw(draw func(*Canvas)) {
	size := s.caller.Size()
	c := canvases.Get().(*Canvas)
	c.reset(min(size.Cols, maxWidth), min(size.Rows, maxHeight))
	c.theme = s.Theme
	draw(c)
	out := s.frame(c, size)
	canvases.Put(c)
	s.send(out)
}

// Invalidate makes the next Draw repaint everything, as it must after anyone else has written.
func (s *Screen) Invalidate() { s.lines = nil }

// Clear leaves the terminal empty, in its own colours, with the cursor showing at the top left.
func (s *Screen) Clear() {
	out := resetStyle + clearScreen
	if s.cursorHidden {
		out += showCursor
	}
	if s.ice {
		out += iceOff
	}
	s.lines, s.cursorHidden, s.ice, s.afterCR = nil, false, false, false
	s.send([]byte(out))
}

// Print writes text at the cursor, outside any frame, and leaves the rest of the terminal as it is.
func (s *Screen) Print(text string, style Style) {
	cs := s.caller.Charset()
	out := appendStyle(nil, s.Theme.resolve(style), cs)
	for _, r := range Clean(text) {
		out = appendRune(out, r, cs)
	}
	s.Invalidate()
	s.send(append(out, resetStyle...))
}

// NewLine ends a line begun by Print.
func (s *Screen) NewLine() {
	s.Invalidate()
	s.send([]byte("\r\n"))
}

func (s *Screen) send(out []byte) {
	if len(out) > 0 {
		_, _ = s.caller.Write(out) // a failed write hangs up, which Next reports
	}
}

func (s *Screen) frame(c *Canvas, size caller.Size) []byte {
	var out, line []byte
	cs := s.caller.Charset()
	// BBS terminals differ on hiding the cursor, so theirs is parked in the corner.
	if hide := !c.cursorShown && cs == term.UTF8; hide != s.cursorHidden {
		s.cursorHidden = hide
		if hide {
			out = append(out, hideCursor...)
		} else {
			out = append(out, showCursor...)
		}
	}
	if cs == term.CP437 && !s.ice && slices.ContainsFunc(c.cells, func(cell Cell) bool { return cell.BG.bright() }) {
		s.ice, out = true, append(out, iceOn...)
	}
	if s.lines == nil || size != s.size {
		s.lines, s.size = make([]uint64, c.H), size
		out = append(appendStyle(out, Plain, cs), clearScreen...)
	}
	for y := range c.H {
		line = appendLine(line[:0], c, y, cs)
		if sum := maphash.Bytes(lineSeed, line); sum != s.lines[y] {
			s.lines[y] = sum
			out = append(appendMove(out, 0, y), line...)
		}
	}
	cursor := [2]int{c.W - 1, c.H - 1}
	if c.cursorShown {
		cursor = [2]int{c.cursorX, c.cursorY}
	}
	if len(out) > 0 || cursor != s.cursor {
		s.cursor = cursor
		out = appendMove(append(out, resetStyle...), cursor[0], cursor[1])
	}
	return out
}

// appendLine encodes line y so that it stands alone. The cursor must be moved
// afterwards: terminals disagree on where the last column leaves it.
func appendLine(out []byte, c *Canvas, y int, cs term.Charset) []byte {
	row := c.row(y)
	end := len(row)
	for end > 0 && row[end-1].Rune == ' ' && row[end-1].BG == Black {
		end--
	}
	rest := Plain
	if y == c.H-1 && end == c.W {
		// Writing the last cell would scroll a BBS terminal; erasing can still colour it.
		end--
		rest = row[end].Style
		if row[end].Rune == 0 {
			end--
		}
	}
	textCharset, forced := c.forced[y]
	if !forced {
		textCharset = cs
	}
	var pen Style
	for x, cell := range row[:end] {
		if cell.Rune == 0 {
			continue
		}
		if x == 0 || cell.BG != pen.BG || cell.FG != pen.FG && cell.Rune != ' ' {
			pen = cell.Style
			out = appendStyle(out, pen, cs)
		}
		out = appendRune(out, cell.Rune, textCharset)
	}
	if end < c.W {
		if forced && end < c.W-1 {
			out = append(out, ' ') // or a misread last byte could swallow the next ESC
		}
		out = append(appendStyle(out, rest, cs), eraseLine...)
	}
	return out
}

// AppendCells appends a row as text in a charset, with its colours if they are wanted.
func AppendCells(out []byte, row []Cell, cs term.Charset, colours bool) []byte {
	pen := Plain
	for _, cell := range row {
		if runeWidth(cell.Rune) == 0 {
			continue
		}
		if colours && cell.Style != pen {
			pen, out = cell.Style, appendStyle(out, cell.Style, cs)
		}
		out = appendRune(out, cell.Rune, cs)
	}
	if pen != Plain {
		out = append(out, resetStyle...)
	}
	return out
}

func appendMove(out []byte, x, y int) []byte { return fmt.Appendf(out, "\x1b[%d;%dH", y+1, x+1) }

func appendStyle(out []byte, s Style, cs term.Charset) []byte {
	out = append(out, "\x1b[0;"...)
	// A BBS terminal has bold and blink for the bright colours.
	if cs == term.CP437 && s.FG.bright() {
		out, s.FG = append(out, "1;"...), s.FG-DarkGrey
	}
	if cs == term.CP437 && s.BG.bright() {
		out, s.BG = append(out, "5;"...), s.BG-DarkGrey
	}
	return term.OwnColours.EndSGR(out, term.Colour(s.FG), term.Colour(s.BG))
}

func appendRune(out []byte, r rune, cs term.Charset) []byte {
	if cs == term.UTF8 || r < utf8.RuneSelf {
		return utf8.AppendRune(out, r)
	}
	if b, ok := term.EncodeRune(r); ok && runeWidth(r) == 1 {
		return append(out, b)
	}
	return append(out, "??"[:runeWidth(r)]...)
}
