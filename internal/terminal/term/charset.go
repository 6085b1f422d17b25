// Package term holds the pure byte-stream transforms between a door and a
// caller's terminal.
package term

import "strings"

// Charset is the encoding that a door or a terminal speaks.
type Charset uint8

// The charsets.
const (
	UTF8  Charset = iota // modern terminals
	CP437                // the IBM PC's set, spoken by BBS terminals and old doors
)

// String gives the name that manifests and profiles use.
func (c Charset) String() string {
	if c == CP437 {
		return "cp437"
	}
	return "utf8"
}

// CharsetFor gives the caller's saved choice ("utf8" or "cp437") or, where
// there is none, a guess from the name of their terminal.
func CharsetFor(saved, termName string) Charset {
	switch saved {
	case UTF8.String():
		return UTF8
	case CP437.String():
		return CP437
	}
	if IsBBS(termName) {
		return CP437
	}
	return UTF8
}

// IsBBS reports whether a TERM is that of a BBS terminal.
func IsBBS(termName string) bool {
	name := strings.ToLower(termName)
	return IsSyncTERM(name) || name == "ansi-bbs" || name == "pcansi" || name == "ansi" || strings.HasPrefix(name, "ansi-256color")
}

// IsSyncTERM reports whether a TERM is that of SyncTERM or of its emulator, CTerm.
func IsSyncTERM(termName string) bool {
	return strings.EqualFold(termName, "syncterm") || strings.EqualFold(termName, "cterm")
}
