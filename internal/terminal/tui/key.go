package tui

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"lintel/internal/terminal/term"
)

// Key is a character that was typed, or one of the named keys.
type Key rune

// The named keys. Other control keys are their ASCII codes; see Ctrl.
const (
	NoKey     Key = 0
	Backspace Key = 0x08
	Tab       Key = '\t'
	Enter     Key = '\r'
	Escape    Key = 0x1B
)

// The keys that are no character.
const (
	Up Key = -1 - iota
	Down
	Right
	Left
	Home
	End
	PageUp
	PageDown
	Delete
	BackTab
)

// Ctrl gives the key sent by Control and a letter.
func Ctrl(letter rune) Key { return Key(letter & 0x1F) }

// IsText reports whether k is a character that can be shown.
func (k Key) IsText() bool { return k > 0 && unicode.IsGraphic(rune(k)) }

// Lower gives a letter in lower case, and any other key as it is.
func (k Key) Lower() Key { return Key(unicode.ToLower(rune(k))) }

const (
	esc = 0x1B
	del = 0x7F
	// maxSequence bounds how much input an unfinished sequence can hold up.
	maxSequence = 256
)

var (
	finalKeys = map[byte]Key{
		'A': Up, 'B': Down, 'C': Right, 'D': Left, 'H': Home, 'F': End, 'Z': BackTab,
		'K': End, 'V': PageUp, 'U': PageDown, // SyncTERM
	}
	tildeKeys = map[string]Key{
		"1": Home, "7": Home, "4": End, "8": End, "3": Delete, "5": PageUp, "6": PageDown,
	}
)

// decodeKey reads the first key of p and says how many bytes it took. The key
// is NoKey for bytes that mean nothing here, such as a terminal's reply. If p
// stops short of a whole key it takes none, unless final says that no more is coming.
func decodeKey(p []byte, cs term.Charset, final bool) (Key, int) {
	switch b := p[0]; {
	case b == '\r' && len(p) > 1 && (p[1] == '\n' || p[1] == 0):
		return Enter, 2
	case b == '\n':
		return Enter, 1
	case b == del:
		return Backspace, 1
	case b == esc:
		return decodeEscape(p[:min(len(p), maxSequence)], final || len(p) >= maxSequence)
	case b < utf8.RuneSelf:
		return Key(b), 1
	case cs == term.CP437:
		return Key(term.Glyph(b)), 1
	case !utf8.FullRune(p) && !final:
		return NoKey, 0
	}
	r, n := utf8.DecodeRune(p)
	if r == utf8.RuneError {
		return NoKey, n
	}
	return Key(r), n
}

func decodeEscape(p []byte, final bool) (Key, int) {
	if len(p) > 1 {
		switch p[1] {
		case '[':
			if k, n := decodeCSI(p); n > 0 || !final {
				return k, n
			}
			return NoKey, len(p)
		case 'O':
			if len(p) > 2 && p[2] == 'M' { // the keypad's
				return Enter, 3
			}
			if len(p) > 2 && p[2] >= '@' {
				return finalKeys[p[2]], 3
			}
		case ']', 'P', '_': // a reply that is a string
			if i := bytes.IndexAny(p[2:], "\a\x1b"); i >= 0 && p[2+i] == '\a' {
				return NoKey, i + 3
			} else if i >= 0 && bytes.HasPrefix(p[2+i:], []byte("\x1b\\")) {
				return NoKey, i + 4
			}
		default:
			final = true
		}
	}
	if final {
		return Escape, 1
	}
	return NoKey, 0
}

func decodeCSI(p []byte) (Key, int) {
	for i := 2; i < len(p); i++ {
		switch b := p[i]; {
		case b < ' ' || b > '~':
			return NoKey, i
		case b == '[' && i == 2: // the Linux console's function keys have one byte more
		case b == '~':
			number, _, _ := bytes.Cut(p[2:i], []byte(";"))
			return tildeKeys[string(number)], i + 1
		case b >= '@' && p[2] == '[':
			return NoKey, i + 1
		case b >= '@':
			return finalKeys[b], i + 1
		}
	}
	return NoKey, 0
}
