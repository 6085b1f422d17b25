package art

import (
	"math"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
	states "github.com/charmbracelet/x/ansi/parser"
	"golang.org/x/text/unicode/norm"

	"lintel/internal/terminal/term"
	"lintel/internal/terminal/tui"
)

// Line is one line of text in colour.
type Line []tui.Cell

// Text reduces a program's UTF-8 output to characters and their colours, in at
// most MaxRows lines of the given width. All other control codes are dropped.
func Text(output []byte, width int) []Line {
	var lines []Line
	var line Line
	ink, x := term.PlainPen, 0
	newLine := func() {
		if len(lines) < MaxRows {
			lines = append(lines, line)
		}
		line, x = nil, 0
	}
	put := func(r rune) {
		w := tui.Width(string(r))
		if w == 0 {
			return
		}
		if x+w > width && x > 0 {
			newLine()
		}
		line, x = append(line, tui.Cell{Rune: r, Style: styleOf(ink, false)}), x+w
	}
	parser := ansi.NewParser()
	parser.SetDataSize(1)
	parser.SetHandler(ansi.Handler{
		Print: put,
		Execute: func(b byte) {
			switch b {
			case '\n':
				newLine()
			case '\t':
				for range 8 - x%8 {
					put(' ')
				}
			}
		},
		HandleCsi: func(cmd ansi.Cmd, params ansi.Params) {
			if cmd != 'm' {
				return
			}
			args := make([]uint16, max(len(params), 1))
			for i, p := range params {
				args[i] = uint16(min(p.Param(0), math.MaxUint16))
			}
			ink.Apply(args)
		},
	})
	for _, r := range norm.NFC.String(string(output)) {
		// The parser would take some bytes of a character for 8-bit controls.
		if r < utf8.RuneSelf {
			parser.Advance(byte(r))
		} else if parser.State() == states.GroundState {
			put(r)
		}
	}
	newLine()
	for len(lines) > 0 && len(lines[len(lines)-1]) == 0 {
		lines = lines[:len(lines)-1]
	}
	return lines
}

// Draw shows as much of the line as fits on the first line of r.
func (l Line) Draw(c *tui.Canvas, r tui.Rect) {
	for _, cell := range l {
		if r.H < 1 || tui.Width(string(cell.Rune)) > r.W {
			return
		}
		w := c.Set(r.X, r.Y, cell.Rune, cell.Style)
		r.X, r.W = r.X+w, r.W-w
	}
}
