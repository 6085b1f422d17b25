package term

import "strings"

// maxReply bounds an automatic reply, so that one that never ends cannot hide keys for good.
const maxReply = 1024

// KeyDetector tells a caller's keys from their terminal's automatic replies,
// which must not keep an idle call alive. The zero value is ready to use.
type KeyDetector struct {
	at     place
	length int  // of the sequence so far, after its opening
	first  byte // the first of those bytes
}

// HasKey reports whether p, the next piece of the input, holds a real key.
func (d *KeyDetector) HasKey(p []byte) bool {
	key := false
	for _, b := range p {
		key = d.step(b) || key
	}
	if d.at == afterEscape {
		// Terminals send a reply's opening in one piece, so this was the Escape key.
		d.at = inText
		return true
	}
	return key
}

func (d *KeyDetector) step(b byte) (key bool) {
	at := d.at
	d.at = inText
	switch {
	case b == esc && at == inString:
		d.at = afterStringEsc
		return false
	case b == esc:
		d.at = afterEscape
		return at != inText
	case at == inText:
		return true
	case at == afterStringEsc:
		return b != '\\'
	case at == afterEscape:
		d.length, d.first = 0, 0
		switch b {
		case '[':
			d.at = inCSI
		case ']', 'P', '_':
			d.at = inString
		}
		return d.at == inText
	case at == inString && b == bel:
		return false
	case b < ' ' || b == del || d.length > maxReply:
		return true
	case at == inCSI && endsCSI(b):
		return !d.isReply(b)
	}
	if d.length == 0 {
		d.first = b
		// Alt+] and Alt+Shift+P open like strings, but typing does not go on like one.
		if at == inString && !strings.ContainsRune("0123456789>!=LG", rune(b)) {
			return true
		}
	}
	d.at = at
	d.length++
	return false
}

func (d *KeyDetector) isReply(final byte) bool {
	switch final {
	case 'I', 'O': // focus gained and lost
		return d.length == 0
	case 'R', 'c', 'n', 'y', 't', 'x': // position, attributes, status, mode, window, parameters
		return d.length > 0
	}
	// No key starts with these; the answers about keyboard and graphics modes do.
	return d.first == '?' || d.first == '>' || d.first == '='
}
