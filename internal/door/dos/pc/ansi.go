package pc

const (
	escape    = 0x1b
	maxParams = 16
)

// ansi is ANSI.SYS, through which DOS and the FOSSIL driver write to the screen.
type ansi struct {
	escaped            bool
	params             []int // nil outside a sequence
	colour             byte
	savedCol, savedRow int
}

// Print writes a byte to the DOS screen, as ANSI.SYS does.
func (m *Machine) Print(b byte) {
	switch a := &m.video.ansi; {
	case a.params != nil:
		m.continueSequence(b)
	case a.escaped:
		if a.escaped = false; b == '[' {
			a.params = []int{0}
		}
	case b == escape:
		a.escaped = true
	case b == '\t':
		col, _ := m.Cursor()
		for range 8 - col%8 {
			m.teletype(' ', &a.colour)
		}
	default:
		m.teletype(b, &a.colour)
	}
}

func (m *Machine) continueSequence(b byte) {
	a := &m.video.ansi
	switch last := &a.params[len(a.params)-1]; {
	case b >= '0' && b <= '9':
		*last = min(*last*10+int(b-'0'), 255)
	case b == ';' && len(a.params) < maxParams:
		a.params = append(a.params, 0)
	case b < ';' || b > '?':
		m.performSequence(b, a.params)
		a.params = nil
	}
}

func (m *Machine) performSequence(final byte, params []int) {
	a, n := &m.video.ansi, max(params[0], 1)
	col, row := m.Cursor()
	switch final {
	case 'A':
		row -= n
	case 'B':
		row += n
	case 'C':
		col += n
	case 'D':
		col -= n
	case 'H', 'f':
		col, row = append(params, 1)[1]-1, n-1
	case 's':
		a.savedCol, a.savedRow = col, row
	case 'u':
		col, row = a.savedCol, a.savedRow
	case 'J':
		m.scroll(window{0, 0, Columns - 1, Rows - 1}, 0, a.colour)
		col, row = 0, 0
	case 'K':
		m.scroll(window{col, row, Columns - 1, row}, 0, a.colour)
	case 'm':
		for _, code := range params {
			a.colour = recolour(a.colour, code)
		}
	}
	m.MoveCursor(max(0, min(col, Columns-1)), max(0, min(row, Rows-1)))
}

// pcColour maps ANSI's order of colours to the PC's, in which blue is 1.
var pcColour = [8]byte{0, 4, 2, 6, 1, 5, 3, 7}

func recolour(colour byte, code int) byte {
	switch {
	case code == 0:
		return plainColour
	case code == 1:
		return colour | 0x08
	case code == 5:
		return colour | 0x80
	case code == 7:
		return colour&0x88 | 0x70
	case code >= 30 && code <= 37:
		return colour&0xf8 | pcColour[code-30]
	case code >= 40 && code <= 47:
		return colour&0x8f | pcColour[code-40]<<4
	}
	return colour
}
