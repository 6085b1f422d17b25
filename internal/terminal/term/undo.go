package term

import (
	"fmt"
	"slices"
	"strings"
)

// A setting is something that a door can change and that is put back only if
// it did: other terminals misread the sequence, or the caller may have set it too.
type setting struct {
	mark   byte   // what follows ESC [ in the sequence, or 0
	number int    // its mode, or 0 for any
	final  string // its intermediate and final bytes
	undo   string
	bbs    bool // only BBS terminals have it
}

func bbsMode(mark byte, number int, away, back string) setting {
	return setting{mark, number, away, fmt.Sprintf("\x1b[%c%d%s", mark, number, back), true}
}

// Side margins are undone first, since ESC [ s sets them for as long as they are on.
var settings = []setting{
	bbsMode('?', 69, "h", "l"),
	bbsMode('=', 255, "h", "l"),                          // DoorWay's keys
	bbsMode('=', 1, "h", "l"), bbsMode('=', 2, "h", "l"), // key reports, and no keys but those
	bbsMode('=', 4, "h", "l"),                              // late wrapping
	bbsMode('?', 31, "h", "l"), bbsMode('?', 34, "h", "l"), // second fonts
	bbsMode('?', 32, "h", "l"), bbsMode('?', 33, "h", "l"), bbsMode('?', 35, "h", "l"), // brightness and blinking
	bbsMode('?', 80, "l", "h"),                           // scrolling under images
	bbsMode('?', 67, "l", "h"),                           // the Backspace key's byte
	{final: " D", undo: "\x1b[0;0 D", bbs: true},         // the font
	{final: " q", undo: "\x1b[0 q", bbs: true},           // the cursor's shape
	{final: "*r", undo: "\x1b[0;0*r", bbs: true},         // a modem speed to imitate
	{mark: '=', final: "M", undo: "\x1b[=1M", bbs: true}, // which sequences start a tune
	{final: "g", undo: tabStops},
	{mark: ']', number: 4, undo: "\x1b]104\x1b\\"},  // the palette
	{mark: ']', number: 10, undo: "\x1b]110\x1b\\"}, // the default colours, and the cursor's
	{mark: ']', number: 11, undo: "\x1b]111\x1b\\"},
	{mark: ']', number: 12, undo: "\x1b]112\x1b\\"},
}

// tabStops sets one in every eighth column of 132.
var tabStops = "\x1b7\x1b[3g\r" + strings.Repeat("\x1b[8C\x1bH", 16) + "\x1b8"

// note records the settings that the sequence which has just ended changed.
func (m *Modes) note(final string) {
	for i, s := range settings {
		if s.mark == m.mark && s.final == final && (s.number == 0 || slices.Contains(m.numbers[:m.count], s.number)) {
			m.changed |= 1 << i
		}
	}
}

func (m *Modes) appendUndo(out []byte, cs Charset) []byte {
	for i, s := range settings {
		if m.changed&(1<<i) != 0 && (cs == CP437 || !s.bbs) {
			out = append(out, s.undo...)
		}
	}
	return out
}
