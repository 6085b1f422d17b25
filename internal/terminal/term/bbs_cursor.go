package term

const (
	lastCol  = BBSCols - 1
	tabWidth = 8
)

// position counts from 0. A door may start on any row, so until it names one,
// row is only the highest that the cursor can be on.
type position struct {
	col, row int
	rowKnown bool
}

type cursor struct {
	position
	cols, rows  int // the terminal's
	top, bottom int // the scroll region

	saved, beforeAlt position
	savedPen         Pen
	hasSaved         bool
}

// resize forgets the row, since terminals differ in where a resize leaves it.
func (s *BBS) resize(cols, rows int) {
	s.cols, s.rows, s.top, s.bottom = cols, rows, 0, rows-1
	s.row, s.rowKnown = 0, false
}

// advance follows n characters, the last of which may be in column 80.
func (s *BBS) advance(n int) {
	switch s.col += n; {
	case s.col < BBSCols:
	case s.modes.noWrap:
		s.placeColumn(lastCol)
	default:
		// On a terminal of exactly 80 columns, the CR also cancels its own pending wrap.
		s.wrap()
	}
}

func (s *BBS) wrap() {
	s.wraps++
	s.newLine()
}

func (s *BBS) newLine() {
	s.placeColumn(0)
	s.lineFeed()
}

func (s *BBS) lineFeed() {
	scrolls := s.row == s.bottom
	if scrolls || !s.rowKnown {
		s.useBackground(black)
	}
	s.emit("\n")
	if scrolls {
		s.paintRow()
	} else {
		s.row = min(s.row+1, s.rows-1)
	}
}

func (s *BBS) reverseFeed() {
	s.useBackground(black)
	s.emit("\x1bM")
	if s.row != s.top {
		s.row = max(s.row-1, 0)
	} else if s.rowKnown {
		s.paintRow()
	}
}

func (s *BBS) up(n int) {
	limit := 0
	if s.row >= s.top {
		limit = s.top
	}
	s.row = max(s.row-n, limit)
	s.emitCSI(n, 'A')
}

func (s *BBS) down(n int) {
	limit := s.rows - 1
	if s.row <= s.bottom {
		limit = s.bottom
	}
	s.row = min(s.row+n, limit)
	s.emitCSI(n, 'B')
}

// tab goes on n stops. The one after a line's last is the start of the next line.
func (s *BBS) tab(n int) {
	for range min(n, s.rows*BBSCols/tabWidth) {
		if stop := (s.col/tabWidth + 1) * tabWidth; stop < BBSCols {
			s.moveColumn(stop)
		} else {
			s.wrap()
		}
	}
}

// moveColumn goes to col, or as near as the 80 columns allow.
func (s *BBS) moveColumn(col int) {
	col = max(0, min(col, lastCol))
	if col > s.col {
		s.emitCSI(col-s.col, 'C')
	} else if col < s.col {
		s.emitCSI(s.col-col, 'D')
	}
	s.col = col
}

// placeColumn goes to col from wherever the terminal's cursor is.
func (s *BBS) placeColumn(col int) {
	if s.col = col; col == 0 {
		s.emit("\r")
	} else {
		s.emitCSI(col+1, 'G')
	}
}

func (s *BBS) place(row, col int) {
	s.col, s.row = min(col, lastCol), min(row, s.rows-1)
	if s.modes.origin {
		s.row = min(s.top+row, s.bottom)
	}
	// A narrow terminal wraps lines of its own accord.
	s.rowKnown = s.cols >= BBSCols
	if row == 0 && col == 0 {
		s.emit("\x1b[H")
	} else {
		s.emitCSI2(row+1, s.col+1, 'H')
	}
}

// placeOnScreen is place for a row that counts from the screen's top in any mode.
func (s *BBS) placeOnScreen(row, col int) {
	if s.modes.origin {
		row = max(0, row-s.top)
	}
	s.place(row, col)
}

func (s *BBS) setRegion(top, bottom int) {
	if bottom < 0 || bottom >= s.rows {
		bottom = s.rows - 1
	}
	if top >= bottom {
		return
	}
	s.pass('r')
	s.top, s.bottom = top, bottom
	s.place(0, 0)
}

// mark remembers where the cursor is. The terminal has room for one position,
// which the board's notices use too, so it is asked only if the row is not known.
func (s *BBS) mark() position {
	if !s.rowKnown {
		s.emit("\x1b7")
	}
	return s.position
}

func (s *BBS) returnTo(p position) {
	if p.rowKnown {
		s.placeOnScreen(p.row, p.col)
		return
	}
	s.emit("\x1b8")
	s.position, s.sent = p, unsentInk
	s.row = min(s.row, s.rows-1)
	s.placeColumn(p.col)
}

func (s *BBS) save() {
	if !s.hasSaved {
		s.savedPen = PlainPen
	}
	s.saved, s.hasSaved = s.mark(), true
}

func (s *BBS) restore() {
	if s.hasSaved {
		s.returnTo(s.saved)
	}
}

// away puts the cursor back after errand.
func (s *BBS) away(errand func()) {
	from := s.mark()
	errand()
	s.returnTo(from)
}
