package mirror

import (
	"fmt"
	"slices"

	"github.com/charmbracelet/x/ansi"
)

// modes are those that a terminal is not in at first.
type modes struct {
	insert, newLine, noWrap, hidden, keypad, margins bool
	reports                                          [len(reportModes)]bool
}

// reportModes draw nothing, but decide what keys and the mouse send.
var reportModes = [...]int{1, 9, 1000, 1002, 1003, 1004, 1005, 1006, 1015, 2004}

func (e *emulator) control(b byte) {
	switch b {
	case '\b':
		e.moveTo(e.x-1, e.y)
	case '\t':
		e.tab(1, 1)
	case '\n', '\v', '\f':
		if e.lineFeed(); e.modes.newLine {
			e.x = 0
		}
	case '\r':
		e.moveTo(0, e.y)
	case ansi.SO:
		e.shifted = 1
	case ansi.SI:
		e.shifted = 0
	}
}

func (e *emulator) escape(cmd ansi.Cmd) {
	if set := cmd.Intermediate(); set != 0 {
		if set == '(' || set == ')' {
			e.graphics[set-'('] = cmd.Final() == '0'
		}
		return
	}
	switch cmd.Final() {
	case '7':
		e.saved = e.cursor
	case '8':
		e.restore()
	case 'D':
		e.lineFeed()
	case 'E':
		e.lineFeed()
		e.x = 0
	case 'H':
		e.tabs[e.x] = true
	case 'M':
		e.reverseFeed()
	case '=', '>':
		e.modes.keypad = cmd.Final() == '='
	case 'c':
		e.reset()
	}
}

func (e *emulator) restore() {
	e.cursor = e.saved
	e.moveTo(e.x, e.y)
}

// param bounds a number, which bounds the work that one sequence can ask for.
func param(params ansi.Params, i int) int {
	n, _, _ := params.Param(i, 0)
	return min(max(n, 0), 9999)
}

func (e *emulator) csi(cmd ansi.Cmd, params ansi.Params) {
	final, n := cmd.Final(), min(max(param(params, 0), 1), maxCols)
	switch {
	case cmd.Intermediate() == '!' && final == 'p':
		e.softReset()
	case cmd.Intermediate() != 0:
	case final == 'h' || final == 'l':
		for i := range params {
			e.setMode(cmd.Prefix(), param(params, i), final == 'h')
		}
	case cmd.Prefix() != 0:
	case final == 'm':
		e.pen.apply(params)
	case final == 'H' || final == 'f':
		e.place(param(params, 1)-1, n-1)
	case final == 'r':
		e.setRegion(n-1, param(params, 1)-1)
	case final == 'J' || final == 'K':
		e.erase(param(params, 0), final == 'J')
	case final == 'g' && param(params, 0) == 0:
		e.tabs[e.x] = false
	case final == 'g' && n == 3:
		clear(e.tabs[:])
	case final == 'n' || final == 'c':
		e.report(final, param(params, 0))
	default:
		e.move(final, n)
		e.edit(final, n)
	}
}

func (e *emulator) move(final byte, n int) {
	switch final {
	case 'A':
		e.moveRows(-n)
	case 'B', 'e':
		e.moveRows(n)
	case 'C', 'a':
		e.moveTo(e.x+n, e.y)
	case 'D':
		e.moveTo(e.x-n, e.y)
	case 'E':
		e.moveRows(n)
		e.x = 0
	case 'F':
		e.moveRows(-n)
		e.x = 0
	case 'G', '`':
		e.moveTo(n-1, e.y)
	case 'd':
		e.place(e.x, n-1)
	case 'I':
		e.tab(n, 1)
	case 'Z':
		e.tab(n, -1)
	case 's':
		if !e.modes.margins { // with them it sets the side margins, which are not kept
			e.saved = e.cursor
		}
	case 'u':
		e.restore()
	}
}

func (e *emulator) edit(final byte, n int) {
	switch final {
	case '@':
		e.insertCells(n)
	case 'P':
		e.deleteCells(n)
	case 'X':
		e.eraseCells(e.x, e.x+n)
	case 'L', 'M':
		if final == 'L' {
			n = -n
		}
		if e.y >= e.top && e.y <= e.bottom {
			e.scroll(e.y, n)
			e.moveTo(0, e.y)
		}
	case 'S':
		e.scroll(e.top, n)
	case 'T':
		e.scroll(e.top, -n)
	case 'b':
		for i := 0; i < n && e.last != 0; i++ {
			e.print(e.last)
		}
	}
}

func (e *emulator) erase(part int, screen bool) {
	const toEnd, toCursor, all = 0, 1, 2
	if part == toEnd || part == all {
		if e.eraseCells(e.x, e.cols); screen {
			e.eraseRows(e.y+1, len(e.lines))
		}
	}
	if part == toCursor || part == all {
		if e.eraseCells(0, e.x+1); screen {
			e.eraseRows(0, e.y)
		}
	}
}

func (e *emulator) setRegion(top, bottom int) {
	if bottom < 0 || bottom >= len(e.lines) {
		bottom = len(e.lines) - 1
	}
	if top < bottom {
		e.top, e.bottom = top, bottom
		e.place(0, 0)
	}
}

func (e *emulator) setMode(prefix byte, mode int, on bool) {
	switch {
	case prefix == 0 && mode == 4:
		e.modes.insert = on
	case prefix == 0 && mode == 20:
		e.modes.newLine = on
	case prefix != '?':
	case mode == 6:
		e.origin = on
		e.place(0, 0)
	case mode == 7:
		e.modes.noWrap = !on
	case mode == 25:
		e.modes.hidden = !on
	case mode == 69:
		e.modes.margins = on
	case mode == 47 || mode == 1047:
		e.switchScreen(on)
	case mode == 1048 || mode == 1049:
		if mode == 1049 {
			e.switchScreen(on)
		}
		if on {
			e.saved = e.cursor
		} else {
			e.restore()
		}
	case slices.Contains(reportModes[:], mode):
		e.modes.reports[slices.Index(reportModes[:], mode)] = on
	}
}

func (e *emulator) switchScreen(alternate bool) {
	if alternate && e.main == nil {
		e.main, e.lines = e.lines, resized(nil, e.cols, len(e.lines))
	} else if !alternate && e.main != nil {
		e.main, e.lines = nil, e.main
	}
}

// report replies to the questions by which doors find out what a terminal is.
func (e *emulator) report(final byte, n int) {
	const status, position = 5, 6
	switch {
	case e.answer == nil:
	case final == 'c':
		e.answer("\x1b[?62;22c")
	case n == status:
		e.answer("\x1b[0n")
	case n == position:
		e.answer(fmt.Sprintf("\x1b[%d;%dR", e.y+1, e.x+1))
	}
}
