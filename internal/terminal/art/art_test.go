package art

import (
	"strings"
	"testing"

	"lintel/internal/terminal/term"
	"lintel/internal/terminal/tui"
)

func show(file string) (*tui.Canvas, string) {
	p := Parse([]byte(file))
	c := tui.NewCanvas(p.W, p.H)
	p.Draw(c, c.Bounds(), 0)
	lines := make([]string, c.H)
	for y := range lines {
		for x := range c.W {
			lines[y] += string(c.At(x, y).Rune)
		}
		lines[y] = strings.TrimRight(lines[y], " ")
	}
	return c, strings.Join(lines, "\n")
}

func sauce(comments byte) string {
	record := []byte("SAUCE00A title" + strings.Repeat(" ", 114))
	record[104] = comments
	return string(record)
}

func TestLayout(t *testing.T) {
	full := strings.Repeat("x", 80)
	comment := "COMNT" + strings.Repeat("c", 64)
	for name, c := range map[string]struct{ file, want string }{
		"CP437":                   {"\xc9\xcd\xbb\x03\r\n\xb0", "╔═╗♥\n░"},
		"CP437 that passes UTF-8": {"\xdb\xb2\xdb\xb1", "█▓█▒"},
		"UTF-8":                   {"\ufeff╔═╗\n界é", "╔═╗\n??é"},
		"wraps at 80":             {full + "y", full + "\ny"},
		"wraps at once":           {full + "\r\ny", full + "\n\ny"},
		"UTF-8 wraps late":        {full + "\x1b[0m\r\n█", full + "\n█"},
		"moves":                   {"\x1b[2;3Ha\x1b[s\x1b[A\x1b[2Cb\x1b[uc\x1b[9Dd", "     b\nd ac"},
		"right stops at 80":       {"\x1b[999999999999999999999Cx", strings.Repeat(" ", 79) + "x"},
		"clearing homes":          {"old\r\nold\x1b[2Jnew", "new"},
		"erases":                  {"abc\x1b[2D\x1b[K", "a"},
		"modes draw nothing":      {"\x1b[?7h\x1b[=255h\x1b[0;40 Da\x1b[", "a"},
		"SAUCE":                   {"art\x1a" + sauce(0), "art"},
		"SAUCE with no EOF":       {"art" + sauce(0), "art"},
		"comments with no EOF":    {"art" + comment + sauce(1), "art"},
		"comments miscounted":     {"art\x1a" + comment + sauce(200), "art"},
		"blank end":               {"art\r\n \r\n\r\n", "art"},
	} {
		if _, got := show(c.file); got != c.want {
			t.Errorf("%s: got\n%s\nwant\n%s", name, got, c.want)
		}
	}
}

func TestColours(t *testing.T) {
	for codes, want := range map[string]tui.Style{
		"1;33;44":          tui.Yellow.On(tui.Blue),
		"1;31;":            tui.Plain,
		"1;30":             tui.DarkGrey.On(tui.Black),
		"7;32":             tui.Black.On(tui.Green),
		"96;5":             tui.BrightCyan.On(tui.Black),
		"38;5;1;41":        tui.Red.On(tui.Red),
		"48;2;1;7;0;35":    tui.Magenta.On(tui.Color(term.RGB(1, 7, 0))),
		"38;5;208;48;5;19": tui.Color(208).On(19),
		"5;46":             tui.Grey.On(tui.Cyan),
		"31;38":            tui.Red.On(tui.Black),
	} {
		if c, _ := show("\x1b[" + codes + "mx"); c.At(0, 0).Style != want {
			t.Errorf("%s gives %v, want %v", codes, c.At(0, 0).Style, want)
		}
	}
}

func TestBlinkIsABrightBackgroundWhereTheFileSaysSo(t *testing.T) {
	record := []byte(sauce(0))
	record[105] = 1
	for _, file := range []string{"\x1b[5;46mx\x1a" + string(record), "\x1b[?33h\x1b[5;46mx"} {
		if c, _ := show(file); c.At(0, 0).BG != tui.BrightCyan {
			t.Errorf("%q has the background %v", file, c.At(0, 0).BG)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"\x1b[1;33m\xdb\x1b[65535Bx", strings.Repeat("x\n", 600), "█\x1b[38m", sauce(9)} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		p := Parse(file)
		if p.W > Columns || p.H > MaxRows {
			t.Fatalf("the picture is %d by %d", p.W, p.H)
		}
		for _, row := range p.rows {
			for _, cell := range row {
				if cell.Rune < ' ' || cell.Rune == 0x7F || max(cell.BG, cell.FG) > tui.Color(term.RGB(255, 255, 255)) {
					t.Fatalf("it has the cell %+v", cell)
				}
			}
		}
	})
}
