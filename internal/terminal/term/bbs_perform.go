package term

func (s *BBS) performEscape(final byte) {
	switch final {
	case '\\': // its string has been closed already
	case '7':
		s.save()
		s.savedPen = s.pen
	case '8':
		if s.hasSaved {
			s.restore()
			s.setPen(s.savedPen)
		}
	case 'D':
		s.lineFeed()
	case 'E':
		s.newLine()
	case 'M':
		s.reverseFeed()
	case 'c':
		s.emit("\x1bc")
		s.modes, s.sent, s.hasSaved = bbsModes{}, unsentInk, false
		s.setPen(PlainPen)
		s.resize(s.cols, s.rows)
		s.clear()
	default:
		s.out = append(s.out, esc, final)
	}
}

func (s *BBS) performCSI(final byte) {
	if s.marked {
		s.performExtension(final)
		return
	}
	n := max(1, s.param(0))
	switch final {
	case 'm':
		s.pen.Apply(s.params[:s.current+1])
		s.mixInk()
	case 'A', 'k':
		s.up(n)
	case 'B', 'e':
		s.down(n)
	case 'C', 'a':
		s.moveColumn(s.col + n)
	case 'D', 'j':
		s.moveColumn(s.col - n)
	case 'E':
		s.down(n)
		s.placeColumn(0)
	case 'F':
		s.up(n)
		s.placeColumn(0)
	case 'G', '`':
		s.placeColumn(min(n-1, lastCol))
	case 'H', 'f':
		s.place(n-1, max(1, s.param(1))-1)
	case 'd':
		s.place(n-1, s.col)
	case 'I':
		s.tab(n)
	case 'Z':
		s.moveColumn(((s.col+tabWidth-1)/tabWidth - n) * tabWidth)
	case 's':
		s.save()
	case 'u':
		s.restore()
	case 'r':
		s.setRegion(n-1, s.param(1)-1)
	case 'b':
		for i := 0; i < n && s.last != 0; i++ {
			s.drawGlyph(s.last)
		}
	case 't': // a terminal would take it for an order to its window
		s.pen.ApplyPablo(s.params[:s.current+1])
		s.mixInk()
	case 'n':
		s.report()
	case 'N', '|':
		s.state, s.left = swallowingTune, maxTune
	default:
		s.performEdit(final, n)
	}
}

func (s *BBS) performEdit(final byte, n int) {
	switch final {
	case 'J':
		s.eraseInScreen(s.param(0))
	case 'K':
		s.eraseInRow(s.param(0))
	case 'X':
		s.paint(min(n, BBSCols-s.col))
	case '@':
		s.insertCells(min(n, BBSCols-s.col))
	case 'P':
		s.deleteCells(min(n, BBSCols-s.col))
	case 'L':
		s.insertLines(n)
	case 'M':
		if s.heldLen == 0 {
			s.state = maybeTune
		} else {
			s.deleteLines(n)
		}
	case 'S':
		s.shiftRows(n, 'S', max(s.top, s.bottom-n+1), s.bottom)
	case 'T':
		s.shiftRows(n, 'T', s.top, min(s.bottom, s.top+n-1))
	default:
		s.pass(final)
	}
}

func (s *BBS) pass(final byte) {
	s.out = append(append(append(s.out, esc, '['), s.holding()...), final)
}

// report turns BBS terminals' question about the screen's size into one that any terminal answers.
func (s *BBS) report() {
	const screenSize = 255
	if s.param(0) != screenSize {
		s.pass('n')
		return
	}
	s.away(func() {
		s.emitCSI2(s.rows, BBSCols, 'H')
		s.emit("\x1b[6n")
	})
}

// fontSizes has the bytes that follow CSI = slot ; kind {, by kind.
var fontSizes = [...]int{4096, 3584, 2048}

// performExtension handles a sequence with a private mark or an intermediate byte.
func (s *BBS) performExtension(final byte) {
	const doorwayMode = 255
	first, last := s.held[0], s.held[s.heldLen-1]
	setsMode := final == 'h' || final == 'l'
	switch {
	case first == '?' && setsMode:
		for _, mode := range s.params[:s.current+1] {
			s.setMode(int(mode), final)
		}
	case first == '=' && setsMode:
		if s.param(0) == doorwayMode {
			s.modes.doorway = final == 'h'
		}
	case first == '=' && final == '{':
		if kind := s.param(1); kind < len(fontSizes) {
			s.state, s.left = swallowingFont, fontSizes[kind]
		}
	case first == '=' && final == 'M': // which sequences start a tune
	case last == ' ' && final == 'D': // a font
	case last == '*' && final == 'r': // a modem speed to imitate
	case first <= ';' && final == 'm': // colours with colons, which SyncTERM ignores
	case last == '!' && final == 'p': // soft reset
		s.pass(final)
		s.modes, s.sent, s.top, s.bottom = bbsModes{}, unsentInk, 0, s.rows-1
		s.setPen(PlainPen)
	default:
		s.pass(final)
	}
}

func (s *BBS) setMode(mode int, final byte) {
	on := final == 'h'
	switch mode {
	case 31, 34: // second fonts
	case 32:
		s.modes.noBright = on
	case 33:
		s.modes.ice = on
	case 35:
		s.modes.noBlink = on
	default:
		s.out = appendParam(append(s.out, "\x1b[?"...), mode)
		s.out[len(s.out)-1] = final
	}
	switch mode {
	case 6:
		s.modes.origin = on
		s.place(0, 0)
	case 7:
		s.modes.noWrap = !on
	case 1048, 1049: // these save and restore the cursor and colours
		if on {
			s.beforeAlt = s.position
			if mode == 1049 { // the other screen may start out light too
				s.sent = unsentInk
				s.inBlack("\x1b[1J\x1b[J")
			}
		} else {
			s.position, s.sent, s.drifted = s.beforeAlt, unsentInk, true
		}
	}
	s.mixInk()
}
