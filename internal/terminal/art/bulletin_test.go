package art

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"unicode"

	"lintel/internal/terminal/term"
	"lintel/internal/terminal/tui"
)

func TestLORDsColourCodes(t *testing.T) {
	p := ParseBulletin([]byte("\r\n`c`4a`$b`r1c``\xdb"))
	want := Line{
		{Rune: 'a', Style: tui.Red.On(tui.Black)}, {Rune: 'b', Style: tui.Yellow.On(tui.Black)}, {Rune: 'c', Style: tui.Yellow.On(tui.Blue)},
		{Rune: '`', Style: tui.Yellow.On(tui.Blue)}, {Rune: '█', Style: tui.Yellow.On(tui.Blue)},
	}
	if p.H != 1 || !slices.Equal(p.Line(0), want) {
		t.Errorf("got %+v", p.Line(0))
	}
	if plain := ParseBulletin([]byte("type `help`")); plain.W != len("type `help`") {
		t.Errorf("a text without colours lost characters: %+v", plain.Line(0))
	}
}

func TestFit(t *testing.T) {
	halves := Parse([]byte(strings.Repeat("\x1b[41m"+strings.Repeat(" ", 32)+"\x1b[44m"+strings.Repeat(" ", 32)+"\x1b[m\r\n", 8)))
	for cols, rows := range map[int]int{64: 8, 60: 8, 32: 4, 16: 2} {
		p := halves.Fit(cols, 10)
		if line := p.Line(0); p.W != cols || p.H != rows || line[cols/2-1].BG != tui.Red || line[cols/2].BG != tui.Blue {
			t.Errorf("in %d columns it is %dx%d: %+v", cols, p.W, p.H, line)
		}
	}
	if p := Parse([]byte("words\r\n\r\n\r\n\xdb\xdb")).Fit(10, 1); p.Line(0)[0].Rune != '█' {
		t.Errorf("the fullest row was not kept: %+v", p.Line(0))
	}
}

func TestLargeLetters(t *testing.T) {
	for r, dots := range letters {
		rows := strings.Fields(dots)
		if len(rows) != len(Lettering{}) || slices.ContainsFunc(rows, func(row string) bool { return len(row) != len(rows[0]) }) {
			t.Errorf("%c is not a rectangle", r)
		}
	}
	if Letter("café") != Letter("CAFE") || Letter("a界").Width() != 0 {
		t.Error("an accent must be dropped, and a letter that is lacking must give nothing")
	}
}

func FuzzBulletin(f *testing.F) {
	f.Add([]byte("`4a`r1\xdb`\\`l"), 20, 3)
	f.Add([]byte("\x1b[38;2;1;2;3m█\x1b[70C界\x1b[48;5;200m \n\n"), 9, 9)
	f.Fuzz(func(t *testing.T, file []byte, cols, rows int) {
		cols, rows = cols%200, rows%100
		p := ParseBulletin(file).Fit(cols, rows)
		if p.H > max(rows, 0) || p.W > max(cols, 0) {
			t.Errorf("%dx%d is not within %dx%d", p.W, p.H, cols, rows)
		}
		p.Draw(tui.NewCanvas(80, 24), tui.Rect{W: 80, H: 24}, 0)
		for y := range p.H {
			if sent := tui.AppendCells(nil, p.Line(y), term.UTF8, false); bytes.ContainsFunc(sent, unicode.IsControl) {
				t.Errorf("sent %q", sent)
			}
		}
	})
}
