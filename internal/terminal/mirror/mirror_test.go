package mirror

import (
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"
	"unicode"

	"lintel/internal/terminal/cast"
	"lintel/internal/terminal/tui"
)

func screenOf(cols, rows int, output string) *Screen {
	s := new(Screen)
	s.Resize(0, cols, rows)
	s.Output(0, []byte(output))
	return s
}

func paint(s *Screen, w, h int, v *View) *tui.Canvas {
	c := tui.NewCanvas(w, h)
	s.Draw(c, c.Bounds(), v)
	return c
}

// text gives the lines with | between them.
func text(c *tui.Canvas) string {
	lines := make([]string, c.H)
	for y := range c.H {
		for x := range c.W {
			if r := c.At(x, y).Rune; r != 0 {
				lines[y] += string(r)
			}
		}
		lines[y] = strings.TrimRight(lines[y], " ")
	}
	return strings.Join(lines, "|")
}

func TestWhatIsShown(t *testing.T) {
	for output, want := range map[string]string{
		"a\x1b[6n\x1b[c\x1b]11;?\a\x1b]52;c;aGk=\a\x1bP$qm\x1b\\\x1b[?2048hb": "ab|",
		"日本\x1b[?1049h\x1b[2;1Halt":                                           "|alt",
		"日本\x1b[?1049h\x1b[2;1Halt\x1b[?1049l!":                               "日本!|",
		"\x1b(0lqk":                "┌─┐|",
		"a\x1b[3b":                 "aaaa|",
		"a\x1b[2000000000b\x1b[2J": "|",
		"\x1b[?7labcdefghij":       "abcdefgj|",
		"\x1b[8msecret\x1b[m!":     "      !|",
	} {
		if got := text(paint(screenOf(8, 2, output), 8, 2, new(View))); got != want {
			t.Errorf("%q shows %q, want %q", output, got, want)
		}
	}
}

func TestColours(t *testing.T) {
	for sgr, want := range map[string]tui.Style{
		"1;31;44":       tui.BrightRed.On(tui.Blue),
		"7":             tui.Black.On(tui.Grey),
		"38;2;170;85;0": tui.Brown.On(tui.Black),
		"38;5;226":      tui.Yellow.On(tui.Black),
		"38;2;30;30;30": tui.DarkGrey.On(tui.Black),
		"30":            tui.DarkGrey.On(tui.Black),
		"34;44":         tui.Blue.On(tui.Blue),
	} {
		if got := paint(screenOf(2, 1, "\x1b["+sgr+"mx"), 2, 1, new(View)).At(0, 0).Style; got != want {
			t.Errorf("%s: %v, want %v", sgr, got, want)
		}
	}
}

func TestWindows(t *testing.T) {
	s := screenOf(4, 3, "abcd\r\nefgh\r\nijk")
	if got := text(paint(s, 6, 5, new(View))); got != "| abcd| efgh| ijk|" {
		t.Errorf("a larger window shows %q", got)
	}
	var v View
	if got := text(paint(s, 2, 2, &v)); got != "gh|k" {
		t.Errorf("a smaller window shows %q", got)
	}
	v.Pan(-9, -9)
	if got := text(paint(s, 2, 2, &v)); got != "ab|ef" {
		t.Errorf("panned, it shows %q", got)
	}
}

func TestMemoryIsBounded(t *testing.T) {
	before := heap()
	s := screenOf(80, 24, "")
	lines := strings.Repeat(strings.Repeat("x", 79)+"\r\n", 2000)
	s.Output(0, []byte(lines+"\x1b[?1049h"+lines+strings.Repeat("\x1b]8;;"+strings.Repeat("u", 100_000)+"\ax", 20)))
	if grown := heap() - before; grown > 300<<10 {
		t.Errorf("grew by %d KB", grown>>10)
	}
	runtime.KeepAlive(s)
}

func TestPlaybackShortensPauses(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		events, err := cast.NewReader(strings.NewReader(`{"version":2,"width":4,"height":1}
[1,"o","a"]
[600,"r","6x1"]
[600,"o","b"]
`))
		if err != nil {
			t.Fatal(err)
		}
		p := Play(events)
		for i, want := range []string{"", "a", "a", "a", "a", "ab"} {
			err := p.Advance(500 * time.Millisecond)
			cols, _ := p.Screen.Size()
			if got := text(paint(p.Screen, cols, 1, new(View))); err != nil || got != want || p.Screen.Ended() != (cols == 6) {
				t.Errorf("step %d: %q at %d columns, %v; want %q", i, got, cols, err, want)
			}
		}
	})
}

func FuzzScreen(f *testing.F) {
	f.Add("\x1b[5;99r\x1b[?69h\x1b[3;99s\x1b[99L日\x1b[?1049h\u009b\u202e\x1b[99S", uint8(3), uint8(2))
	f.Fuzz(func(t *testing.T, output string, cols, rows uint8) {
		newEmulator(int(cols%20)+1, int(rows%9)+1, func(string) {}).write([]byte(output)) // a Screen would hide a panic
		s := screenOf(10, 5, output)
		s.Resize(0, int(cols%20), int(rows%9))
		s.Output(0, []byte(output))
		if shown := text(paint(s, 8, 4, new(View))); strings.ContainsFunc(shown, unicode.IsControl) {
			t.Fatalf("a control in %q", shown)
		}
	})
}
