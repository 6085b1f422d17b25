package term

import (
	"encoding/binary"
	"io"
	"slices"
	"unicode/utf8"
)

// BBSCols is the width of the screen that BBS art is drawn for.
const BBSCols = 80

// Display is the modern terminal that a BBS filter draws on.
type Display struct {
	Palette Palette
	Size    func() (cols, rows int) // asked at each write
	// Script is for output that may never reach a screen. It is taken to
	// start in column 1 and in grey on black, so plain text stays plain.
	Script bool
}

// BBS is a Filter that makes a UTF-8 terminal of any width show a CP437
// stream as SyncTERM would at 80 columns. It keeps no cells, only the cursor
// and the colours, and leaves the terminal's cursor where SyncTERM's would
// be, so that the terminal itself can answer a position report.
type BBS struct {
	w       io.Writer
	display Display
	out     []byte // borrowed for the length of one write

	parser
	cursor
	pen     Pen // what the door has asked for
	ink     ink // how that pen draws
	sent    ink // what the terminal was last told
	modes   bbsModes
	last    byte // the last character drawn
	blacked bool // the screen below the cursor has been made black
	wraps   int  // how often the right margin has ended a line
	drifted bool // the terminal's cursor may not be in our column
}

type bbsModes struct {
	noWrap, noBright, noBlink bool
	ice                       bool // blink means a bright background
	doorway                   bool // NUL makes the next byte a picture
	origin                    bool // rows count from the top of the scroll region
}

// NewBBS makes a BBS that writes to w. It writes nothing until the door does.
func NewBBS(w io.Writer, d Display) *BBS {
	s := &BBS{w: w, display: d, pen: PlainPen, ink: plainInk, sent: unsentInk, drifted: !d.Script, blacked: d.Script}
	s.resize(d.Size())
	if d.Script {
		s.sent = plainInk
	}
	return s
}

// Write draws p.
func (s *BBS) Write(p []byte) (int, error) {
	if cols, rows := s.display.Size(); cols != s.cols || rows != s.rows {
		s.resize(cols, rows)
		s.drifted = true
	}
	for done := 0; done < len(p); {
		n := 0
		if err := s.send(func() { n = s.consume(p[done:]) }); err != nil {
			return done, err
		}
		done += n
	}
	return len(p), nil
}

// Undecided reports whether ESC [ M is held back, until what follows shows
// whether it starts a tune or deletes a line.
func (s *BBS) Undecided() bool { return s.state == maybeTune }

// Decide takes what Undecided reports for a delete-line. It is for when the door has paused.
func (s *BBS) Decide() error {
	if !s.Undecided() {
		return nil
	}
	return s.send(s.notATune)
}

// Flush ends the stream. A sequence whose end never came is dropped or closed.
func (s *BBS) Flush() error {
	return s.send(func() {
		switch s.state {
		case maybeTune:
			s.notATune()
		case passingString:
			s.emit(stringEnd)
		}
		s.state = drawing
	})
}

// send writes what draw emits.
func (s *BBS) send(draw func()) (err error) {
	buf := scratch.Get().(*[]byte)
	defer scratch.Put(buf)
	s.out = (*buf)[:0]
	draw()
	*buf, s.out = s.out, nil
	if len(*buf) > 0 {
		_, err = s.w.Write(*buf)
	}
	return err
}

// consume stops early once it has made a bufferful, since one byte can ask for a screenful.
func (s *BBS) consume(p []byte) int {
	i := 0
	for i < len(p) && len(s.out) < 2*maxChunk {
		if s.state != drawing {
			i += s.parse(p[i:])
			continue
		}
		if s.drifted {
			s.drifted = false
			s.placeColumn(s.col)
		}
		if !s.blacked {
			// The terminal's own background may be light, and the door may never clear it.
			s.blacked = true
			s.inBlack("\x1b[J")
		}
		switch b := p[i]; {
		case pictures[b] != 0:
			i += s.drawText(p[i:])
		case b == esc && i+1 < len(p) && p[i+1] == '[':
			s.openCSI()
			i += 2 + s.parseCSI(p[i+2:])
		default:
			s.control(b)
			i++
		}
	}
	return i
}

// pictures is like decoded, but has the low glyphs, and 0 for the bytes that stay controls.
var pictures = func() (table [256]uint32) {
	for b := range table {
		var form [4]byte
		form[3] = byte(utf8.EncodeRune(form[:], Glyph(byte(b))))
		table[b] = binary.LittleEndian.Uint32(form[:])
	}
	for _, b := range []byte("\x00\a\b\t\n\f\r\x1b") {
		table[b] = 0
	}
	return table
}()

// drawText draws up to a control byte or the end of the row, and says how many bytes that was.
func (s *BBS) drawText(p []byte) int {
	if s.sent != s.ink {
		s.useInk(s.ink)
	}
	p = p[:min(len(p), BBSCols-s.col)]
	// A uint8 index into this much room needs no bounds check, and a row's 240 bytes fit it.
	const room = 256 + 4
	start := len(s.out)
	if cap(s.out)-start < room {
		s.out = slices.Grow(s.out, room)
	}
	row := (*[room]byte)(s.out[start : start+room])
	n, count := uint8(0), 0
	for _, b := range p {
		entry := pictures[b]
		if entry == 0 {
			break
		}
		binary.LittleEndian.PutUint32(row[n:], entry)
		n += uint8(entry >> 24)
		count++
	}
	s.out = s.out[:start+int(n)]
	s.last = p[count-1]
	s.advance(count)
	return count
}

// drawGlyph draws b's picture, even if b is a control.
func (s *BBS) drawGlyph(b byte) {
	s.useInk(s.ink)
	s.out, s.last = utf8.AppendRune(s.out, Glyph(b)), b
	s.advance(1)
}

func (s *BBS) control(b byte) {
	switch b {
	case 0:
		if s.modes.doorway {
			s.state = literal
		}
	case bel:
		s.emit("\a")
	case '\b':
		if s.col > 0 {
			s.col--
			s.emit("\b")
		}
	case '\t':
		s.tab(1)
	case '\n':
		s.lineFeed()
	case '\f':
		s.clear()
	case '\r':
		s.placeColumn(0)
	case esc:
		s.state, s.heldLen = escaped, 0
	}
}

func (s *BBS) emit(text string) { s.out = append(s.out, text...) }

// emitCSI emits a control sequence whose parameter is 1 by default.
func (s *BBS) emitCSI(n int, final byte) {
	if n == 1 {
		s.out = append(s.out, esc, '[', final)
		return
	}
	s.out = appendParam(append(s.out, esc, '['), n)
	s.out[len(s.out)-1] = final
}

func (s *BBS) emitCSI2(first, second int, final byte) {
	s.out = appendParam(appendParam(append(s.out, esc, '['), first), second)
	s.out[len(s.out)-1] = final
}
