package mirror

import (
	"fmt"
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// Lines gives the text of each row, without the spaces at its end.
func (s *Screen) Lines() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	lines := make([]string, s.rows)
	for y := range lines {
		lines[y] = s.emulator.line(y)
	}
	return lines
}

// Cursor gives the cursor's column and row, from 0, and the text of that row.
func (s *Screen) Cursor() (x, y int, line string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.emulator == nil {
		return 0, 0, ""
	}
	at := s.emulator.CursorPosition()
	return at.X, at.Y, s.emulator.line(at.Y)
}

func (e *emulator) line(y int) string {
	var text strings.Builder
	for x := range e.Width() {
		if cell := e.CellAt(x, y); cell != nil && cell.Width > 0 {
			text.WriteString(cell.Content)
		}
	}
	return strings.TrimRight(text.String(), " ")
}

// answerWith has the emulator reply to the questions by which doors find out what a terminal is.
func (e *emulator) answerWith(answer func(string)) {
	const status, cursor = 5, 6
	e.RegisterCsiHandler('n', func(params ansi.Params) bool {
		switch n, _, _ := params.Param(0, 0); n {
		case status:
			answer("\x1b[0n")
		case cursor:
			at := e.CursorPosition()
			answer(fmt.Sprintf("\x1b[%d;%dR", at.Y+1, at.X+1))
		}
		return true
	})
	e.RegisterCsiHandler('c', func(ansi.Params) bool {
		answer("\x1b[?62;22c")
		return true
	})
}
