package term

import "fmt"

// AppendState appends what a door would send to put a fresh BBS terminal in the
// state that s is in: its modes, scroll region, saved place, cursor and colours.
// row is the cursor's, which s itself may not know.
func (s *BBS) AppendState(dst []byte, row int) []byte {
	if s.top > 0 || s.bottom < s.rows-1 {
		dst = fmt.Appendf(dst, "\x1b[%d;%dr", s.top+1, s.bottom+1)
	}
	if s.hasSaved {
		dst = fmt.Appendf(dst, "\x1b[%d;%dH\x1b[s", s.saved.row+1, s.saved.col+1)
	}
	m := s.modes
	for _, mode := range []struct {
		on  bool
		set string
	}{
		{m.noWrap, "\x1b[?7l"}, {m.noBright, "\x1b[?32h"}, {m.ice, "\x1b[?33h"}, {m.noBlink, "\x1b[?35h"}, {m.doorway, "\x1b[=255h"}, {m.origin, "\x1b[?6h"},
	} {
		if mode.on {
			dst = append(dst, mode.set...)
		}
	}
	if m.origin {
		row = max(0, row-s.top)
	}
	return s.pen.appendSGR(fmt.Appendf(dst, "\x1b[%d;%dH", row+1, s.col+1))
}

func (p Pen) appendSGR(dst []byte) []byte {
	dst = append(dst, "\x1b[0;"...)
	for i, on := range []bool{p.bold, p.blink, p.reverse, p.hidden} {
		if on {
			dst = append(dst, "1578"[i], ';')
		}
	}
	return OwnColours.EndSGR(dst, p.fg&^fixed, p.bg&^fixed)
}

// ByteOf undoes Glyph. It gives a look-alike where the byte would act as a control.
func ByteOf(r rune) byte {
	for b := range byte(' ') {
		if lowGlyphs[b] == r && pictures[b] != 0 {
			return b
		}
	}
	if r == Glyph(del) {
		return del
	}
	if b, ok := EncodeRune(r); ok {
		return b
	}
	return '?'
}
