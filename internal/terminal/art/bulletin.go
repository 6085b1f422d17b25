package art

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"lintel/internal/terminal/tui"
)

var (
	lordColour = regexp.MustCompile("`[0-9!@#$%]")
	lordCode   = regexp.MustCompile("`(r[0-7]|[ -~])")
)

// ParseBulletin is Parse for a file that a game writes, which may have LORD's colour codes in place of ANSI.
func ParseBulletin(file []byte) Picture {
	if bytes.IndexByte(file, esc) < 0 && lordColour.Match(file) {
		file = lordCode.ReplaceAllFunc(file, fromLORD)
	}
	p := Parse(file)
	for p.H > 0 && len(p.Line(0)) == 0 {
		p.rows, p.H = p.rows[1:], p.H-1
	}
	return p
}

// fromLORD gives the ANSI for a code. Those that pause or clear the screen are dropped.
func fromLORD(code []byte) []byte {
	const colours, inANSI = "^1234567890!@#$%", "04261537" // DOS counts blue first, and ANSI red
	switch n := strings.IndexByte(colours, code[1]); {
	case len(code) == 3:
		return fmt.Appendf(nil, "\x1b[4%cm", inANSI[code[2]-'0'])
	case n >= 8:
		return fmt.Appendf(nil, "\x1b[1;3%cm", inANSI[n-8])
	case n >= 0:
		return fmt.Appendf(nil, "\x1b[22;3%cm", inANSI[n])
	case code[1] == '`':
		return code[1:]
	case code[1] == '\\':
		return []byte("\r\n")
	case code[1] == 'l':
		return []byte("\x1b[22;32m" + strings.Repeat("-=", 38) + "-")
	}
	return nil
}

// Line gives a row, without the blanks at its end.
func (p Picture) Line(y int) Line {
	for x, cell := range slices.Backward(p.rows[y][:]) {
		if cell.Rune != ' ' || cell.BG != tui.Black {
			return p.rows[y][:x+1]
		}
	}
	return nil
}
