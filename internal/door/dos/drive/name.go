package drive

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const (
	baseLength      = 8
	extensionLength = 3
)

// Upper puts CP437 text in upper case. A letter whose capital CP437 lacks stays as it is.
func Upper(text string) string {
	upper := []byte(text)
	for i, c := range upper {
		if 'a' <= c && c <= 'z' {
			upper[i] = c - 'a' + 'A'
		} else if 0x80 <= c && c <= 0xA5 { // the accented letters; DOS takes the Greek ones for symbols
			if capital, ok := charmap.CodePage437.EncodeRune(unicode.ToUpper(charmap.CodePage437.DecodeByte(c))); ok {
				upper[i] = capital
			}
		}
	}
	return string(upper)
}

func legal(c byte) bool { return c > ' ' && strings.IndexByte(`"*+,./:;<=>?[\]|`, c) < 0 }

func allLegal(text string) bool {
	for i := range len(text) {
		if !legal(text[i]) {
			return false
		}
	}
	return true
}

// isShort reports whether DOS can spell name as it stands.
func isShort(name string) bool {
	base, extension, dotted := strings.Cut(name, ".")
	return base != "" && len(base) <= baseLength && len(extension) <= extensionLength &&
		dotted == (extension != "") && allLegal(base) && allLegal(extension)
}

// cutName cuts one part of a path to 8.3, and reports whether it is a name or a pattern.
func cutName(part string) (string, bool) {
	base, extension, _ := strings.Cut(part, ".")
	ok := base != "" && allLegal(strings.ReplaceAll(strings.ReplaceAll(base+extension, "*", ""), "?", ""))
	return joinName(cutField(base, baseLength), cutField(extension, extensionLength)), ok
}

func cutField(field string, length int) string {
	if before, _, starred := strings.Cut(field, "*"); starred {
		field = before + strings.Repeat("?", length)
	}
	return field[:min(len(field), length)]
}

func joinName(base, extension string) string {
	if extension == "" {
		return base
	}
	return base + "." + extension
}

// matches compares as DOS does, where a ? also matches the padding after a short field.
func matches(pattern, name string) bool {
	wantBase, wantExtension, _ := strings.Cut(pattern, ".")
	base, extension, _ := strings.Cut(name, ".")
	if base == "" { // . and ..
		base, extension = name, ""
	}
	return fieldMatches(cutField(wantBase, baseLength), base) &&
		fieldMatches(cutField(wantExtension, extensionLength), extension)
}

func fieldMatches(pattern, field string) bool {
	for i := range len(pattern) {
		if pattern[i] != '?' && (i >= len(field) || pattern[i] != field[i]) {
			return false
		}
	}
	return len(field) <= len(pattern)
}

// toHost spells a DOS name in UTF-8.
func toHost(name string) string {
	host := make([]byte, 0, len(name))
	for i := range len(name) {
		host = utf8.AppendRune(host, charmap.CodePage437.DecodeByte(name[i]))
	}
	return string(host)
}

// toDOS spells a host's name in upper-case CP437, at any length. A name that is not UTF-8 is CP437 already.
// A character that CP437 lacks becomes a ?, which no name may have.
func toDOS(host string) string {
	if !utf8.ValidString(host) {
		return Upper(host)
	}
	name := make([]byte, 0, len(host))
	for _, r := range host {
		c, ok := charmap.CodePage437.EncodeRune(r)
		if !ok {
			c = '?'
		}
		name = append(name, c)
	}
	return Upper(string(name))
}

// aliasStem gives what an alias keeps of a long name: its start and its last extension.
func aliasStem(long string) (base, extension string) {
	long = strings.TrimLeft(strings.ReplaceAll(long, " ", ""), ".")
	base, _, dotted := strings.Cut(long, ".")
	if dotted {
		extension = long[strings.LastIndexByte(long, '.')+1:]
	}
	return legalStart(base, baseLength-len("~1")), legalStart(extension, extensionLength)
}

func legalStart(field string, length int) string {
	start := []byte(field[:min(len(field), length)])
	for i, c := range start {
		if !legal(c) {
			start[i] = '_'
		}
	}
	return string(start)
}
