package mirror

import "strings"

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
	if e := s.emulator; e != nil {
		return e.x, e.y, e.line(e.y)
	}
	return 0, 0, ""
}

func (e *emulator) line(y int) string {
	var text []byte
	for _, c := range e.lines[y] {
		if c.char != rightHalf {
			text = appendUnicode(text, c)
		}
	}
	return strings.TrimRight(string(text), " ")
}
