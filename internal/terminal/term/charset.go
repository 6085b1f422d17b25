// Package term holds the pure byte-stream transforms between a door and a
// caller's terminal.
package term

import (
	"slices"
	"strings"
)

// Charset is the encoding that a door or a terminal speaks.
type Charset uint8

// The charsets.
const (
	UTF8  Charset = iota // modern terminals
	CP437                // the IBM PC's set, spoken by BBS terminals and old doors
	// ASCII is for terminals with neither. They are sent CP437 through AppendASCII, so no other transform knows of it.
	ASCII
)

var charsetNames = []string{"utf8", "cp437", "ascii"}

// String gives the name that manifests and profiles use.
func (c Charset) String() string { return charsetNames[c] }

// ParseCharset undoes String.
func ParseCharset(name string) (c Charset, ok bool) {
	i := slices.Index(charsetNames, name)
	return Charset(max(i, 0)), i >= 0
}

// CharsetFor gives the caller's saved choice or, where there is none, a guess from the name of their terminal.
func CharsetFor(saved, termName string) Charset {
	if c, ok := ParseCharset(saved); ok {
		return c
	}
	if IsBBS(termName) {
		return CP437
	}
	return UTF8
}

// EightBit gives the charset of a terminal of this name that is known not to speak UTF-8.
func EightBit(termName string) Charset {
	name := strings.ToLower(termName)
	if name == "dumb" || name == "ascii" || strings.HasPrefix(name, "dec-vt") || strings.HasPrefix(name, "vt") && !strings.HasPrefix(name, "vte") {
		return ASCII
	}
	return CP437
}

var bbsNames = []string{"ansi", "ansi-bbs", "pcansi", "pc-ansi", "qansi", "scoansi", "cp437", "zimodem"}

// IsBBS reports whether a TERM is that of a BBS terminal.
func IsBBS(termName string) bool {
	name := strings.ToLower(termName)
	return IsSyncTERM(name) || slices.Contains(bbsNames, name) || strings.HasPrefix(name, "ansi-256color")
}

// IsSyncTERM reports whether a TERM is that of SyncTERM or of its emulator, CTerm.
func IsSyncTERM(termName string) bool {
	return strings.EqualFold(termName, "syncterm") || strings.EqualFold(termName, "cterm")
}
