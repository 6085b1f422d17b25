package adopt

import (
	"bytes"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"lintel/internal/config/manifest"
)

// mostRead is how much of one file is searched for clues.
const mostRead = 4 << 20

var (
	dropfileName = regexp.MustCompile(`(?i)door32\.sys|door\.sys|dorinfo|chain\.txt`)
	docName      = regexp.MustCompile(`(?i)\.(doc|txt|md|diz|nfo|1st|me|cfg|ini|bat)$|readme`)
	artName      = regexp.MustCompile(`(?i)\.(ans|asc)$`)
)

// likelyDropfile gives the format named in the first text that names any. A door
// that reads several gets the one that tells it most, but DOOR32.SYS last: on
// stdio it puts many doors in local mode.
func likelyDropfile(texts ...[]byte) manifest.Format {
	order := []manifest.Format{manifest.DoorSys, manifest.DorinfoDef, manifest.ChainTxt, manifest.Door32Sys}
	for _, text := range texts {
		var named []manifest.Format
		for _, name := range dropfileName.FindAll(text, -1) {
			named = append(named, formatNamed(string(name)))
		}
		for _, format := range order {
			if slices.Contains(named, format) {
				return format
			}
		}
	}
	return ""
}

func formatNamed(name string) manifest.Format {
	if format, err := manifest.ParseFormat(name); err == nil {
		return format
	}
	return manifest.DorinfoDef // which is matched without its number
}

// drawsWith counts lines and bars drawn in each encoding.
func drawsWith(data []byte) (cp437, unicode int) {
	for _, r := range "─═█▄▀░▒▓" {
		b, _ := charmap.CodePage437.EncodeRune(r)
		cp437 += bytes.Count(data, bytes.Repeat([]byte{b}, 6))
		unicode += bytes.Count(data, bytes.Repeat([]byte(string(r)), 6))
	}
	return cp437, unicode
}

func likelyEncoding(kind Kind, hasDropfile bool, program, art []byte) manifest.Encoding {
	if kind == Native && !hasDropfile {
		program = nil // machine code has runs of any byte
	}
	cp437, unicode := drawsWith(slices.Concat(program, art))
	if cp437 > unicode || cp437 == unicode && (kind.IsDOS() || kind == Native && hasDropfile) {
		return manifest.CP437
	}
	return manifest.UTF8
}

var (
	usageWord  = regexp.MustCompile(`\[[^\]]*\]|(<[^>]*>|\S)+`)
	switchPart = regexp.MustCompile(`^[-/][A-Za-z][:=]?`)
	nodeWord   = regexp.MustCompile(`(?i)^(<?node([-_ ]?(#|no|num|number))?>?|#|%1|%n)$`)
	folderWord = regexp.MustCompile(`(?i)path|dir|folder`)
	saveWord   = regexp.MustCompile(`(?i)save|data`)
)

// likelyArgs finds a line that shows how the program is run, and turns its words into tokens.
// A line with a word that it cannot place is taken for prose.
func likelyArgs(program string, format manifest.Format, texts ...[]byte) []string {
	usage, err := regexp.Compile(`(?i)\b` + regexp.QuoteMeta(stem(program)) + `(?:\.\w{2,3})? +([ -~]+)`)
	if err != nil {
		return nil
	}
	for _, text := range texts {
		for at := usage.FindSubmatchIndex(text); at != nil; at = usage.FindSubmatchIndex(text) {
			if args := usageArgs(string(text[at[2]:at[3]]), format); len(args) > 0 {
				return args
			}
			text = text[at[2]:]
		}
	}
	return nil
}

func usageArgs(line string, format manifest.Format) (args []string) {
	for _, word := range usageWord.FindAllString(strings.TrimRight(line, "$ "), -1) {
		if strings.HasPrefix(word, "[") {
			continue
		}
		prefix := switchPart.FindString(word)
		rest := word[len(prefix):]
		placeholder := strings.HasPrefix(rest, "<") || rest == strings.ToUpper(rest)
		switch {
		case prefix != "" && rest == "":
			args = append(args, prefix)
		case nodeWord.MatchString(rest):
			args = append(args, prefix+"{node}")
		case dropfileName.MatchString(rest):
			args = append(args, prefix+"{dropfile:"+string(format)+"}")
		case placeholder && folderWord.MatchString(rest) && saveWord.MatchString(rest):
			args = append(args, prefix+"{data_dir}")
		case placeholder && folderWord.MatchString(rest):
			args = append(args, prefix+"{dropfile_dir}")
		case placeholder && strings.Contains(strings.ToLower(rest), "drop"):
			args = append(args, prefix+"{dropfile:"+string(format)+"}")
		default:
			return nil
		}
	}
	if !strings.Contains(strings.Join(args, ""), "{") {
		return nil // switches alone, such as /L for local play
	}
	return args
}

// gather joins the game's files whose names match.
func (g *Game) gather(pattern *regexp.Regexp) (text []byte) {
	for _, name := range g.files {
		if pattern.MatchString(name) {
			text = append(append(text, readStart(filepath.Join(g.dir, name), int64(mostRead-len(text)))...), '\n')
		}
	}
	return text
}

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
