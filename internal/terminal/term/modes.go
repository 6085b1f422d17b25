package term

import (
	"bytes"
	"strings"
)

// Modes watches a door's output for the few things that cannot be undone
// blindly afterwards. The zero value is ready to use. It is not safe for
// concurrent use.
type Modes struct {
	at place
	sequence
	changed uint32 // a bit for each of settings
	on      mode
	line    line
	saved   line // the main screen's, while the alternate one shows
}

// sequence is what has been read of a control sequence, or of a string's opening.
type sequence struct {
	mark         byte // its private mark, or ']' for an operating system command
	intermediate byte
	param        int // the number being read
	numbers      [maxParams]int
	count        int
	named        mode // the modes that the numbers name
}

type mode uint8

const (
	origin     mode = 1 << iota // 6
	altScreen                   // 47 and 1047
	altAndSave                  // 1049, which also saves and restores the cursor
)

// line is what is known of the cursor's line.
type line struct {
	used     bool // it may have text on it
	indented bool // the cursor may be past its first column
}

// Write watches p. It never fails.
func (m *Modes) Write(p []byte) (int, error) {
	for i := 0; i < len(p); i++ {
		if m.at == inText {
			n := bytes.IndexByte(p[i:], esc)
			if n < 0 {
				m.line.add(p[i:])
				break
			}
			m.line.add(p[i : i+n])
			i += n
			if n := m.skipPlainCSI(p[i:]); n > 0 {
				i += n - 1
				continue
			}
		}
		if m.step(p[i]); m.at != inCSI && m.at != inString {
			m.sequence = sequence{}
		}
	}
	return len(p), nil
}

// skipPlainCSI is the short way through a whole control sequence that has
// only numbers, as nearly all in art do. It gives its length, or 0 for any other.
func (m *Modes) skipPlainCSI(p []byte) int {
	if len(p) < 2 || p[1] != '[' {
		return 0
	}
	for i, b := range p[2:] {
		if b >= '0' && b <= ';' {
			continue
		}
		if !endsCSI(b) || b == 'g' {
			break
		}
		m.perform(b)
		return i + 3
	}
	return 0
}

// add reads text from its end, since only the last character and what follows it matter.
func (l *line) add(text []byte) {
	var fed, returned bool
	for i := len(text) - 1; i >= 0; i-- {
		b := text[i]
		if b >= ' ' {
			*l = line{used: true, indented: true}
			break
		}
		fed = fed || b == '\n'
		returned = returned || b == '\r'
	}
	l.used = l.used && !fed
	l.indented = l.indented && !returned
}

func (m *Modes) step(b byte) {
	switch {
	case b == esc:
		m.at = afterEscape
	case b == can || b == sub:
		m.at = inText
	case m.at == inCSI:
		m.stepCSI(b)
	case m.at == inString:
		m.stepString(b)
	case b < ' ':
	case b < '0':
		m.at = inIntermediate
	case m.at == inIntermediate:
		m.at = inText
	case b == '[':
		m.at = inCSI
	case opensString(b):
		m.at, m.mark = inString, b
	case b == 'c': // full reset
		*m = Modes{changed: m.changed} // which not every terminal extends to those
	case b == '8': // restore the cursor
		m.at, m.line = inText, line{used: true, indented: true}
	default:
		m.at = inText
	}
}

const beyondAnyMode = 1 << 16

// stepString reads a command's number, and notes a change unless the command is a question.
func (m *Modes) stepString(b byte) {
	switch {
	case b == bel:
		m.at = inText
	case m.count == 0 && b >= '0' && b <= '9':
		m.param = min(m.param*10+int(b-'0'), beyondAnyMode)
	case m.count == 0:
		m.endParam()
	case b == '#' || b > '?':
		m.note("")
	}
}

func (m *Modes) stepCSI(b byte) {
	switch {
	case b >= '0' && b <= '9':
		m.param = min(m.param*10+int(b-'0'), beyondAnyMode)
	case b >= '<' && b <= '?':
		m.mark = b
	case b >= ' ' && b < '0':
		m.intermediate = b
	case b == ';':
		m.endParam()
	case endsCSI(b):
		m.endParam()
		m.at = inText
		m.note(strings.TrimPrefix(string([]byte{m.intermediate, b}), "\x00"))
		m.perform(b)
	}
}

func (m *Modes) endParam() {
	switch m.param {
	case 6:
		m.named |= origin
	case 47, 1047:
		m.named |= altScreen
	case 1049:
		m.named |= altAndSave
	}
	if m.count < len(m.numbers) {
		m.numbers[m.count] = m.param
		m.count++
	}
	m.param = 0
}

func (m *Modes) perform(final byte) {
	if m.mark != '?' {
		switch final {
		case 'A', 'B', 'C', 'E', 'F', 'G', 'H', 'd', 'f':
			m.line = line{used: true, indented: true}
		}
		return
	}
	switch final {
	case 'h':
		if m.named&^m.on&altAndSave != 0 {
			m.saved = m.line
		}
		m.on |= m.named
	case 'l':
		if m.named&m.on&altAndSave != 0 {
			m.line = m.saved
		}
		if m.named&(altScreen|altAndSave) != 0 {
			m.on &^= altScreen | altAndSave
		}
		m.on &^= m.named
	}
}

// Sane gives the bytes that make a terminal usable after the output seen so
// far. The screen is not cleared, and the cursor stays where the door left
// it, but goes on to a fresh line if it was in the middle of one.
func (m *Modes) Sane(cs Charset) []byte {
	out := m.appendUndo([]byte(m.closing(cs)), cs)
	cursor := m.line
	switch {
	case m.on&altAndSave != 0:
		// Sent only when needed: on the main screen it restores a stale cursor.
		out = append(out, "\x1b[?1049l"...)
		cursor = m.saved
	case m.on&altScreen != 0:
		out = append(out, "\x1b[?47l"...)
	}
	if cs == CP437 {
		out = append(out, saneBBS...)
	} else {
		out = append(out, saneModern...)
	}
	if m.on&origin != 0 {
		// Leaving origin mode homes the cursor, and restoring the cursor brings
		// the mode back. Below the last row nothing is written over.
		out = append(out, "\x1b[?6l\x1b[999;1H"...)
		cursor.used = true
	}
	if cursor.used {
		return append(out, "\r\n"...)
	}
	if cursor.indented {
		return append(out, '\r')
	}
	return out
}

// closing ends a half-sent sequence. BBS terminals draw CAN as an arrow, so
// for them the sequence is completed harmlessly instead.
func (m *Modes) closing(cs Charset) string {
	switch {
	case m.at == inText:
		return ""
	case m.at == inString:
		return "\x1b\\"
	case cs == UTF8:
		return "\x18"
	case m.at == inCSI:
		return "m"
	case m.at == inIntermediate:
		return "B"
	}
	return "\\"
}

// Resetting the scroll region homes the cursor, hence the save and restore.
// The restore also brings back colours and charsets, so it comes first.
const (
	saneModern = "\x1b7\x1b[r\x1b[?69l" + // scroll region and side margins
		"\x1b[<99u\x1b[>4m\x1b8" + // kitty's and xterm's keyboard protocols
		"\x1b[0m\x1b[?5l\x1b[?25h\x1b[0 q" + // colours, reverse video, cursor and its shape
		"\x1b[?7h\x1b[4l\x1b(B\x0f" + // wrap, insert, line-drawing charset
		"\x1b[?1l\x1b>" + // application keys and keypad
		"\x1b[?9l\x1b[?1000l\x1b[?1002l\x1b[?1003l\x1b[?1005l\x1b[?1006l\x1b[?1015l" + // mouse
		"\x1b[?1004l\x1b[?2004l\x1b[?2026l" // focus reports, paste brackets, held drawing

	// BBS terminals skip control sequences that they lack, but print the tail of other escapes.
	saneBBS = "\x1b[s\x1b[r\x1b[u\x1b[0m\x1b[?25h\x1b[?7h" +
		"\x1b[?9l\x1b[?1000l\x1b[?1002l\x1b[?1003l\x1b[?1006l\x1b[?2004l"
)
