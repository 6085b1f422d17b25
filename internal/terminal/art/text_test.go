package art

import (
	"strings"
	"testing"
	"unicode"

	"lintel/internal/terminal/tui"
)

func plain(lines []Line) string {
	var text strings.Builder
	for _, l := range lines {
		for _, cell := range l {
			text.WriteRune(cell.Rune)
		}
		text.WriteByte('|')
	}
	return text.String()
}

func TestTextKeepsOnlyCharactersAndColour(t *testing.T) {
	for output, want := range map[string]string{
		"a\r\n\nb\n\n":                        "a||b|",
		"a\x1b[2J\x1b[5;5H\x1b[6n\x1bcb\a\b":  "ab|",
		"a\x1b]0;title\ab\x1b]52;c;eA\x1b\\c": "abc|",
		"a\x1bP$qm\x1b\\b\x1b(0\x1b[?1049hc":  "abc|",
		"a\x1b]0;tÜtle ✜ x\ab":                "ab|",
		"a\u009b\u202eb":                      "ab|",
		"a\tb":                                "a       b|",
		"123456789界é":                         "123456789|界é|",
		"e\u0301":                             "é|",
	} {
		if got := plain(Text([]byte(output), 10)); got != want {
			t.Errorf("%q gave %q, want %q", output, got, want)
		}
	}
	line := Text([]byte("\x1b[1;33;44ma\x1b[mb\x1b[>4;31mc"), 10)[0]
	if line[0].Style != tui.Yellow.On(tui.Blue) || line[1].Style != tui.Plain || line[2].Style != tui.Plain {
		t.Error(line)
	}
}

func FuzzText(f *testing.F) {
	f.Add([]byte("\x1b[38;5mx\x1b]0;a\a界\t\xff\x1b["+strings.Repeat("1;", 40)+"m"), 3)
	f.Fuzz(func(t *testing.T, output []byte, width int) {
		if lines := Text(output, width); len(lines) > MaxRows || strings.ContainsFunc(plain(lines), unicode.IsControl) {
			t.Errorf("%q", plain(lines))
		}
	})
}
