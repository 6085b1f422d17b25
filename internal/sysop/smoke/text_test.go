package smoke

import (
	"strings"
	"testing"
	"unicode"
)

func TestLikelyEncoding(t *testing.T) {
	for text, want := range map[string]string{
		"\x1b[1mhi":                 ascii,
		"╔═╗ cut short \xe2\x95":    utf8Text,
		"\xc9\xcd\xcd\xbb\xdb\xb0 ": cp437, // two of its pairs are UTF-8 by chance
	} {
		if got := likelyEncoding([]byte(text)); got != want {
			t.Errorf("%q looks like %s, want %s", text, got, want)
		}
	}
}

func FuzzPlainLines(f *testing.F) {
	f.Add([]byte("\x1b]0;title\a\x1b[2J\xc9\x9b\r\nhi\x1b"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if text := strings.Join(plainLines(data), ""); strings.ContainsFunc(text, unicode.IsControl) {
			t.Errorf("a control character in %q", text)
		}
	})
}
