package mirror

import (
	"slices"
	"unicode"

	"github.com/charmbracelet/x/ansi"
	"github.com/clipperhouse/displaywidth"
)

// A larger screen is kept only this far, which bounds its memory.
const (
	maxCols = 320
	maxRows = 120
)

// cell is one place on the screen.
type cell struct {
	char, mark rune // mark is a combining character, or 0
	pen        pen
}

// rightHalf is the char of the cell after a wide character.
const rightHalf = 0

// cursor is what a terminal saves and restores together.
type cursor struct {
	x, y     int
	atEdge   bool // the last column is written, and the next character wraps
	pen      pen
	graphics [2]bool // whether G0 and G1 are the line-drawing set
	shifted  int
	origin   bool
}

// emulator is the part of an xterm that decides what is on the screen. The
// emulator libraries take megabytes for each, and a board keeps one for every game.
type emulator struct {
	parser ansi.Parser
	answer func(string) // may be nil

	cols  int
	lines [][]cell
	main  [][]cell // the main screen while the alternate one shows
	tabs  [maxCols]bool

	cursor
	saved       cursor
	top, bottom int // the scroll region
	last        rune
	modes       modes
}

func newEmulator(cols, rows int, answer func(string)) *emulator {
	e := &emulator{answer: answer}
	e.parser.SetParamsSize(32)
	e.parser.SetDataSize(1) // no string is acted on
	e.parser.SetHandler(ansi.Handler{Print: e.print, Execute: e.control, HandleCsi: e.csi, HandleEsc: e.escape})
	e.resize(cols, rows)
	e.reset()
	return e
}

func (e *emulator) write(p []byte) {
	for _, b := range p {
		e.parser.Advance(b)
	}
}

func (e *emulator) reset() {
	e.softReset()
	e.cursor, e.modes, e.main = cursor{}, modes{}, nil
	for x := range e.tabs {
		e.tabs[x] = x%8 == 0
	}
	e.eraseRows(0, len(e.lines))
}

func (e *emulator) softReset() {
	e.cursor, e.saved = cursor{x: e.x, y: e.y}, cursor{}
	e.top, e.bottom = 0, len(e.lines)-1
	e.modes.insert, e.modes.hidden, e.modes.noWrap = false, false, false
}

// resize keeps the cursor's row, as terminals do, by dropping rows from the top.
func (e *emulator) resize(cols, rows int) {
	dropped := max(0, e.y-rows+1)
	e.lines = resized(e.lines[dropped:], cols, rows)
	if e.main != nil {
		e.main = resized(e.main, cols, rows)
	}
	e.cols, e.top, e.bottom = cols, 0, rows-1
	e.moveTo(e.x, e.y-dropped)
}

func resized(old [][]cell, cols, rows int) [][]cell {
	lines := slices.Collect(slices.Chunk(slices.Repeat([]cell{{char: ' '}}, cols*rows), cols))
	for y := range min(rows, len(old)) {
		if copy(lines[y], old[y]); len(old[y]) > cols && old[y][cols].char == rightHalf {
			lines[y][cols-1].char = ' '
		}
	}
	return lines
}

var vt100Graphics = []rune(" ◆▒␉␌␍␊°±␤␋┘┐┌└┼⎺⎻─⎼⎽├┤┴┬│≤≥π≠£·")

func widthOf(r rune) int {
	switch {
	case r >= ' ' && r <= '~', r >= '─' && r <= '▟':
		return 1
	case !unicode.IsGraphic(r), unicode.IsMark(r):
		return 0
	}
	return displaywidth.Rune(r)
}

func (e *emulator) print(r rune) {
	if e.graphics[e.shifted] && r >= '_' && r <= '~' {
		r = vt100Graphics[r-'_']
	}
	width := widthOf(r)
	if width == 0 || width > e.cols {
		e.combine(r)
		return
	}
	if e.atEdge || e.x+width > e.cols {
		if e.x = e.cols - width; !e.modes.noWrap {
			e.x = 0
			e.lineFeed()
		}
	}
	if e.modes.insert {
		e.insertCells(width)
	}
	line := e.lines[e.y]
	split(line, e.x)
	split(line, e.x+width)
	if line[e.x], e.last = (cell{char: r, pen: e.pen}), r; width == 2 {
		line[e.x+1] = cell{char: rightHalf, pen: e.pen}
	}
	e.atEdge = e.x+width == e.cols
	e.x = min(e.x+width, e.cols-1)
}

// combine puts a mark on the character before the cursor.
func (e *emulator) combine(mark rune) {
	x := e.x
	if !e.atEdge {
		x--
	}
	if x >= 0 && unicode.IsMark(mark) && e.lines[e.y][x].char != rightHalf {
		e.lines[e.y][x].mark = mark
	}
}

// split blanks a wide character that lies across the left edge of column x.
func split(line []cell, x int) {
	if x > 0 && x < len(line) && line[x].char == rightHalf {
		line[x-1].char, line[x].char = ' ', ' '
	}
}

func (e *emulator) moveTo(x, y int) {
	e.x, e.y, e.atEdge = min(max(x, 0), e.cols-1), min(max(y, 0), len(e.lines)-1), false
}

// place is moveTo for a row that a program names.
func (e *emulator) place(x, y int) {
	if e.origin {
		y = min(e.top+y, e.bottom)
	}
	e.moveTo(x, y)
}

// moveRows stops at the scroll region's edge.
func (e *emulator) moveRows(n int) {
	y := e.y + n
	if e.y >= e.top {
		y = max(y, e.top)
	}
	if e.y <= e.bottom {
		y = min(y, e.bottom)
	}
	e.moveTo(e.x, y)
}

func (e *emulator) tab(n, direction int) {
	x := e.x
	for ; n > 0 && x+direction >= 0 && x+direction < e.cols; x += direction {
		if e.tabs[x+direction] {
			n--
		}
	}
	e.moveTo(x, e.y)
}

func (e *emulator) lineFeed() {
	if e.y == e.bottom {
		e.scroll(e.top, 1)
	}
	e.moveRows(1)
}

func (e *emulator) reverseFeed() {
	if e.y == e.top {
		e.scroll(e.top, -1)
	}
	e.moveRows(-1)
}

// scroll moves the rows from top to the region's bottom up by n, or down if n is negative.
func (e *emulator) scroll(top, n int) {
	rows := e.lines[top : e.bottom+1]
	cut := min(max(n, -n), len(rows))
	if n > 0 {
		e.eraseRows(top, top+cut)
	} else {
		cut = len(rows) - cut
		e.eraseRows(top+cut, e.bottom+1)
	}
	slices.Reverse(rows[:cut])
	slices.Reverse(rows[cut:])
	slices.Reverse(rows)
}

func (e *emulator) eraseRows(from, to int) {
	for _, line := range e.lines[from:to] {
		e.blank(line)
	}
}

func (e *emulator) blank(cells []cell) {
	for i := range cells {
		cells[i] = cell{char: ' ', pen: pen{bg: e.pen.bg}}
	}
}

func (e *emulator) eraseCells(from, to int) {
	line := e.lines[e.y]
	split(line, from)
	split(line, to)
	e.blank(line[from:min(to, e.cols)])
	e.atEdge = false
}

func (e *emulator) insertCells(n int) {
	line, n := e.lines[e.y], min(n, e.cols-e.x)
	split(line, e.x)
	split(line, e.cols-n)
	copy(line[e.x+n:], line[e.x:])
	e.blank(line[e.x : e.x+n])
	e.atEdge = false
}

func (e *emulator) deleteCells(n int) {
	line, n := e.lines[e.y], min(n, e.cols-e.x)
	e.eraseCells(e.x, e.x+n)
	copy(line[e.x:], line[e.x+n:])
	e.blank(line[e.cols-n:])
}
