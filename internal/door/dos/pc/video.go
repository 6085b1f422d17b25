package pc

import (
	"bytes"
	"slices"

	"lintel/internal/door/dos"
)

// The size of the text screen.
const (
	Columns = dos.Cols
	Rows    = dos.Rows

	rowBytes    = 2 * Columns
	screenBytes = Rows * rowBytes
	pageSize    = 0x1000
	videoMemory = Addr(0xb8000)
	plainColour = 0x07
)

// The screen controller's registers.
const crtcCursorTop, crtcCursorHigh, crtcCursorLow = 0x0a, 0x0e, 0x0f

// video is a VGA in its colour text mode.
type video struct {
	crtc               [32]byte
	crtcIndex, retrace byte
	ansi               ansi
}

func (m *Machine) installVideo() {
	m.Serve(0x10, m.videoService)
	m.video.ansi.colour = plainColour
	m.setTextMode(3, true)
}

func (m *Machine) setTextMode(mode byte, wipe bool) {
	m.Put(bdaVideoMode, mode)
	m.PutWords(bdaColumns, Columns)
	m.PutWords(bdaPageSize, pageSize)
	m.PutWords(bdaCRTC, 0x3d4)
	m.Put(bdaLastRow, Rows-1, 16, 0, 0x60, 0x09, 0x11) // then the font's height, and a VGA's flags
	m.Put(bdaCursors, make([]byte, 16)...)
	m.setCursorShape(0x0607)
	if m.showPage(0); wipe {
		m.ClearScreen()
	}
}

func (m *Machine) page() Addr { return Addr(m.Byte(bdaPage) & 7) }

func (m *Machine) showPage(page byte) {
	m.Put(bdaPage, page&7)
	m.PutWords(bdaPageStart, uint16(page&7)*pageSize)
	m.MoveCursor(m.Cursor())
}

func (m *Machine) setCursorShape(shape uint16) {
	m.PutWords(bdaCursorShape, shape)
	m.video.crtc[crtcCursorTop] = byte(shape >> 8)
}

// Screen is the cells that show, each a character and a colour.
func (m *Machine) Screen() []byte { return m.Bytes(m.cellAt(m.page(), 0, 0), screenBytes) }

// ClearScreen blanks the screen and homes the cursor.
func (m *Machine) ClearScreen() {
	m.scroll(window{0, 0, Columns - 1, Rows - 1}, 0, plainColour)
	m.MoveCursor(0, 0)
}

func (m *Machine) cellAt(page Addr, col, row int) Addr {
	return videoMemory + page*pageSize + Addr(row*rowBytes+2*col)
}

func (m *Machine) cursorOn(page Addr) (col, row int) {
	return int(m.Byte(bdaCursors + 2*page)), int(m.Byte(bdaCursors + 2*page + 1))
}

// Cursor is where the BIOS writes next.
func (m *Machine) Cursor() (col, row int) { return m.cursorOn(m.page()) }

// MoveCursor moves it.
func (m *Machine) MoveCursor(col, row int) {
	m.Put(bdaCursors+2*m.page(), byte(col), byte(row))
	at := int(m.page())*pageSize/2 + row*Columns + col
	m.video.crtc[crtcCursorHigh], m.video.crtc[crtcCursorLow] = byte(at>>8), byte(at)
}

// shownCursor is the controller's, which programs also move themselves. Its row is Rows while it is hidden.
func (m *Machine) shownCursor() (col, row byte) {
	crtc := &m.video.crtc
	at := (int(crtc[crtcCursorHigh])<<8 | int(crtc[crtcCursorLow])) % (pageSize / 2)
	if crtc[crtcCursorTop]&0x20 != 0 {
		return 0, Rows
	}
	return byte(at % Columns), byte(min(at/Columns, Rows))
}

// window is a part of the screen, with its edges.
type window struct{ left, top, right, bottom int }

// scroll moves a window's rows up by n, or down if n is negative. With 0 it blanks the window.
func (m *Machine) scroll(w window, n int, colour byte) {
	w.right, w.bottom = min(w.right, Columns-1), min(w.bottom, Rows-1)
	if w.left > w.right {
		return
	}
	width, page := 2*(w.right-w.left+1), m.page()
	blank := bytes.Repeat([]byte{' ', colour}, width/2)
	for i := range w.bottom - w.top + 1 {
		row, cells := w.top+i, blank
		if n < 0 {
			row = w.bottom - i
		}
		if from := row + n; n != 0 && from >= w.top && from <= w.bottom {
			cells = m.Bytes(m.cellAt(page, w.left, from), width)
		}
		m.Put(m.cellAt(page, w.left, row), cells...)
	}
}

// teletype writes at the cursor and moves on. With no colour the cell keeps its own.
func (m *Machine) teletype(b byte, colour *byte) {
	col, row := m.Cursor()
	switch at := m.cellAt(m.page(), col, row); b {
	case '\a':
	case '\b':
		col = max(col-1, 0)
	case '\r':
		col = 0
	case '\n':
		row++
	default:
		if m.Put(at, b); colour != nil {
			m.Put(at+1, *colour)
		}
		if col++; col >= Columns {
			col, row = 0, row+1
		}
	}
	if row >= Rows {
		row = Rows - 1
		m.scroll(window{0, 0, Columns - 1, row}, 1, m.Byte(m.cellAt(m.page(), col, row)+1))
	}
	m.MoveCursor(col, row)
}

func (m *Machine) videoService() {
	page, arg := Addr(m.BX.Hi()&7), m.AX.Lo()
	col, row := m.cursorOn(page)
	switch function := m.AX.Hi(); function {
	case 0x00:
		if mode := arg & 0x7f; mode > 3 && mode != 7 {
			m.Unsupported("graphics (video mode %02Xh)", mode)
		}
		m.setTextMode(3, arg&0x80 == 0)
	case 0x01:
		m.setCursorShape(m.CX.Word())
	case 0x02:
		m.PutWords(bdaCursors+2*page, m.DX.Word())
		m.MoveCursor(m.Cursor())
	case 0x03:
		m.DX.SetBytes(byte(row), byte(col))
		m.CX.Set(m.Word(bdaCursorShape))
	case 0x05:
		m.showPage(arg)
	case 0x06, 0x07:
		n := int(arg)
		if function == 0x07 {
			n = -n
		}
		m.scroll(window{int(m.CX.Lo()), int(m.CX.Hi()), int(m.DX.Lo()), int(m.DX.Hi())}, n, m.BX.Hi())
	case 0x08:
		m.AX.Set(m.Word(m.cellAt(page, col, row)))
	case 0x09, 0x0a:
		cell := []byte{arg, m.BX.Lo()}[:0x0b-function]
		for i := range min(int(m.CX.Word()), Columns*Rows) {
			m.Put(m.cellAt(page, col+i, row), cell...)
		}
	case 0x0e:
		m.teletype(arg, nil)
	case 0x0f:
		m.AX.SetBytes(Columns, m.Byte(bdaVideoMode))
		m.BX.SetHi(byte(m.page()))
	case 0x11:
		if arg == 0x30 { // the font's height, and the last row
			m.CX.Set(16)
			m.DX.SetLo(Rows - 1)
		}
	case 0x12:
		if m.BX.Lo() == 0x10 { // an EGA's or VGA's settings: colour, and 256 KB
			m.BX.Set(3)
			m.CX.Set(9)
		}
	case 0x13:
		m.writeString(arg&1 != 0, arg&2 != 0)
	case 0x1a:
		m.AX.SetLo(0x1a)
		m.BX.Set(8) // a VGA in colour
	}
}

func (m *Machine) writeString(moves, hasColours bool) {
	col, row := m.Cursor()
	size := 1 + int(number(hasColours))
	m.MoveCursor(int(m.DX.Lo()), int(m.DX.Hi()))
	text := slices.Clone(m.Bytes(m.InES(m.BP), size*min(int(m.CX.Word()), Columns*Rows)))
	for cell := range slices.Chunk(text, size) {
		colour := m.BX.Lo()
		if hasColours {
			colour = cell[1]
		}
		m.teletype(cell[0], &colour)
	}
	if !moves {
		m.MoveCursor(col, row)
	}
}
