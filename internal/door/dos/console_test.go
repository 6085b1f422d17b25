package dos

import (
	"bytes"
	"strings"
	"testing"
)

func TestConsoleFollowsTheCursorOnAShortTerminal(t *testing.T) {
	var out strings.Builder
	c := NewConsole(80, 24)
	c.DrawOn(&out)
	for _, b := range []byte{24, 0, 1, 'X', 0x1e, 25, 1, 24} {
		if _, err := c.Write([]byte{b}); err != nil {
			t.Fatal(err)
		}
	}
	if got := out.String(); !strings.Contains(got, "\x1b[24;1H\x1b[93;44mX") || !strings.HasSuffix(got, "\x1b[24;2H\x1b[?25h") {
		t.Errorf("drew %q", got)
	}
}

func TestKeyboardJoinsPieces(t *testing.T) {
	var k Keyboard
	var got []byte
	for _, piece := range []string{"\x1b[2", "1~\xc3", "\xa9\r", "\n\x7f", "\x1b", "\x1bx\x1b[[B\x1b[1;5C"} {
		got = append(got, k.Keys([]byte(piece))...)
	}
	if want := "\x00\x44\x82\x00\r\x1c\b\x0e\x1b\x01\x00\x2d\x00\x3c\x00\x4d"; string(got) != want {
		t.Errorf("got % x, want % x", got, want)
	}
}

func FuzzConsole(f *testing.F) {
	f.Add([]byte{0, 79, 1, 0x1b, 7, 25, 200, 3, 0x1b, '['}, uint8(10), uint8(3))
	f.Fuzz(func(t *testing.T, data []byte, width, height uint8) {
		var out bytes.Buffer
		c := NewConsole(int(width)+1, int(height)+1)
		c.DrawOn(&out)
		if _, err := c.Write(data); err != nil || bytes.Count(out.Bytes(), []byte("\x1b")) != bytes.Count(out.Bytes(), []byte("\x1b[")) {
			t.Errorf("drew %q (%v)", out.String(), err)
		}
		if keys := new(Keyboard).Keys(data); len(keys)%2 != 0 {
			t.Errorf("half a key in % x", keys)
		}
	})
}
