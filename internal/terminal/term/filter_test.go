package term

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

type maker func(io.Writer, Charset, Charset) Filter

type countingBuffer struct {
	bytes.Buffer
	writes int
}

func (b *countingBuffer) Write(p []byte) (int, error) {
	b.writes++
	return b.Buffer.Write(p)
}

func through(t testing.TB, filter maker, door, caller Charset, chunks ...[]byte) string {
	var out countingBuffer
	f := filter(&out, door, caller)
	for _, chunk := range chunks {
		out.writes = 0
		if n, err := f.Write(chunk); n != len(chunk) || err != nil {
			t.Fatalf("Write of %d bytes = %d, %v", len(chunk), n, err)
		}
		if out.writes > 1 && len(chunk) <= maxChunk {
			t.Fatalf("%d writes downstream for one of %d bytes", out.writes, len(chunk))
		}
		if bytes.HasSuffix(chunk, []byte{esc}) && !bytes.HasSuffix(out.Bytes(), []byte{esc}) {
			t.Fatalf("the ESC that ends %q was held back", chunk)
		}
	}
	if err := f.Flush(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func allBytes() []byte {
	all := make([]byte, 256)
	for i := range all {
		all[i] = byte(i)
	}
	return all
}

func TestFilters(t *testing.T) {
	all := string(allBytes())
	for _, c := range []struct {
		name         string
		filter       maker
		door, caller Charset
		in, want     string
	}{
		{"8-bit output", Output, CP437, CP437, all, all},
		{"8-bit input", Input, CP437, CP437, all, all},
		{"UTF-8 input is untouched", Input, UTF8, UTF8, all, all},
		{"art is decoded", Output, CP437, UTF8, "\x1b[1m\xc9\xcd\xbb\xb0\r\n", "\x1b[1m╔═╗░\r\n"},
		{"keys are encoded", Input, CP437, UTF8, "é€日\x1b[A", "\x82??\x1b[A"},
		{"keys are decoded", Input, UTF8, CP437, "\x82\r", "é\r"},
		{"old art amid UTF-8", Output, UTF8, UTF8, "é\xdb\xdb日\ufffd\xc4", "é██日\ufffd─"},
		{"a character cut short", Output, UTF8, UTF8, "\xe2\x94!", "Γö!"},
		{"near matches", Output, UTF8, CP437, "╭━╯“a”—ã►", "\xda\xc4\xd9\"a\"-a>"},
		{"widths are kept", Output, UTF8, CP437, "€|日|😀|e\u0301|\u200b", "?|??|??|e|"},
		{"curses' boxes", Output, UTF8, CP437, "q\x1b(0lq\x1b[1mk_~\x1b(Bq", "q\x1b[10m\xda\xc4\x1b[1m\xbf \xfa\x1b[10mq"},
		{"shifted boxes", Output, UTF8, CP437, "\x0e\x1b)0x\x0ex\x0fx", "\x0e\x1b[10mx\xb3x"},
		{"old art reaches a BBS terminal", Output, UTF8, CP437, "\xdb\xdb█", "\xdb\xdb\xdb"},
	} {
		if got := through(t, c.filter, c.door, c.caller, []byte(c.in)); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func cut(dice *rand.Rand, p []byte, longest int) (chunks [][]byte) {
	for len(p) > 0 {
		n := min(len(p), dice.IntN(longest+1))
		chunks, p = append(chunks, p[:n]), p[n:]
	}
	return chunks
}

func checkChunking(t testing.TB, data []byte, seed uint64) {
	chunks := cut(rand.New(rand.NewPCG(seed, 0)), data, 5)
	for _, door := range []Charset{UTF8, CP437} {
		for _, caller := range []Charset{UTF8, CP437} {
			for _, filter := range []maker{Output, Input} {
				if whole, pieces := through(t, filter, door, caller, data), through(t, filter, door, caller, chunks...); whole != pieces {
					t.Fatalf("door %v, caller %v: %q whole, but %q from %q", door, caller, whole, pieces, chunks)
				}
			}
		}
		if shown := through(t, Output, door, UTF8, data); !utf8.ValidString(shown) {
			t.Fatalf("door %v: %q is not UTF-8", door, shown)
		}
	}
	var whole, pieces Modes
	watch(&whole, data)
	watch(&pieces, chunks...)
	if whole != pieces {
		t.Fatalf("modes %+v whole, but %+v from %q", whole, pieces, chunks)
	}
}

func TestNothingDependsOnChunking(t *testing.T) {
	parts := strings.Split("a é █ 日 😀 \xe2 \xe2\x94 \xf0\x9f\x98 \x80 \xed\xa0\x80 \xc0 \xff \x1b \x1b[ ? 1049 6 ; h l \x1b] \a \r \n", " ")
	for seed := range uint64(1000) {
		dice := rand.New(rand.NewPCG(seed, 1))
		var data []byte
		for range dice.IntN(30) {
			data = append(data, parts[dice.IntN(len(parts))]...)
		}
		checkChunking(t, data, seed)
	}
	checkChunking(t, []byte(strings.Repeat("█", maxChunk/2)+"\xff"), 0)
}

func FuzzChunking(f *testing.F) {
	f.Add([]byte("é\xe2\x94\x1b[?1049h😀\xdb"), uint64(1))
	f.Fuzz(func(t *testing.T, data []byte, seed uint64) { checkChunking(t, data, seed) })
}

func TestDecoderAgreesWithCharmap(t *testing.T) {
	src := allBytes()
	want, _ := charmap.CodePage437.NewDecoder().Bytes(src)
	dst := AppendDecoded([]byte("x"), src)
	if string(dst) != "x"+string(want) {
		t.Errorf("got %q", dst)
	}
	if n := testing.AllocsPerRun(10, func() { dst = AppendDecoded(dst[:0], src) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestPicturesNeverBecomeControls(t *testing.T) {
	for b, want := range map[byte]rune{0: ' ', 1: '☺', 0x0d: '♪', 0x1b: '←', 0x1f: '▼', 'A': 'A', 0x7f: '⌂', 0xdb: '█'} {
		if got := Glyph(b); got != want {
			t.Errorf("Glyph(%#x) = %c, want %c", b, got, want)
		}
	}
	for r := rune(0x80); r < 0x20000; r++ {
		if b, ok := EncodeRune(r); ok && (b < ' ' || b == del) {
			t.Errorf("EncodeRune(%U) = %#x", r, b)
		}
	}
}

func TestWriteErrorsAreReported(t *testing.T) {
	r, w := io.Pipe()
	r.Close()
	for _, door := range []Charset{UTF8, CP437} {
		if _, err := Output(w, door, UTF8).Write([]byte("\xdbx")); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("door %v: %v", door, err)
		}
	}
}

func BenchmarkDecode(b *testing.B) {
	art := bytes.Repeat([]byte("\x1b[1;34m\xdb\xdb\xb2\xb1\xb0 door \xc4\xc4\xbf\r\n"), 1000)
	dst := make([]byte, 4*len(art))
	b.Run("table", func(b *testing.B) {
		b.SetBytes(int64(len(art)))
		for b.Loop() {
			AppendDecoded(dst[:0], art)
		}
	})
	b.Run("charmap", func(b *testing.B) {
		b.SetBytes(int64(len(art)))
		decoder := charmap.CodePage437.NewDecoder()
		for b.Loop() {
			if _, _, err := decoder.Transform(dst, art, true); err != nil {
				b.Fatal(err)
			}
		}
	})
}
