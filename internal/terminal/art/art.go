// Package art reads an .ANS file into the cells that an 80-column DOS screen would show.
package art

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"lintel/internal/terminal/term"
	"lintel/internal/terminal/tui"
)

// Bounds on a picture. What lies beyond them is left out.
const (
	Columns  = 80
	MaxRows  = 500
	maxBytes = 512 << 10
)

var blank = tui.Cell{Rune: ' ', Style: tui.Plain}

// Picture is a piece of art, without the blank lines at its end.
type Picture struct {
	W, H int
	rows [][Columns]tui.Cell
}

// Parse reads a file in CP437 or UTF-8. Any bytes make some picture.
func Parse(file []byte) Picture {
	text, ice := readSauce(file)
	unicode := isUTF8(text)
	if unicode {
		text = bytes.TrimPrefix(text, []byte(byteOrderMark))
	}
	text = text[:min(len(text), maxBytes)]
	s := screen{pen: term.PlainPen, ice: ice}
	for len(text) > 0 {
		r, n := term.Glyph(text[0]), 1
		switch b := text[0]; {
		case b == esc:
			text = s.escape(text)
			continue
		case b == '\r' && unicode && s.justWrapped:
			// Made for a modern terminal, where column 80 does not end the line by itself.
			s.moveTo(0, s.y-1)
		case b == '\n' && unicode && s.justWrapped:
			s.moveTo(0, s.y)
		case s.control(b):
		case unicode && b >= utf8.RuneSelf:
			r, n = utf8.DecodeRune(text)
			fallthrough
		default:
			s.put(r)
		}
		text = text[n:]
	}
	return trim(s.rows)
}

const byteOrderMark = "\ufeff"

// isUTF8 wants more than validity, since pairs of CP437 blocks such as █▓ are
// valid UTF-8 too: a character of three bytes, as all blocks are, or a Latin-1 one.
func isUTF8(text []byte) bool {
	return utf8.Valid(text) && bytes.ContainsFunc(text, func(r rune) bool {
		return r >= 0x800 || r >= 0xA0 && r <= 0xFF
	})
}

func trim(rows [][Columns]tui.Cell) Picture {
	var p Picture
	for y := range rows {
		for x, cell := range slices.Backward(rows[y][:]) {
			if cell.Rune != ' ' || cell.BG != tui.Black {
				p.W, p.H = max(p.W, x+1), y+1
				break
			}
		}
	}
	p.rows = rows[:p.H]
	return p
}

// Draw shows the picture in r from its line top on, centred if r is wider.
func (p Picture) Draw(c *tui.Canvas, r tui.Rect, top int) {
	r = r.Centered(p.W, r.H)
	for y := range min(r.H, p.H-top) {
		for x, cell := range p.rows[top+y][:max(r.W, 0)] {
			c.Set(r.X+x, r.Y+y, cell.Rune, cell.Style)
		}
	}
}
