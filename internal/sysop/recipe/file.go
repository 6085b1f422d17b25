package recipe

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"lintel/internal/terminal/term"
)

// File is a text file that a recipe writes. With {node} in its name there is one for each node.
type File struct {
	Name  string
	Lines []string
	// Keywords means that a line's first word names a setting. A file that is there
	// keeps each line whose keyword is in neither Lines nor Remove.
	Keywords bool
	Remove   []string
	Title    string // the first line of a new file
}

// Names are the board's and its sysop's.
type Names struct{ Board, Sysop string }

// fill replaces the tokens in a recipe's text.
func (n Names) fill(text string, node int) string {
	sysop, now := plain(n.Sysop), time.Now()
	first, last, _ := strings.Cut(sysop, " ")
	return strings.NewReplacer("{node}", strconv.Itoa(node), "{board}", plain(n.Board), "{sysop}", sysop,
		"{sysop_first}", first, "{sysop_last}", cmp.Or(last, "Sysop"),
		"{year}", now.Format("2006"), "{month}", now.Format("01"), "{day}", now.Format("02")).Replace(text)
}

// plain makes a name one line of characters that CP437 has, short enough for a DOS game's fields.
func plain(name string) string {
	const longest = 30
	runes := []rune(strings.Map(func(r rune) rune {
		if _, ok := charmap.CodePage437.EncodeRune(r); ok && !unicode.IsControl(r) {
			return r
		} else if b, ok := term.BaseLetter(r); ok {
			return rune(b)
		}
		return '?'
	}, norm.NFC.String(strings.Join(strings.Fields(name), " "))))
	return string(runes[:min(len(runes), longest)])
}

func cp437(text string) string {
	var out []byte
	for _, r := range text {
		b, ok := charmap.CodePage437.EncodeRune(r)
		if !ok {
			b = '?'
		}
		out = append(out, b)
	}
	return string(out)
}

func keyword(line string) string {
	word, _, _ := strings.Cut(strings.ReplaceAll(strings.TrimSpace(line), "\t", " "), " ")
	return strings.ToUpper(word)
}

// render gives the file for a node, where old is what it holds now.
func (f File) render(old []byte, names Names, node int) []byte {
	var lines []string
	for _, line := range f.Lines {
		lines = append(lines, cp437(names.fill(line, node)))
	}
	if text, _, _ := strings.Cut(string(old), "\x1a"); f.Keywords && text != "" { // DOS reads no further than Ctrl-Z
		lines = f.merge(text, lines)
	} else if f.Title != "" {
		lines = slices.Insert(lines, 0, cp437(names.fill(f.Title, node)))
	}
	return []byte(strings.Join(lines, "\r\n") + "\r\n")
}

// merge puts each of ours in the place of the old line with its keyword, or else at the end.
// Lines keep their places since some games take the first few by position.
func (f File) merge(old string, ours []string) (lines []string) {
	for line := range strings.Lines(old) {
		same := func(other string) bool { return keyword(other) == keyword(line) }
		if i := slices.IndexFunc(ours, same); i >= 0 {
			lines = append(lines, ours[i])
		} else if !slices.ContainsFunc(f.Remove, same) {
			lines = append(lines, strings.TrimRight(line, "\r\n"))
		}
	}
	for _, line := range ours {
		if !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	return lines
}
