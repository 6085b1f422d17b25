package adopt

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

var (
	// Colour codes: ANSI's, PCBoard's and Renegade's.
	colour = regexp.MustCompile(`\x1b\[[0-9;?]*[A-Za-z]|@X[0-9A-Fa-f]{2}|\|[0-2]\d`)
	rule   = regexp.MustCompile(`[-=*~_#+|<>:/\\]{2,}|\|`)
	// A title ends where its version or a tag line starts.
	titleEnd = regexp.MustCompile(`(?i)\s+(v(er|ersion)?\.? ?\d+(\.\w+)*|\d+\.\d+\w*)\b|\s+-\s+|[!:]\s+`)
)

// readDIZ gives the name and description in a FILE_ID.DIZ, without its art.
func readDIZ(data []byte) (name, description string) {
	const longestName, longestDescription = 40, 200
	data, _, _ = bytes.Cut(data, []byte{0x1a}) // a SAUCE record may follow
	if !utf8.Valid(data) {
		data, _ = charmap.CodePage437.NewDecoder().Bytes(data) // every byte has a meaning
	}
	var lines []string
	for _, line := range strings.FieldsFunc(colour.ReplaceAllString(string(data), ""), func(r rune) bool { return r == '\n' || r == '\r' }) {
		line = strings.Trim(plain(rule.ReplaceAllString(plain(line), " ")), " -=*~_#+<>[]")
		if strings.ContainsFunc(line, unicode.IsLetter) {
			lines = append(lines, line)
		}
	}
	if len(lines) == 0 {
		return "", ""
	}
	name, lines = lines[0], lines[1:]
	if at := titleEnd.FindStringIndex(name); at != nil && at[0] > 0 {
		if rest := strings.TrimLeft(name[at[1]:], " -:,.!"); rest != "" {
			lines = slices.Insert(lines, 0, rest)
		}
		name = name[:at[0]]
	}
	return shorten(name, longestName), shorten(strings.Join(lines, " "), longestDescription)
}

// plain keeps letters and punctuation, on one line with single spaces.
func plain(s string) string {
	return strings.Join(strings.FieldsFunc(s, func(r rune) bool {
		return (r <= ' ' || r > '~') && !unicode.IsLetter(r) && !strings.ContainsRune("‘’“”–—£¡¿", r)
	}), " ")
}

// shorten cuts at the end of a sentence if it can, and else of a word.
func shorten(s string, most int) string {
	if utf8.RuneCountInString(s) <= most {
		return s
	}
	s = string([]rune(s)[:most])
	if end := max(strings.LastIndex(s, ". "), strings.LastIndex(s, "! ")); end > len(s)/3 {
		return s[:end+1]
	}
	if end := strings.LastIndex(s, " "); end > 0 {
		return s[:end]
	}
	return s
}

var notSlug = regexp.MustCompile(`[^a-z0-9]+`)

func slugOf(name string) string {
	return strings.Trim(notSlug.ReplaceAllString(strings.ReplaceAll(strings.ToLower(name), "'", ""), "-"), "-")
}

// titleOf makes "Space Trader" of "space_trader".
func titleOf(label string) string {
	words := strings.FieldsFunc(strings.ToLower(plain(label)), func(r rune) bool { return strings.ContainsRune(" _-", r) })
	for i, word := range words {
		first, size := utf8.DecodeRuneInString(word)
		words[i] = string(unicode.ToUpper(first)) + word[size:]
	}
	return strings.Join(words, " ")
}
