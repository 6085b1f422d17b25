// Package smoke runs a door unattended and says what is wrong with it.
package smoke

import (
	"io"
	"os"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"

	"lintel/internal/door"
	"lintel/internal/terminal/term"
)

// LogTail gives the last lines of a run's log as plain text, or none if it has no log.
func LogTail(path string) []string {
	const maxBytes, maxLines = 8 << 10, 15
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	_, _ = f.Seek(-maxBytes, io.SeekEnd) // a shorter log is read from its start
	data, _ := io.ReadAll(io.LimitReader(f, maxBytes))
	lines := plainLines(data)
	// What lies above a DOS screen is DOSBox's own chatter.
	if i := slices.Index(lines, door.DOSScreenHeading); i >= 0 {
		return lines[i:]
	}
	return lines[max(0, len(lines)-maxLines):]
}

// plainLines gives the lines that have text, free of all that a terminal would act on.
func plainLines(data []byte) []string {
	if likelyEncoding(data) == cp437 {
		data = term.AppendDecoded(nil, data)
	}
	text := cursorMove.ReplaceAllString(strings.ToValidUTF8(string(data), string(utf8.RuneError)), "\n")
	lines := []string{}
	for line := range strings.Lines(ansi.Strip(text)) {
		line = strings.TrimRight(strings.Map(func(r rune) rune {
			if unicode.IsGraphic(r) {
				return r
			}
			return ' '
		}, line), " ")
		if line != "" {
			lines = append(lines, line)
		}
	}
	return lines
}
