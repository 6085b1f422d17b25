package adopt

import (
	"bytes"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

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
