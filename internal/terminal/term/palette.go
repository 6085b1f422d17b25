package term

import (
	"fmt"
	"strconv"
	"strings"
)

// Palette is how the 16 colours of VGA are asked of a terminal.
type Palette uint8

// The palettes.
const (
	OwnColours     Palette = iota // the terminal's 16, whatever its theme makes of them
	NearestColours                // the nearest of xterm's 256
	ExactColours                  // 24-bit
)

// The palette choices that a caller can save. With none, their terminal's name decides.
const (
	ChoiceExact = "exact"
	ChoiceOwn   = "own"
)

// PaletteFor gives the caller's saved choice or, where there is none, the
// best that a terminal of this name is sure to show.
func PaletteFor(saved, termName string) Palette {
	switch saved {
	case ChoiceExact:
		return ExactColours
	case ChoiceOwn:
		return OwnColours
	}
	palette := OwnColours
	for part := range strings.SplitSeq(strings.ToLower(termName), "-") {
		switch part {
		case "direct", "direct16", "direct256", "truecolor", "24bit", "24bits",
			"alacritty", "contour", "foot", "ghostty", "iterm2", "kitty", "rio", "wezterm":
			return ExactColours
		case "256color":
			palette = NearestColours
		}
	}
	return palette
}

// Colour is an index in xterm's table of 256, whose first 16 are VGA's, or what RGB makes.
type Colour uint32

const (
	black  Colour = 0
	grey   Colour = 7
	bright Colour = 8
	isRGB  Colour = 1 << 24
	unsent Colour = 1 << 25 // stands for whatever the terminal has
	fixed  Colour = 1 << 26 // marks a pen's colour that bold and blink do not brighten
)

// RGB gives a colour by its parts.
func RGB(r, g, b uint8) Colour { return isRGB | Colour(r)<<16 | Colour(g)<<8 | Colour(b) }

// layer is the foreground or the background.
type layer uint8

const (
	foreground layer = iota
	background
)

// vga has each colour's 24 bits and its nearest among xterm's 256, in ANSI's order.
var vga = [16]struct{ rgb, nearest int }{
	{0x000000, 16}, {0xaa0000, 124}, {0x00aa00, 34}, {0xaa5500, 130},
	{0x0000aa, 19}, {0xaa00aa, 127}, {0x00aaaa, 37}, {0xaaaaaa, 248},
	{0x555555, 240}, {0xff5555, 203}, {0x55ff55, 83}, {0xffff55, 227},
	{0x5555ff, 63}, {0xff55ff, 207}, {0x55ffff, 87}, {0xffffff, 231},
}

// vgaParams has the SGR parameters of each VGA colour, with a semicolon after.
var vgaParams = func() (table [ExactColours + 1][2][16]string) {
	for l := range 2 {
		for i, c := range vga {
			table[OwnColours][l][i] = fmt.Sprintf("%d;", 30+10*l+i%8+60*(i/8))
			table[NearestColours][l][i] = fmt.Sprintf("%d;5;%d;", 38+10*l, c.nearest)
			table[ExactColours][l][i] = fmt.Sprintf("%d;2;%d;%d;%d;", 38+10*l, c.rgb>>16, c.rgb>>8&0xff, c.rgb&0xff)
		}
	}
	return table
}()

// appendParams appends the SGR parameters that ask for c, with a semicolon after.
func (p Palette) appendParams(dst []byte, l layer, c Colour) []byte {
	if int(c) < len(vga) {
		return append(dst, vgaParams[p][l][c]...)
	}
	dst = append(dst, '3'+byte(l), '8', ';')
	if c&isRGB == 0 {
		return appendParam(append(dst, "5;"...), int(c))
	}
	dst = append(dst, "2;"...)
	for shift := 16; shift >= 0; shift -= 8 {
		dst = appendParam(dst, int(c>>shift&0xff))
	}
	return dst
}

// EndSGR ends a sequence that dst has begun, by asking for two colours.
func (p Palette) EndSGR(dst []byte, fg, bg Colour) []byte {
	dst = p.appendParams(p.appendParams(dst, foreground, fg), background, bg)
	dst[len(dst)-1] = 'm'
	return dst
}

func appendParam(dst []byte, n int) []byte {
	return append(strconv.AppendInt(dst, int64(n), 10), ';')
}
