package mirror

import (
	"fmt"
	"unicode/utf8"

	uv "github.com/charmbracelet/ultraviolet"

	"lintel/internal/terminal/term"
)

const clearScreen = "\x1b[0m\x1b[2J\x1b[H"

// Repaint gives the UTF-8 output that makes a fresh terminal of this size show
// the screen, and stand as the screen's program has left it.
func (s *Screen) Repaint() []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	e := s.emulator
	if e == nil {
		return nil
	}
	var out []byte
	if e.main != nil {
		out = append(out, clearScreen+"\x1b[?1049h"...)
	}
	out = e.appendCells(out, false)
	if e.top > 0 || e.bottom < len(e.lines)-1 {
		out = fmt.Appendf(out, "\x1b[%d;%dr", e.top+1, e.bottom+1)
	}
	if e.main == nil { // or it would replace what the switch of screens saved
		out = append(e.saved.pen.appendSGR(appendMove(out, e.saved.x, e.saved.y)), "\x1b7"...)
	}
	row := e.y
	if e.origin {
		out, row = append(out, "\x1b[?6h"...), max(0, row-e.top)
	}
	out = appendMove(out, e.x, row)
	if c := e.lines[e.y][e.x]; e.atEdge && c.char != rightHalf {
		out = appendUnicode(c.pen.appendSGR(out), c)
	}
	return e.appendModes(e.pen.appendSGR(out))
}

func (e *emulator) appendModes(out []byte) []byte {
	m := e.modes
	for _, mode := range []struct {
		on  bool
		set string
	}{
		{m.insert, "\x1b[4h"}, {m.newLine, "\x1b[20h"}, {m.noWrap, "\x1b[?7l"}, {m.hidden, "\x1b[?25l"}, {m.keypad, "\x1b="},
		{e.graphics[0], "\x1b(0"}, {e.graphics[1], "\x1b)0"}, {e.shifted == 1, "\x0e"},
	} {
		if mode.on {
			out = append(out, mode.set...)
		}
	}
	for i, on := range m.reports {
		if on {
			out = fmt.Appendf(out, "\x1b[?%dh", reportModes[i])
		}
	}
	return out
}

// RepaintDOS is Repaint for a screen that from has drawn, in the CP437 and ANSI that from was given.
func (s *Screen) RepaintDOS(from *term.BBS) []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	e := s.emulator
	if e == nil {
		return nil
	}
	// Writing the last cell would scroll a DOS screen.
	corner := &e.lines[len(e.lines)-1][e.cols-1]
	defer func(kept cell) { *corner = kept }(*corner)
	*corner = cell{char: ' '}
	return from.AppendState(e.appendCells(nil, true), e.y)
}

// appendCells draws every cell that is not blank.
func (e *emulator) appendCells(out []byte, dos bool) []byte {
	out = append(out, clearScreen...)
	var current pen
	for y, line := range e.lines {
		placed := false
		for x, c := range line {
			if dos {
				c.pen = c.pen.forDOS(c.char)
			}
			switch {
			case c.char == rightHalf:
				continue
			case c == cell{char: ' '}:
				placed = false
				continue
			case !placed:
				out, placed = appendMove(out, x, y), true
			}
			if c.pen != current {
				out, current = c.pen.appendSGR(out), c.pen
			}
			if dos {
				out = append(out, term.ByteOf(c.char))
			} else {
				out = appendUnicode(out, c)
			}
		}
	}
	return out
}

// forDOS writes a bright colour as bold, and black paper as none.
func (p pen) forDOS(char rune) pen {
	const bright = 8
	if p.bg == indexed {
		p.bg = 0
	}
	if char == ' ' {
		return pen{bg: p.bg}
	}
	if p.fg >= indexed+bright && p.fg < indexed+2*bright {
		p.fg, p.attrs = p.fg-bright, p.attrs|uv.AttrBold
	}
	return p
}

func appendUnicode(out []byte, c cell) []byte {
	if out = utf8.AppendRune(out, c.char); c.mark != 0 {
		out = utf8.AppendRune(out, c.mark)
	}
	return out
}

func appendMove(out []byte, x, y int) []byte { return fmt.Appendf(out, "\x1b[%d;%dH", y+1, x+1) }
