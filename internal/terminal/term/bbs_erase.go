package term

// A terminal erases and scrolls across its whole width, in the current
// background. So that colour stops at column 80, all of that is done in
// black, and the cells that should have a colour are painted afterwards.

func (s *BBS) coloured() bool { return s.ink.bg != black }

// paint erases n cells from the cursor in the door's background.
func (s *BBS) paint(n int) {
	s.useBackground(s.ink.bg)
	s.emitCSI(n, 'X')
}

// paintRow colours the cursor's row, which has just been erased.
func (s *BBS) paintRow() {
	if !s.coloured() {
		return
	}
	col := s.col
	s.moveColumn(0)
	s.paint(BBSCols)
	s.moveColumn(col)
}

// paintRows colours rows that have just been erased.
func (s *BBS) paintRows(first, last int) {
	if !s.coloured() || first > last {
		return
	}
	s.away(func() {
		for row := first; row <= last; row++ {
			s.placeOnScreen(row, 0)
			s.paint(BBSCols)
		}
	})
}

// paintNext colours the n rows above ('A') or below ('B') the cursor's, wherever that is.
func (s *BBS) paintNext(n int, direction byte) {
	if !s.coloured() || n <= 0 {
		return
	}
	s.away(func() {
		s.placeColumn(0)
		for range n {
			s.emitCSI(1, direction)
			s.paint(BBSCols)
		}
	})
}

func (s *BBS) inBlack(sequence string) {
	s.useBackground(black)
	s.emit(sequence)
}

func (s *BBS) clear() {
	s.inBlack("\x1b[2J")
	s.place(0, 0)
	s.paintRows(0, s.rows-1)
}

func (s *BBS) eraseInScreen(part int) {
	switch part {
	case 0:
		s.inBlack("\x1b[J")
		if s.coloured() {
			// If the cursor is lower than it is thought to be, the last row is
			// painted again, and that may be the cursor's own.
			s.paintNext(s.rows-1-s.row, 'B')
			s.paint(BBSCols - s.col)
		}
	case 1:
		s.inBlack("\x1b[1J")
		if s.coloured() {
			s.paintNext(s.row, 'A')
			s.eraseInRow(1)
		}
	case 2:
		s.clear()
	default:
		s.pass('J')
	}
}

func (s *BBS) eraseInRow(part int) {
	switch {
	case part == 0 && s.coloured():
		s.paint(BBSCols - s.col)
	case part == 0:
		s.inBlack("\x1b[K")
	case part == 1:
		s.useBackground(s.ink.bg)
		s.emit("\x1b[1K")
	case part == 2 && s.coloured():
		s.paintRow()
	case part == 2:
		s.inBlack("\x1b[2K")
	}
}

// insertCells first erases what would be pushed past column 80.
func (s *BBS) insertCells(n int) {
	col := s.col
	s.moveColumn(BBSCols - n)
	s.inBlack("\x1b[K")
	s.moveColumn(col)
	if col+n < BBSCols {
		s.emitCSI(n, '@')
	}
	s.paint(n)
}

func (s *BBS) deleteCells(n int) {
	col := s.col
	s.useBackground(black)
	s.emitCSI(n, 'P')
	s.moveColumn(BBSCols - n)
	s.paint(n)
	s.moveColumn(col)
}

func (s *BBS) inRegion() bool { return s.row >= s.top && s.row <= s.bottom }

func (s *BBS) insertLines(n int) {
	if s.inRegion() {
		s.shiftRows(n, 'L', 0, -1)
		s.paintRow()
		s.paintNext(min(n-1, s.bottom-s.row), 'B')
	}
}

func (s *BBS) deleteLines(n int) {
	if s.inRegion() {
		s.shiftRows(n, 'M', max(s.row, s.bottom-n+1), s.bottom)
	}
}

// shiftRows sends a sequence that moves rows, and colours those that it opens.
func (s *BBS) shiftRows(n int, final byte, first, last int) {
	s.useBackground(black)
	s.emitCSI(n, final)
	if s.col > 0 {
		s.placeColumn(s.col) // some terminals go to column 1
	}
	s.paintRows(first, last)
}
