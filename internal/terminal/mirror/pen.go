package mirror

import (
	"fmt"
	"image/color"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
)

// colour is 0 for the terminal's default, or else a flag and an index or 24 bits.
type colour uint32

const (
	indexed colour = 1 << 24
	direct  colour = 1 << 25
)

func colourOf(c color.Color) colour {
	switch c := c.(type) {
	case nil:
		return 0
	case ansi.BasicColor:
		return indexed | colour(c)
	case ansi.IndexedColor:
		return indexed | colour(c)
	}
	r, g, b, _ := c.RGBA()
	return direct | colour(r>>8<<16|g>>8<<8|b>>8)
}

// expanded undoes colourOf.
func (c colour) expanded() color.Color {
	switch {
	case c&direct != 0:
		return color.RGBA{R: uint8(c >> 16), G: uint8(c >> 8), B: uint8(c), A: 0xff}
	case c&indexed != 0:
		return ansi.IndexedColor(c)
	}
	return nil
}

// pen is a uv.Style in a fraction of the room.
type pen struct {
	fg, bg    colour
	attrs     uint8
	underline bool
}

func (p pen) expanded() uv.Style {
	s := uv.Style{Fg: p.fg.expanded(), Bg: p.bg.expanded(), Attrs: p.attrs}
	if p.underline {
		s.Underline = uv.UnderlineSingle
	}
	return s
}

func (p *pen) apply(params ansi.Params) {
	s := p.expanded()
	uv.ReadStyle(params, &s)
	*p = pen{colourOf(s.Fg), colourOf(s.Bg), s.Attrs, s.Underline != uv.UnderlineNone}
}

var attrParams = []struct {
	attr  uint8
	param string
}{
	{uv.AttrBold, ";1"}, {uv.AttrFaint, ";2"}, {uv.AttrItalic, ";3"}, {uv.AttrBlink, ";5"},
	{uv.AttrReverse, ";7"}, {uv.AttrConceal, ";8"}, {uv.AttrStrikethrough, ";9"},
}

// appendSGR appends the sequence that sets the pen, whatever it was before.
func (p pen) appendSGR(dst []byte) []byte {
	dst = append(dst, "\x1b[0"...)
	for _, a := range attrParams {
		if p.attrs&a.attr != 0 {
			dst = append(dst, a.param...)
		}
	}
	if p.underline {
		dst = append(dst, ";4"...)
	}
	return append(p.bg.appendParams(p.fg.appendParams(dst, 30), 40), 'm')
}

func (c colour) appendParams(dst []byte, base int) []byte {
	switch n := int(uint8(c)); {
	case c == 0:
		return dst
	case c&direct != 0:
		return fmt.Appendf(dst, ";%d;2;%d;%d;%d", base+8, uint8(c>>16), uint8(c>>8), n)
	case n < 16:
		return fmt.Appendf(dst, ";%d", base+n%8+n/8*60)
	default:
		return fmt.Appendf(dst, ";%d;5;%d", base+8, n)
	}
}
