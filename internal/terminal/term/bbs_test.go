package term

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/charmbracelet/x/vt"
)

func display(cols, rows int) Display {
	return Display{Palette: ExactColours, Size: func() (int, int) { return cols, rows }}
}

func adapt(t testing.TB, d Display, chunks ...[]byte) string {
	t.Helper()
	var out strings.Builder
	s := NewBBS(&out, d)
	for _, chunk := range chunks {
		if n, err := s.Write(chunk); n != len(chunk) || err != nil {
			t.Fatalf("wrote %d of %d bytes: %v", n, len(chunk), err)
		}
	}
	if err := s.Flush(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

const testRows = 6

func shown(t testing.TB, cols int, stream string) *vt.Emulator {
	t.Helper()
	e := vt.NewEmulator(cols, testRows)
	if _, err := e.WriteString(adapt(t, display(cols, testRows), []byte(stream))); err != nil {
		t.Fatal(err)
	}
	return e
}

func textOf(e *vt.Emulator) string {
	lines := strings.Split(e.String(), "\n")
	for i := range lines {
		lines[i] = strings.TrimRight(lines[i], " ")
	}
	return strings.TrimRight(strings.Join(lines, "\n"), "\n")
}

func TestBBSText(t *testing.T) {
	row, gap := strings.Repeat("x", 80), func(n int) string { return strings.Repeat(" ", n) }
	for name, c := range map[string]struct{ stream, want string }{
		"low glyphs":             {"\x01\x03\x0b\x0e\x0f\x10\x18\x1a\x1f\x7f\x00\a\xdb", "☺♥♂♫☼►↑→▼⌂█"},
		"form feed":              {"old\r\nold\fnew", "new"},
		"2J homes":               {"old\r\nold\x1b[2Jnew", "new"},
		"wrap":                   {row + "y", row + "\ny"},
		"wrap comes at once":     {row + "\r\ny", row + "\n\ny"},
		"BS after a wrap":        {row + "\by", row + "\ny"},
		"last cell scrolls":      {"gone\r\nkept\x1b[6;80Hx", "kept\n\n\n\n" + gap(79) + "x"},
		"right stops":            {"\x1b[255C\x1b[Dx", gap(78) + "x"},
		"positions stop":         {"\x1b[1;150Hx\x1b[200Gy", gap(79) + "x\n" + gap(79) + "y"},
		"tabs":                   {"a\tb\x1b[65G\t\tc\x1b[20G\x1b[Zd", "a       b\nc" + gap(15) + "d"},
		"tab past the last stop": {"\x1b[76G\tY\x1b[70G\x1b[3IZ", "\nY\n" + gap(8) + "Z"},
		"save, unknown row":      {"\x1b[78C\x1b[s\r\n\nq\x1b[uabc", gap(78) + "ab\nc\nq"},
		"save, known row":        {"\x1b[2;79H\x1b[s\x1b[Hq\x1b[uabc", "q\n" + gap(78) + "ab\nc"},
		"nothing saved":          {"a\x1b[ub", "ab"},
		"no wrap":                {"\x1b[?7l" + row + "abc\x1b[?7h\r\nd", row[:79] + "c\nd"},
		"insert":                 {row + "\x1b[H\x1b[3@", gap(3) + row[:77]},
		"delete":                 {row + "\x1b[H\x1b[3P", row[:77]},
		"repeat":                 {"x\x1b[80b", row + "\nx"},
		"tunes":                  {"a\x1b[|T120 C#\x0eb\x1b[NO3L8CDE\x0ec\x1b[MFT200G.\x0ed", "abcd"},
		"unended tune":           {"\x1b[NCDE\r\nhi", "\nhi"},
		"delete line":            {"one\r\ntwo\r\nsix\x1b[H\x1b[MBad!", "Bad!\nsix"},
		"delete line last":       {"one\r\ntwo\x1b[H\x1b[M", "two"},
		"delete lines":           {"one\r\ntwo\r\nsix\x1b[H\x1b[2M", "six"},
		"fonts":                  {"ab\x1b[0;40 Dc\x1b[=255;2{" + strings.Repeat("\x1b", 2048) + "d", "abcd"},
		"DoorWay":                {"\x1b[=255h\x00\r\x1b[=255l\x00!", "♪!"},
		"RIP question":           {"\x1b[!\r\nhi", "\nhi"},
		"stray string":           {"\x1b_oops\r\nhi", "\nhi"},
	} {
		for _, cols := range []int{80, 81, 200} {
			if got := textOf(shown(t, cols, c.stream)); got != c.want {
				t.Errorf("%s, at %d columns:\n%s\nwant:\n%s", name, cols, got, c.want)
			}
		}
	}
}

func TestBBSBytes(t *testing.T) {
	for _, c := range []struct {
		palette      Palette
		stream, want string
	}{
		{OwnColours, "plain\r\n", "plain\r\n"},
		{ExactColours, "\x1b[33ma\x1b[1mb", "\x1b[38;2;170;85;0ma\x1b[38;2;255;255;85mb"},
		{NearestColours, "\x1b[1;30;44ma", "\x1b[38;5;240;48;5;19ma"},
		{OwnColours, "\x1b[31m\x1b[1;32ma\x1b[0;1;32mb\x1b[35m", "\x1b[92mab"},
		{OwnColours, "\x1b[1;7;31;44ma\x1b[8mb", "\x1b[94;41ma\x1b[31mb"},
		{OwnColours, "\x1b[5;41ma\x1b[?33hb", "\x1b[5;41ma\x1b[25;101mb"},
		{OwnColours, "\x1b[38;5;214;48;2;1;2;3ma", "\x1b[38;5;214;48;2;1;2;3ma"},
		{ExactColours, "\x1b[1;38;5;1ma\x1b[0;38;5;1;1mb\x1b[31mc", "\x1b[38;2;170;0;0mab\x1b[38;2;255;85;85mc"},
		{OwnColours, "\x1b[1;255;128;0ta\x1b[0;0;64;128tb\x1b[8;50;132t", "\x1b[38;2;255;128;0ma\x1b[48;2;0;64;128mb"},
		{OwnColours, "\x1b[=255h\x1b[0;1 D\x1bPCTerm:Font:50:AAAA\x1b\\\x1b[=1M\x1b[?31h", ""},
		{OwnColours, "\x1b[?25l\x1b[>4;1z\x1b(B\x1b]0;hi\a\x1bPq#0~\x1b\\", "\x1b[?25l\x1b[>4;1z\x1b(B\x1b]0;hi\a\x1bPq#0~\x1b\\\r"},
		{OwnColours, "\x1b[255C\x1b[6n", "\x1b[79C\x1b[6n"},
		{OwnColours, "\x1b[2;3H\x1b[255n", "\x1b[2;3H\x1b[24;80H\x1b[6n\x1b[2;3H"},
	} {
		d := display(132, 24)
		d.Palette, d.Script = c.palette, true
		if got := adapt(t, d, []byte(c.stream)); got != c.want {
			t.Errorf("%q gave %q, want %q", c.stream, got, c.want)
		}
	}
}

// cells describes the first 80 columns, and fails if any other has text or colour.
func cells(t testing.TB, e *vt.Emulator) string {
	t.Helper()
	var all strings.Builder
	for y := range e.Height() {
		for x := range e.Width() {
			cell := e.CellAt(x, y)
			var r, g, b uint32
			if cell.Style.Bg != nil {
				r, g, b, _ = cell.Style.Bg.RGBA()
			}
			if x < BBSCols {
				fmt.Fprintf(&all, "%s%02x%02x%02x ", cell.Content, r>>8, g>>8, b>>8)
			} else if r+g+b != 0 || cell.Content != " " {
				t.Fatalf("row %d spills into column %d", y+1, x+1)
			}
		}
	}
	return all.String()
}

func TestBBSErasesInColourUpToColumn80(t *testing.T) {
	for stream, want := range map[string]int{
		"\x1b[2J": 480, "\x1b[3;11H\x1b[J": 310, "\x1b[3;11H\x1b[1J": 171, "\x1b[10C\x1b[K": 70, "\x1b[2K": 80,
		"\x1b[200X": 80, "\x1b[6H\n": 80, "\x1b[H\n": 0, "\x1b[2L": 160, "\x1b[H\x1b[1M": 80, "\x1b[2S": 160, "\x1b[T": 80,
		"\x1b[5P": 5, "\x1b[5@": 5,
	} {
		for _, cols := range []int{80, 132} {
			if got := strings.Count(cells(t, shown(t, cols, "\x1b[44m"+stream)), "0000aa"); got != want {
				t.Errorf("%q at %d columns made %d cells blue, want %d", stream, cols, got, want)
			}
		}
	}
}

func TestBBSLeavesNoLightStrips(t *testing.T) {
	for _, stream := range []string{"plain\r\n\x1b[1;37mbright\x1b[0m\r\n", strings.Repeat("line\r\n", 9), "\x1b[?1049hgame"} {
		e := shown(t, 100, stream)
		for y := range e.Height() {
			for x := range e.Width() {
				if e.CellAt(x, y).Style.Bg == nil {
					t.Fatalf("%q leaves the terminal's own background in column %d of row %d", stream, x+1, y+1)
				}
			}
		}
	}
}

func randomArt(dice *rand.Rand, extras ...string) []byte {
	var art []byte
	for range 60 {
		switch dice.IntN(6) {
		case 0, 1:
			art = append(art, bytes.Repeat([]byte{"x\xdb\x03A"[dice.IntN(4)]}, dice.IntN(90))...)
		case 2:
			art = fmt.Appendf(art, "\x1b[%d;%dm", dice.IntN(9), 30+dice.IntN(18))
		case 3:
			const finals = "ABCDEFGHJKLMPSTX@Zsu"
			art = fmt.Appendf(art, "\x1b[%d%c", dice.IntN(1+dice.IntN(2)*120+2), finals[dice.IntN(len(finals))])
		default:
			pieces := append([]string{"\r", "\n", "\t", "\b", "\x1b[3;99H", "\x1b[?7l", "\x1b[?7h", "\x1b[M", "\x0e"}, extras...)
			art = append(art, pieces[dice.IntN(len(pieces))]...)
		}
	}
	return art
}

func TestBBSCellsDoNotDependOnWidth(t *testing.T) {
	for seed := range uint64(40) {
		art := string(randomArt(rand.New(rand.NewPCG(seed, 1))))
		narrow, wide := shown(t, 80, art), shown(t, 132, art)
		if cells(t, narrow) != cells(t, wide) || narrow.CursorPosition() != wide.CursorPosition() {
			t.Fatalf("%q at 80 columns:\n%s\nat 132:\n%s", art, narrow, wide)
		}
	}
}

func checkBBSChunking(t testing.TB, data []byte, seed uint64) {
	t.Helper()
	d := display(132, 24)
	whole := adapt(t, d, data)
	if !utf8.ValidString(whole) {
		t.Fatalf("%q gave bytes that are not UTF-8", data)
	}
	for _, longest := range []int{1, 9} {
		if got := adapt(t, d, cut(rand.New(rand.NewPCG(seed, 2)), data, longest)...); got != whole {
			t.Fatalf("%q gave %q whole and %q in pieces", data, whole, got)
		}
	}
}

func TestBBSDoesNotDependOnChunking(t *testing.T) {
	for seed := range uint64(200) {
		checkBBSChunking(t, randomArt(rand.New(rand.NewPCG(seed, 3)), "\x1b", "\x1b[", "\x1b]", "\x1bP", "\x1bPCTerm:Font:", "q",
			"\x1b\\", "\a", "\x00", "\x1b[=255h", "\x1b[N", "\x1b7", "\x1b8", "\x1b(", "\x1b[2;5r", "\x1b[?1049l", "\f"), seed)
	}
}

func FuzzBBS(f *testing.F) {
	f.Add([]byte("\x1b[1;44m\x1b[2J\x03\x1b[MFC\x0e\x1b]0;t\a\x1b[?7l\x1b[=1;2{"), uint64(1))
	f.Fuzz(func(t *testing.T, data []byte, seed uint64) { checkBBSChunking(t, data, seed) })
}

func TestAnEndlessSequenceEnds(t *testing.T) {
	for opening, filler := range map[string]string{
		"\x1b[": "1", "\x1b": " ", "\x1b]": "a", "\x1bPq": "~", "\x1b_SyncTERM:": "a", "\x1b[M": "C", "\x1b[|": "C",
	} {
		out := adapt(t, display(80, 24), []byte(opening+strings.Repeat(filler, maxUpload+200)+"\x1b[Hhi"))
		if !strings.Contains(out, strings.Repeat(filler, 80)+"\r\n") || !strings.HasSuffix(out, "hi") {
			t.Errorf("nothing was drawn after %q", opening)
		}
	}
}

type largestWrite int

func (l *largestWrite) Write(p []byte) (int, error) {
	*l = max(*l, largestWrite(len(p)))
	return len(p), nil
}

func TestBBSBuffersStaySmall(t *testing.T) {
	var largest largestWrite
	_, _ = NewBBS(&largest, display(200, 500)).Write([]byte("\x1b[44m" + strings.Repeat("\f", 1000)))
	if largest == 0 || largest > 4*maxChunk {
		t.Errorf("the largest write was %d bytes", largest)
	}
}

func TestBBSFindsItsColumnAfterAResize(t *testing.T) {
	var out bytes.Buffer
	cols := 132
	s := NewBBS(&out, Display{Script: true, Size: func() (int, int) { return cols, 24 }})
	_, _ = s.Write([]byte("\x1b[78C"))
	cols = 80
	_, _ = s.Write([]byte("abc"))
	if want := "\x1b[78C\x1b[79Gab\r\nc"; out.String() != want {
		t.Errorf("got %q, want %q", &out, want)
	}
}

func TestPaletteFor(t *testing.T) {
	for c, want := range map[[2]string]Palette{
		{"", "xterm"}: OwnColours, {"", "tmux-256color"}: NearestColours, {"", "xterm-kitty"}: ExactColours,
		{"", "xterm-direct"}: ExactColours, {"own", "foot"}: OwnColours, {"exact", "linux"}: ExactColours,
	} {
		if got := PaletteFor(c[0], c[1]); got != want {
			t.Errorf("%q gave %d, want %d", c, got, want)
		}
	}
}

func TestDOSKeys(t *testing.T) {
	const (
		modernKeys = "\x1b[1~\x1bOF\x1b[F\x1b[4~\x1b[5~\x1b[6~\x1b[2~\x1b[3~\x1b[11~\x1b[15~\x1b[5;80R\x1b[1"
		bbsKeys    = "\x1b[H\x1b[K\x1b[K\x1b[K\x1b[V\x1b[U\x1b[@\x1b[3~\x1bOP\x1b[15~\x1b[5;80R\x1b[1"
	)
	const typed, want = "a\x7f\r\n\r\x00\r\r\x1bOA\x1b[B\x1bOPO\x1b\x1bO" + modernKeys, "a\b\r\r\r\r\x1b[A\x1b[B\x1bOPO\x1b\x1bO" + bbsKeys
	keys := func(w io.Writer, _, _ Charset) Filter { return NewDOSKeys(w) }
	for _, longest := range []int{1, 3, 99} {
		if got := through(t, keys, CP437, UTF8, cut(rand.New(rand.NewPCG(1, 1)), []byte(typed), longest)...); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// benchArt changes colour after every run cells, on average.
func benchArt(run int) []byte {
	dice := rand.New(rand.NewPCG(1, 1))
	var art []byte
	for len(art) < maxChunk {
		art = fmt.Appendf(art, "\x1b[%d;%dm", dice.IntN(2), 30+dice.IntN(8)+10*dice.IntN(2))
		for range 1 + dice.IntN(2*run-1) {
			art = append(art, "\xb0\xb1\xb2\xdb\xdc\xdf a"[dice.IntN(8)])
		}
	}
	return art
}

func BenchmarkArt(b *testing.B) {
	for _, run := range []int{4, 16, 80} {
		art := benchArt(run)
		for _, c := range []struct {
			name string
			w    io.Writer
		}{
			{"decode", Output(io.Discard, CP437, UTF8)},
			{"bbs", NewBBS(io.Discard, display(132, 24))},
			{"modes", new(Modes)},
		} {
			b.Run(fmt.Sprintf("run=%d/%s", run, c.name), func(b *testing.B) {
				b.SetBytes(int64(len(art)))
				b.ReportAllocs()
				for b.Loop() {
					_, _ = c.w.Write(art)
				}
			})
		}
	}
}
