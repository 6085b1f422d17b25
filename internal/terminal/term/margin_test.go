package term

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"
)

func withMargin(t testing.TB, cols int, chunks ...[]byte) string {
	t.Helper()
	var out strings.Builder
	m := NewMargin(&out, func() (int, int) { return cols, 24 })
	for _, chunk := range chunks {
		if _, err := m.Write(chunk); err != nil {
			t.Fatal(err)
		}
	}
	return out.String()
}

func TestMargin(t *testing.T) {
	const back = "\r\x1b[79C"
	a, b := strings.Repeat("A", 80), strings.Repeat("\xdb", 80)
	file := "**\x18B00" + a + a + string(allBytes()) + "**\x18B08\r\n"
	for name, c := range map[string]struct{ stream, want string }{
		"two rows":      {a + b, a + "\r\n" + b + "\r\n"},
		"colours":       {a[:79] + "\x1b[1;33mA", a[:79] + "\x1b[1;33mA\r\n"},
		"far right":     {"\x1b[255C\x1b[6n", "\x1b[255C" + back + "\x1b[6n" + back},
		"no wrap":       {"\x1b[?7l" + a + "B", "\x1b[?7l" + a + back + "B" + back},
		"tab":           {"\x1b[76G\tY", "\x1b[76G\t\r\nY"},
		"tune":          {"\x1b[N" + a + a + "\x0e", "\x1b[N" + a + a + "\x0e"},
		"download":      {file + a, file + a + "\r\n"},
		"download ends": {"**\x18B01" + a + "\x18\x18\x18\x18\x18\r" + a, "**\x18B01" + a + "\x18\x18\x18\x18\x18\r" + a + "\r\n"},
	} {
		if got := withMargin(t, 132, []byte(c.stream)); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
		if got := withMargin(t, 80, []byte(c.stream)); got != c.stream {
			t.Errorf("%s: at 80 columns it became %q", name, got)
		}
	}
}

func FuzzMargin(f *testing.F) {
	f.Add([]byte("\x1b[78Cabc\t\x1b[M\x1b]x\a**\x18B00"+strings.Repeat("x", 90)), uint64(1))
	f.Fuzz(func(t *testing.T, data []byte, seed uint64) {
		pieces := cut(rand.New(rand.NewPCG(seed, 4)), data, 40)
		whole := withMargin(t, 132, data)
		if got := withMargin(t, 132, pieces...); got != whole {
			t.Fatalf("%q whole and %q in pieces", whole, got)
		}
		rest := data
		for _, b := range []byte(whole) {
			rest = bytes.TrimPrefix(rest, []byte{b})
		}
		if len(rest) > 0 {
			t.Fatalf("%q was lost", rest)
		}
		var quick, slow Transfer
		for _, piece := range pieces {
			quick.Watch(piece)
			for _, b := range piece {
				slow.step(b)
			}
			if quick != slow {
				t.Fatalf("after %q the transfer is %+v, want %+v", piece, quick, slow)
			}
		}
	})
}
