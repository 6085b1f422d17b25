package pc

import "bytes"

// mirror is what the far end of the line has been told of the screen.
type mirror struct {
	cells    [screenBytes]byte
	col, row byte
}

// showScreen sends each row's changed cells, and the cursor if it has moved.
func (m *Machine) showScreen() {
	r, screen := m.mirror, m.Screen()
	for row := range Rows {
		now, before := screen[row*rowBytes:][:rowBytes], r.cells[row*rowBytes:][:rowBytes]
		if bytes.Equal(now, before) {
			continue
		}
		from, to := 0, rowBytes
		for now[from] == before[from] {
			from++
		}
		for now[to-1] == before[to-1] {
			to--
		}
		from, to = from&^1, (to+1)&^1
		m.line.out = append(append(m.line.out, byte(row), byte(from/2), byte((to-from)/2)), now[from:to]...)
		copy(before, now)
	}
	col, row := m.shownCursor()
	if col != r.col || row != r.row {
		r.col, r.row = col, row
		m.line.out = append(m.line.out, Rows, col, row)
	}
	m.flush()
}

// takeKeys presses those that have come, each a character and a scan code.
func (m *Machine) takeKeys() {
	for l := &m.line; len(l.in) >= 2 && m.PressKey(uint16(l.in[1])<<8|uint16(l.in[0])); {
		l.in = l.in[2:]
	}
}
