package art

import (
	"bytes"
	"slices"
	"strconv"

	"lintel/internal/terminal/term"
	"lintel/internal/terminal/tui"
)

const esc = 0x1B

// screen is as much of ANSI.SYS as art uses, on a page that grows instead of scrolling.
type screen struct {
	rows           [][Columns]tui.Cell
	x, y           int
	savedX, savedY int
	justWrapped    bool
	pen            term.Pen
	ice            bool // blink means a bright background
}

var blankRow = [Columns]tui.Cell(slices.Repeat([]tui.Cell{blank}, Columns))

// moveTo allows one line past the last, where the rest of a long file falls unseen.
func (s *screen) moveTo(x, y int) {
	s.x, s.y, s.justWrapped = max(min(x, Columns-1), 0), max(min(y, MaxRows), 0), false
}

func (s *screen) set(x int, cell tui.Cell) {
	if s.y >= MaxRows {
		return
	}
	for len(s.rows) <= s.y {
		s.rows = append(s.rows, blankRow)
	}
	s.rows[s.y][x] = cell
}

func (s *screen) put(r rune) {
	width := 1
	if r > '~' {
		width = tui.Width(string(r))
	}
	if width > 1 {
		r = '?' // a DOS screen has no wide characters
	}
	for range width {
		s.set(s.x, tui.Cell{Rune: r, Style: styleOf(s.pen, s.ice)})
		if s.x < Columns-1 {
			s.moveTo(s.x+1, s.y)
		} else {
			s.moveTo(0, s.y+1)
			s.justWrapped = true
		}
	}
}

// control acts on b and reports true, unless b is one of the PC's pictures.
func (s *screen) control(b byte) bool {
	switch b {
	case '\r':
		s.moveTo(0, s.y)
	case '\n': // also returns, for files saved with Unix line ends
		s.moveTo(0, s.y+1)
	case '\t':
		if stop := s.x/8*8 + 8; stop < Columns {
			s.moveTo(stop, s.y)
		} else {
			s.moveTo(0, s.y+1)
		}
	case '\b':
		s.moveTo(s.x-1, s.y)
	case '\f':
		s.clear()
	case '\a':
	default:
		return false
	}
	return true
}

func (s *screen) clear() {
	s.rows = s.rows[:0]
	s.moveTo(0, 0)
}

// escape performs the sequence at the start of text and returns what follows it.
func (s *screen) escape(text []byte) []byte {
	body, ok := bytes.CutPrefix(text, []byte("\x1b["))
	if !ok {
		return text[1:]
	}
	end := bytes.IndexFunc(body, func(r rune) bool { return r < ' ' || r > '?' })
	if end < 0 {
		return nil
	}
	if body[end] < '@' || body[end] > '~' {
		return body[end:]
	}
	if string(body[:end]) == "?33" {
		s.ice = body[end] == 'h'
	} else if !bytes.ContainsAny(body[:end], "?= :") { // other modes and fonts draw nothing
		var args []uint16
		for field := range bytes.SplitSeq(body[:end], []byte(";")) {
			n, _ := strconv.ParseUint(string(field), 10, 16) // 0 if absent, the largest if too large
			args = append(args, uint16(n))
		}
		s.perform(body[end], args)
	}
	return body[end+1:]
}

func (s *screen) perform(final byte, args []uint16) {
	n := int(max(args[0], 1))
	switch final {
	case 'A':
		s.moveTo(s.x, s.y-n)
	case 'B':
		s.moveTo(s.x, s.y+n)
	case 'C':
		s.moveTo(s.x+n, s.y)
	case 'D':
		s.moveTo(s.x-n, s.y)
	case 'H', 'f':
		s.moveTo(int(append(args, 1)[1])-1, n-1)
	case 's':
		s.savedX, s.savedY = s.x, s.y
	case 'u':
		s.moveTo(s.savedX, s.savedY)
	case 'J':
		if args[0] == 2 {
			s.clear()
		}
	case 'K':
		if args[0] == 0 && !s.justWrapped {
			for x := s.x; x < Columns; x++ {
				s.set(x, tui.Cell{Rune: ' ', Style: styleOf(s.pen, s.ice)})
			}
		}
	case 'm':
		s.pen.Apply(args)
	case 't':
		s.pen.ApplyPablo(args)
	}
}

func styleOf(pen term.Pen, ice bool) tui.Style {
	fg, bg := pen.Colours(ice)
	return tui.Color(fg).On(tui.Color(bg))
}
