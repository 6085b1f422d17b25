package dos

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"lintel/internal/terminal/term"
)

const escape = 0x1b

// scanCodes are those of a US keyboard, by character.
var scanCodes = func() (codes [256]byte) {
	for first, keys := range map[byte][]string{
		0x02: {"1234567890-=", "!@#$%^&*()_+"},
		0x10: {"qwertyuiop[]", "QWERTYUIOP{}"},
		0x1e: {"asdfghjkl;'`", `ASDFGHJKL:"~`},
		0x2b: {`\zxcvbnm,./`, "|ZXCVBNM<>?"},
	} {
		for _, row := range keys {
			for i := range len(row) {
				codes[row[i]] = first + byte(i)
			}
		}
	}
	for letter := byte('a'); letter <= 'z'; letter++ {
		codes[letter&0x1f] = codes[letter]
	}
	codes[escape], codes['\b'], codes['\t'], codes['\r'], codes[' '] = 0x01, 0x0e, 0x0f, 0x1c, 0x39
	return codes
}()

// The scan codes of keys with no character, by the end of their escape sequence.
var (
	byLetter = map[byte]byte{
		'A': 0x48, 'B': 0x50, 'C': 0x4d, 'D': 0x4b, 'H': 0x47, 'F': 0x4f, // arrows, Home, End
		'P': 0x3b, 'Q': 0x3c, 'R': 0x3d, 'S': 0x3e, 'Z': 0x0f, // F1 to F4, Shift-Tab
	}
	byNumber = map[int]byte{
		1: 0x47, 7: 0x47, 4: 0x4f, 8: 0x4f, 2: 0x52, 3: 0x53, 5: 0x49, 6: 0x51, // Home, End, Ins, Del, PgUp, PgDn
		11: 0x3b, 12: 0x3c, 13: 0x3d, 14: 0x3e, 15: 0x3f, 17: 0x40, 18: 0x41, 19: 0x42, 20: 0x43, 21: 0x44, 23: 0x85, 24: 0x86,
	}
	keySequence = regexp.MustCompile(`^\x1b(?:\[\[([A-E])|[\[O](\d*)[0-9;]*([@-~]))`)
	cutSequence = regexp.MustCompile(`^\x1b[\[O]\[?[0-9;]{0,8}$`)
)

// Keyboard turns a UTF-8 terminal's input into the keys that a Machine with Mirror takes.
type Keyboard struct {
	pending []byte // the start of a key
	afterCR bool
}

// Keys gives a character and a scan code for each key in p. An ESC that ends p
// is the Esc key, since a terminal sends a sequence in one piece.
func (k *Keyboard) Keys(p []byte) (keys []byte) {
	in := append(k.pending, p...)
	for len(in) > 0 && utf8.FullRune(in) && !cutSequence.Match(in) {
		if m := keySequence.FindSubmatch(in); m != nil {
			if code := specialKey(string(m[1]), string(m[2]), string(m[3])); code != 0 {
				keys = append(keys, 0, code)
			}
			in = in[len(m[0]):]
			continue
		}
		if len(in) > 1 && in[0] == escape && in[1] >= 'a' && in[1] <= 'z' { // Alt and a letter
			keys, in = append(keys, 0, scanCodes[in[1]]), in[2:]
			continue
		}
		r, n := utf8.DecodeRune(in)
		char, ok := byte(r), r < utf8.RuneSelf
		switch {
		case r == 0x7f:
			char = '\b'
		case r == '\n':
			char, ok = '\r', !k.afterCR
		case !ok:
			char, ok = term.EncodeRune(r)
		}
		if ok && char != 0 {
			keys = append(keys, char, scanCodes[char])
		}
		k.afterCR, in = r == '\r', in[n:]
	}
	k.pending = append(k.pending[:0], in...)
	return keys
}

func specialKey(linuxF, number, final string) byte {
	switch {
	case linuxF != "": // F1 to F5 of the Linux console
		return 0x3b + byte(strings.Index("ABCDE", linuxF))
	case final == "~":
		n, _ := strconv.Atoi(number) // 0 is no key
		return byNumber[n]
	}
	return byLetter[final[0]]
}
