package adopt

import (
	"bytes"
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"lintel/internal/sysop/lazy"

	"golang.org/x/text/encoding/charmap"
)

var (
	// Colour codes: ANSI's, PCBoard's and Renegade's.
	colour = lazy.Regexp(`\x1b\[[0-9;?]*[A-Za-z]|@X[0-9A-Fa-f]{2}|\|[0-2]\d`)
	rule   = lazy.Regexp(`[-=*~_#+|<>:/\\]{2,}|[|*]`)
	// A title ends where its version or a tag line starts.
	titleEnd = lazy.Regexp(`(?i)\s+(v(er|ersion)?\.? ?\d+(\.\w+)*|\d+\.\d+\w*)\b|\s+-\s+|!\s+|\s+by\s`)
	// asides are what a release says of itself: dates, disk numbers, platforms and marks.
	asides    = lazy.Regexp(`\s*(\[[^\]]*\]|\([^)]*\)|\bTM\b|(?i:\b(full|new|first|public) release\b|\b(un)?registered( version)?\b|\bshareware\b))`)
	spacedOut = lazy.Regexp(`\b(\pL ){2,}\pL\b`)
	numeral   = lazy.Regexp(`^([IVX]+|BBS|MUD|RPG|.*\d.*)$`)
	credit    = lazy.Regexp(`(?i)^by [^.!]*[.!]\s*`)
)

// describe gives the name and description in the game's own files, or "".
func (g *Game) describe() (name, description string) {
	for _, wanted := range []string{"FILE_ID.DIZ", "DESC.SDI", "README.md"} {
		i := slices.IndexFunc(g.files, func(f string) bool { return strings.EqualFold(f, wanted) })
		if i < 0 {
			continue
		}
		data := readStart(filepath.Join(g.dir, g.files[i]), 8192)
		if wanted == "README.md" {
			data = readmeStart(data)
		}
		if name, description = readDIZ(data); name != "" || description != "" {
			break
		}
	}
	return name, description
}

var (
	heading  = lazy.Regexp(`(?m)^# +(.+)\r?\n(?:\s*(?:[\[!<].*)?\r?\n)*((?:\pL.*\n?(?:[^\s#].*\n?)*)?)`)
	markdown = lazy.Regexp(`\[([^\]]*)\]\([^)]*\)`)
)

// readmeStart gives a README's heading and first paragraph, as a FILE_ID.DIZ would have them.
func readmeStart(data []byte) []byte {
	found := heading().FindSubmatch(data)
	if found == nil {
		return nil
	}
	return bytes.ReplaceAll(markdown().ReplaceAll(slices.Concat(found[1], []byte("\n"), found[2]), []byte("$1")), []byte("`"), nil)
}

// readDIZ gives the name and description in a FILE_ID.DIZ, without its art. One that starts with prose has no name.
func readDIZ(data []byte) (name, description string) {
	const longestName, mostWords, longestDescription = 40, 6, 200
	lines := dizLines(data)
	if len(lines) == 0 {
		return "", ""
	}
	name, rest := asides().ReplaceAllString(lines[0], ""), ""
	if at := titleEnd().FindStringIndex(name); at != nil && at[0] > 0 {
		name, rest = name[:at[0]], strings.TrimLeft(name[at[1]:], " -:,.!")
	}
	if name = strings.Trim(name, " -:,!"); len(strings.Fields(name)) > mostWords || utf8.RuneCountInString(name) > longestName {
		name = ""
	} else if lines = lines[1:]; strings.Contains(rest, " ") {
		lines = slices.Insert(lines, 0, rest)
	}
	description = credit().ReplaceAllString(plain(strings.Join(lines, " ")), "")
	return unshouted(name), shorten(description, longestDescription)
}

func dizLines(data []byte) (lines []string) {
	data, _, _ = bytes.Cut(data, []byte{0x1a}) // a SAUCE record may follow
	if !utf8.Valid(data) {
		data, _ = charmap.CodePage437.NewDecoder().Bytes(data) // every byte has a meaning
	}
	for _, line := range strings.FieldsFunc(colour().ReplaceAllString(string(data), ""), func(r rune) bool { return r == '\n' || r == '\r' }) {
		line = spacedOut().ReplaceAllStringFunc(line, func(word string) string { return strings.ReplaceAll(word, " ", "") })
		line = strings.Trim(plain(rule().ReplaceAllString(plain(line), " ")), " =~_#+<>")
		if inner, framed := strings.CutPrefix(line, "["); framed && strings.Index(inner, "]") == len(inner)-1 {
			line = strings.TrimSpace(strings.TrimSuffix(inner, "]"))
		}
		if line = strings.TrimLeft(line, "- "); !worded().MatchString(asides().ReplaceAllString(line, "")) {
			continue
		}
		// A word may be broken at the end of a line.
		if last := len(lines) - 1; last > 0 && brokenWord().MatchString(lines[last]) {
			lines[last] = strings.TrimSuffix(lines[last], "-") + line
		} else {
			lines = append(lines, strings.TrimSuffix(line, " -"))
		}
	}
	return lines
}

var (
	worded     = lazy.Regexp(`\pL{2}`)
	brokenWord = lazy.Regexp(`\pL-$`)
)

// unshouted makes "Dragon Quest II" of "DRAGON QUEST II", and leaves a lone abbreviation as it is.
func unshouted(name string) string {
	const longestAbbreviation = 4
	if name != strings.ToUpper(name) || len(name) <= longestAbbreviation {
		return name
	}
	words := strings.Fields(name)
	for i, word := range words {
		if !numeral().MatchString(word) {
			first, size := utf8.DecodeRuneInString(word)
			words[i] = string(first) + strings.ToLower(word[size:])
		}
	}
	return strings.Join(words, " ")
}

var (
	extension = lazy.Regexp(`(?i)(\.tar)?\.([a-z][a-z0-9]{0,2}|7z|tbz2|zblorb)$`)
	// releaseNoise is a version or a platform, and all that follows it.
	releaseNoise = lazy.Regexp(`(?i)[-_. ](v?\d+[._]\d.*|v\d+|(linux|darwin|dos|amd64|x86|x64|i386|arm64|master|main)([-_.].*|\d*))$`)
	// An eight-letter DOS name ends in its version, but "tw2002" and "lord2" do not.
	dosVersion = lazy.Regexp(`(?i)^([a-z]{3,}?)v?(\d{2,3})[a-z]?$`)
)

// labelOf gives the name of a file or folder without its extension, version and platform.
func labelOf(path string) string {
	base := filepath.Base(path)
	label := releaseNoise().ReplaceAllString(extension().ReplaceAllString(base, ""), "")
	return cmp.Or(dosVersion().ReplaceAllString(label, "$1"), base)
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

var notSlug = lazy.Regexp(`[^a-z0-9]+`)

func slugOf(name string) string {
	return strings.Trim(notSlug().ReplaceAllString(strings.ReplaceAll(strings.ToLower(name), "'", ""), "-"), "-")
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
