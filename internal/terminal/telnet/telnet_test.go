package telnet

import (
	"bytes"
	"slices"
	"testing"
)

func decode(from []byte, size int) (data, replies string) {
	var door bytes.Buffer
	c := NewClient(&door, "ansi", 255, 24)
	var out []byte
	for piece := range slices.Chunk(from, size) {
		out = c.Decode(out, piece)
	}
	return string(out), door.String()
}

var exchanges = []struct{ name, from, data, replies string }{
	{"doubled", "a\xff\xffb", "a\xffb", ""},
	{"a lone blank", "a\xffb", "a\xffb", ""},
	{"no-op and go-ahead", "a\xff\xf1\xff\xf9b", "ab", ""},
	{"echo, asked twice", "\xff\xfb\x01\xff\xfb\x01\xff\xfc\x01", "", "\xff\xfd\x01\xff\xfe\x01"},
	{"binary both ways", "\xff\xfb\x00\xff\xfd\x00", "", "\xff\xfd\x00\xff\xfb\x00"},
	{"line mode is refused", "\xff\xfd\x22\xff\xfe\x22x", "x", "\xff\xfc\x22"},
	{"size", "\xff\xfd\x1f", "", "\xff\xfb\x1f\xff\xfa\x1f\x00\xff\xff\x00\x18\xff\xf0"},
	{"terminal type", "\xff\xfd\x18\xff\xfa\x18\x01\xff\xf0x", "x", "\xff\xfb\x18\xff\xfa\x18\x00ansi\xff\xf0"},
	{"an endless subnegotiation", "\xff\xfa" + string(make([]byte, maxSub)) + "x", "x", ""},
}

func TestExchanges(t *testing.T) {
	for _, c := range exchanges {
		if data, replies := decode([]byte(c.from), 1000); data != c.data || replies != c.replies {
			t.Errorf("%s: data %q and replies %q, want %q and %q", c.name, data, replies, c.data, c.replies)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, c := range exchanges {
		f.Add([]byte(c.from))
	}
	f.Fuzz(func(t *testing.T, from []byte) {
		data, replies := decode(from, len(from)+1)
		if cutData, cutReplies := decode(from, 1); cutData != data || cutReplies != replies {
			t.Errorf("whole: %q %q; by bytes: %q %q", data, replies, cutData, cutReplies)
		}
		if back, _ := decode(escape(from), 3); back != string(from) {
			t.Errorf("escaped and decoded: %q", back)
		}
	})
}
