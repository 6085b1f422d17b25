package tui

import (
	"bytes"
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/vt"
	"pgregory.net/rapid"

	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/term"
)

// testScreen is a screen whose output is kept, and shown on an emulated terminal.
type testScreen struct {
	*Screen
	out bytes.Buffer
	vt  *vt.Emulator
}

func newTestScreen(termName string, w, h int) *testScreen {
	r := &testScreen{vt: vt.NewEmulator(w, h)}
	r.Screen = New(caller.New(strings.NewReader(""), &r.out, caller.Info{Term: termName, Size: caller.Size{Cols: w, Rows: h}}))
	return r
}

// draw returns the bytes of one frame.
func (r *testScreen) draw(draw func(*Canvas)) string {
	r.out.Reset()
	r.Draw(draw)
	if r.caller.Charset() == term.CP437 {
		_, _ = r.vt.Write(term.AppendDecoded(nil, r.out.Bytes()))
	} else {
		_, _ = r.vt.Write(r.out.Bytes())
	}
	return r.out.String()
}

func (r *testScreen) lines() []string {
	lines := strings.Split(r.vt.String(), "\n")
	for i := range lines {
		lines[i] = strings.TrimRight(lines[i], " ")
	}
	return lines
}

func TestTerminalShowsTheLastFrame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w, h := rapid.IntRange(2, 20).Draw(t, "w"), rapid.IntRange(1, 5).Draw(t, "h")
		r := newTestScreen("xterm", w, h)
		for range 3 {
			want := NewCanvas(w, h)
			for range rapid.IntRange(0, 8).Draw(t, "texts") {
				want.Put(rapid.IntRange(-2, w).Draw(t, "x"), rapid.IntRange(-1, h).Draw(t, "y"),
					rapid.StringOfN(rapid.RuneFrom([]rune("a é█界\x1b\r\u009b")), 0, 12, -1).Draw(t, "text"),
					Color(rapid.IntRange(0, 15).Draw(t, "fg")).On(Color(rapid.IntRange(0, 7).Draw(t, "bg"))))
			}
			r.draw(func(c *Canvas) { copy(c.cells, want.cells) })
			for i, cell := range want.cells {
				x, y := i%w, i/w
				if cell.Rune == 0 || y == h-1 && x+runeWidth(cell.Rune) == w {
					continue
				}
				got := r.vt.CellAt(x, y)
				if got.Content != string(cell.Rune) || got.Style.Bg != ansi.BasicColor(cell.BG) ||
					cell.Rune != ' ' && got.Style.Fg != ansi.BasicColor(cell.FG) {
					t.Fatalf("at %d,%d the terminal has %+v, want %+v", x, y, *got, cell)
				}
			}
		}
	})
}

func TestOnlyChangedLinesAreSent(t *testing.T) {
	r := newTestScreen("xterm", 20, 3)
	frame := func(second string) func(*Canvas) {
		return func(c *Canvas) { c.Put(0, 0, "first", Plain); c.Put(0, 1, second, Plain) }
	}
	r.draw(frame("second"))
	if out := r.draw(frame("second")); out != "" {
		t.Errorf("an unchanged frame sent %q", out)
	}
	if out := r.draw(frame("2nd")); strings.Contains(out, "first") || r.lines()[1] != "2nd" {
		t.Errorf("sent %q, which shows %q", out, r.lines())
	}
	r.caller.Resize(caller.Size{Cols: 19, Rows: 3})
	if out := r.draw(frame("2nd")); !strings.Contains(out, "first") {
		t.Errorf("after a resize only %q was sent", out)
	}
}

func TestBBSTerminalsGetOnlyBasicANSI(t *testing.T) {
	r := newTestScreen("syncterm", 16, 3)
	out := r.draw(func(c *Canvas) {
		c.Box(c.Bounds(), Double, "", Yellow.On(Blue))
		c.Put(1, 1, "►♥é界\x1b[2J\a", Plain)
	})
	basic := regexp.MustCompile(`\x1b\[(\d+;\d+H|H|K|2J|0(;1)?(;3[0-7];4[0-7])?m)`)
	text := basic.ReplaceAllString(out, "")
	if strings.ContainsFunc(text, func(r rune) bool { return r < ' ' }) {
		t.Errorf("control bytes in %q", text)
	}
	want := "╔══════════════╗\n║>*é??[2J      ║\n╚══════════════"
	if got := strings.Join(r.lines(), "\n"); got != want {
		t.Errorf("the screen is\n%s\nwant, with no last cell,\n%s", got, want)
	}
	if !strings.Contains(out, "\x1b[0;1;33;44m") {
		t.Errorf("yellow is not bold brown in %q", out)
	}
}

func TestForcedCharset(t *testing.T) {
	for _, name := range []string{"xterm", "syncterm"} {
		out := newTestScreen(name, 10, 3).draw(func(c *Canvas) {
			c.Put(0, 0, "╔═", Plain)
			c.Put(0, 1, "╔═", Plain)
			c.ForceCharset(0, term.UTF8)
			c.ForceCharset(1, term.CP437)
		})
		if strings.Count(out, "╔═") != 1 || strings.Count(out, "\xc9\xcd") != 1 {
			t.Errorf("%s was sent %q", name, out)
		}
	}
}

func TestClearShowsTheCursorAndForgetsTheFrame(t *testing.T) {
	r := newTestScreen("xterm", 10, 2)
	hello := func(c *Canvas) { c.Put(0, 0, "hello", Plain) }
	r.draw(hello)
	r.Clear()
	if !strings.HasSuffix(r.out.String(), "\x1b[0m\x1b[2J\x1b[H\x1b[?25h") {
		t.Errorf("sent %q", r.out.String())
	}
	if out := r.draw(hello); !strings.Contains(out, "hello") {
		t.Errorf("the next frame is %q", out)
	}
}

func BenchmarkUnchangedFrame(b *testing.B) {
	s := New(caller.New(strings.NewReader(""), io.Discard, caller.Info{}))
	for b.Loop() {
		s.Draw(func(c *Canvas) { c.Box(c.Bounds(), Double, "title", Plain) })
	}
}
