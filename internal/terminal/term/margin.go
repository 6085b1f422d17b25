package term

import "io"

// Margin is a Filter that holds a BBS terminal of more than 80 columns to 80.
// Every byte of the door's passes; it only adds the moves that the narrower
// screen would have made. It adds nothing on a screen of 80 columns or fewer,
// or to a ZMODEM transfer.
type Margin struct {
	w        io.Writer
	size     func() (cols, rows int)
	narrow   *BBS // shows where the cursor would be; what it draws is dropped
	transfer Transfer
}

// NewMargin makes a Margin that writes to w. size is asked at each write.
func NewMargin(w io.Writer, size func() (cols, rows int)) *Margin { return &Margin{w: w, size: size} }

// Write sends p.
func (m *Margin) Write(p []byte) (int, error) {
	if cols, _ := m.size(); cols <= BBSCols {
		m.narrow = nil
		m.transfer.Watch(p)
		return m.w.Write(p)
	}
	if m.narrow == nil {
		m.narrow = NewBBS(io.Discard, Display{Size: m.size, Script: true})
	}
	return writeConverted(m.w, p, m.convert)
}

func (m *Margin) convert(dst, src []byte) []byte {
	s := m.narrow
	for i, b := range src {
		dst = append(dst, b)
		if m.transfer.step(b); m.transfer.active {
			continue
		}
		state, col, wraps := s.state, s.col, s.wraps
		s.out = s.out[:0]
		s.consume(src[i : i+1])
		switch {
		case s.state != drawing:
		case s.wraps != wraps:
			dst = append(dst, "\r\n"...)
		case s.col == lastCol && (state == readingCSI && b != 'm' || col == lastCol && pictures[b] != 0 && state == drawing):
			dst = append(dst, "\r\x1b[79C"...) // the terminal may have gone further
		}
	}
	return dst
}

// Flush does nothing, since nothing is held back.
func (m *Margin) Flush() error { return nil }
