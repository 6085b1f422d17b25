package term

import "io"

// lineDrawing gives a BBS terminal the VT100's line-drawing set, which it
// lacks and curses uses. It reads and writes CP437.
type lineDrawing struct {
	w        io.Writer
	at       place
	naming   byte    // '(' or ')' while the name of a set is awaited
	graphics [2]bool // whether G0 and G1 are the line-drawing set
	shifted  int     // the set in use
}

// vt100Graphics stands in for the characters from '_' to '~'.
var vt100Graphics = appendShown(nil, []byte(" ◆▒????°±??┘┐┌└┼─────├┤┴┬│≤≥π#£·"))

func (d *lineDrawing) Write(p []byte) (int, error) { return writeConverted(d.w, p, d.convert) }

func (d *lineDrawing) convert(dst, src []byte) []byte {
	for _, b := range src {
		switch {
		case d.naming != 0:
			d.graphics[d.naming-'('], d.naming = b == '0', 0
		case d.at == afterEscape:
			dst = d.escape(dst, b)
		case b == esc:
			d.at, dst = afterEscape, append(dst, esc)
		case b == shiftOut && d.graphics[1]:
			d.shifted = 1
		case b == shiftIn && (d.graphics[1] || d.shifted == 1):
			d.shifted = 0
		case d.at == inText && d.graphics[d.shifted] && b >= '_' && b <= '~':
			dst = append(dst, vt100Graphics[b-'_'])
		default:
			if d.at == inCSI && endsCSI(b) || d.at == inString && b == bel {
				d.at = inText
			}
			dst = append(dst, b)
		}
	}
	return dst
}

func (d *lineDrawing) escape(dst []byte, b byte) []byte {
	d.at = inText
	switch {
	case b == '(' || b == ')':
		d.naming = b
		return append(dst, "[10m"...) // the ESC has gone out, and this does nothing
	case b == esc:
		d.at = afterEscape
	case b == '[':
		d.at = inCSI
	case opensString(b):
		d.at = inString
	case b == 'c':
		d.graphics, d.shifted = [2]bool{}, 0
	}
	return append(dst, b)
}
