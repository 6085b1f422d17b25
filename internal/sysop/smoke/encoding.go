package smoke

import (
	"bytes"
	"unicode/utf8"

	"lintel/internal/sysop/lazy"
)

// The encodings that output may seem to have.
const (
	ascii    = "ascii"
	utf8Text = "utf8"
	cp437    = "cp437"
)

var cursorMove = lazy.Regexp(`\x1b\[[0-9;]*[Hfd]`)

// likelyEncoding weighs whole UTF-8 characters against bytes that are none,
// since CP437 art has a few of the former by chance.
func likelyEncoding(data []byte) string {
	var whole, stray int
	data = bytes.ReplaceAll(data, []byte("\ufeff"), nil) // a board sends one to learn the caller's charset
	for len(data) > 0 && utf8.FullRune(data) {
		r, n := utf8.DecodeRune(data)
		switch {
		case r == utf8.RuneError && n == 1:
			stray++
		case n > 1:
			whole++
		}
		data = data[n:]
	}
	switch {
	case whole+stray == 0:
		return ascii
	case stray*4 > whole:
		return cp437
	}
	return utf8Text
}
