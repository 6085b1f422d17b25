package mirror

import (
	"flag"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/x/vt"
	"pgregory.net/rapid"

	"lintel/internal/terminal/term"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // the flag exists, and the command line can still change it
	m.Run()
}

// output draws a stream of texts and of sequences with small numbers in place of each #.
func output(texts []string, sequences ...string) *rapid.Generator[string] {
	piece := rapid.Custom(func(t *rapid.T) string {
		s := rapid.SampledFrom(append(slices.Clip(texts), sequences...)).Draw(t, "piece")
		for strings.Contains(s, "#") {
			s = strings.Replace(s, "#", fmt.Sprint(rapid.IntRange(1, 7).Draw(t, "n")), 1)
		}
		return strings.ReplaceAll(s, "^", "\x1b")
	})
	return rapid.Map(rapid.SliceOfN(piece, 0, 40), func(pieces []string) string { return strings.Join(pieces, "") })
}

var common = []string{
	"\r\n", "\r", "\n", "^[#;#H", "^[#A", "^[#B", "^[#C", "^[#D", "^[K", "^[J", "^[1K", "^[#L", "^[#M", "^[#P", "^[#@", "^[#X", "^[#S", "^[#T",
	"^[3#;4#m", "^[1m", "^[0m", "^M",
}

func TestTextIsAsInAnotherEmulator(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stream := output([]string{"a", "bcd", "─│"}, common...).Draw(t, "stream")
		other := vt.NewEmulator(200, 6) // wide, since emulators differ on what the last column leaves pending
		_, _ = other.WriteString(stream)
		ours := screenOf(200, 6, stream)
		x, y, _ := ours.Cursor()
		for i, line := range strings.Split(other.String(), "\n") {
			if at := other.CursorPosition(); ours.Lines()[i] != strings.TrimRight(line, " ") || x != at.X || y != at.Y {
				t.Fatalf("ours has %q at %d,%d, and the other %q at %v", ours.Lines(), x, y, other.String(), at)
			}
		}
	})
}

// sameCells ignores the ink of spaces, and takes black paper for none.
func sameCells(t *rapid.T, a, b *Screen, dos bool) {
	for y, line := range a.emulator.lines {
		for x, c := range line {
			other := b.emulator.lines[y][x]
			if dos {
				c.pen, other.pen = c.pen.forDOS(c.char), other.pen.forDOS(other.char)
			}
			if c != other && (!dos || x < 79 || y < a.rows-1) {
				t.Fatalf("%d,%d is %v and %v:\n%q\n%q", x, y, c, other, a.Lines(), b.Lines())
			}
		}
	}
}

func TestARepaintedScreenGoesOnAsTheFirst(t *testing.T) {
	stream := output([]string{"a", "bcdefgh", "日", "e\u0301"}, append(common, "^[2;5r", "^7", "^8", "^(0", "^(B", "^[4h", "^[4l", "^[7m", "^[38;5;20#m", "^[48;2;#;#;#m", "^[?7l")...)
	rapid.Check(t, func(t *rapid.T) {
		first := screenOf(10, 6, stream.Draw(t, "before"))
		if e := first.emulator; e.saved.graphics[0] || e.atEdge && e.lines[e.y][e.x].char == rightHalf {
			t.Skip("a repaint leaves these out")
		}
		second := screenOf(10, 6, string(first.Repaint()))
		after := []byte(stream.Draw(t, "after"))
		first.Output(0, after)
		second.Output(0, after)
		sameCells(t, first, second, false)
	})
}

type screenWriter struct{ *Screen }

func (w screenWriter) Write(p []byte) (int, error) {
	w.Output(0, p)
	return len(p), nil
}

func dosScreen(stream []byte) (*Screen, *term.BBS) {
	s := screenOf(80, 6, "")
	bbs := term.NewBBS(screenWriter{s}, term.Display{Size: func() (int, int) { return 80, 6 }})
	_, _ = bbs.Write(stream)
	return s, bbs
}

func TestARepaintedDOSScreenGoesOnAsTheFirst(t *testing.T) {
	stream := output([]string{"a", "\xdb\xb0\x03\x14\x7f", strings.Repeat("x", 39)}, append(common, "^[2;5r", "^[s", "^[u", "^[5m", "^[2J", "^[?33h")...)
	rapid.Check(t, func(t *rapid.T) {
		first, drawing := dosScreen([]byte("\x1b[2J" + stream.Draw(t, "before")))
		if first.emulator.lines[5][79].pen.forDOS(' ') != (pen{}) || first.emulator.lines[5][79].char != ' ' || drawing.Undecided() {
			t.Skip("a repaint leaves the last cell out")
		}
		second, redrawing := dosScreen(first.RepaintDOS(drawing))
		after := []byte(stream.Draw(t, "after"))
		_, _ = drawing.Write(after)
		_, _ = redrawing.Write(after)
		sameCells(t, first, second, true)
	})
}

func TestRepaintRestoresWhatKeysSend(t *testing.T) {
	got := string(screenOf(8, 2, "\x1b[?1049h\x1b[?1h\x1b=\x1b[?1006h\x1b[?25l").Repaint())
	for _, want := range []string{"\x1b[?1049h", "\x1b[?1h", "\x1b=", "\x1b[?1006h", "\x1b[?25l"} {
		if !strings.Contains(got, want) {
			t.Errorf("%q lacks %q", got, want)
		}
	}
}

// BenchmarkScreenMemory reports what a full 80x24 screen holds, with the alternate screen in use too.
func BenchmarkScreenMemory(b *testing.B) {
	full := strings.Repeat("\x1b[38;2;1;2;3m"+strings.Repeat("x", 80), 24)
	screens, before := make([]*Screen, 0, 100), heap()
	for b.Loop() {
		screens = append(screens[:len(screens)%100], screenOf(80, 24, full+"\x1b[?1049h"+full))
	}
	b.ReportMetric(float64(heap()-before)/1024/float64(min(b.N, 100)), "KB/screen")
	runtime.KeepAlive(screens)
}

func heap() int64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return int64(m.HeapAlloc)
}
