// Package smoke plays a door as a test caller would, and says what is wrong with it.
package smoke

import (
	"io"
	"os"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"

	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/terminal/term"
)

// LogTail gives the last lines of the log of m's run as plain text, or none if it has no log.
func LogTail(path string, m *manifest.Manifest) []string {
	const maxBytes = 8 << 10
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	_, _ = f.Seek(-maxBytes, io.SeekEnd) // a shorter log is read from its start
	data, _ := io.ReadAll(io.LimitReader(f, maxBytes))
	return logTail(data, m)
}

func logTail(data []byte, m *manifest.Manifest) []string {
	const maxLines = 15
	lines := plainLines(data)
	screen := slices.Index(lines, door.DOSScreenHeading)
	switch {
	case screen < 0:
		return lines[max(0, len(lines)-maxLines):]
	case door.RunsOn(m, manifest.EngineDOSBox):
		return lines[screen:] // what lies above is DOSBox's own chatter
	}
	return lines[max(0, screen-maxLines):]
}

// plainLines gives the lines that have text, free of all that a terminal would act on.
func plainLines(data []byte) []string {
	if likelyEncoding(data) == cp437 {
		data = term.AppendDecoded(nil, data)
	}
	text := cursorMove().ReplaceAllString(strings.ToValidUTF8(string(data), string(utf8.RuneError)), "\n")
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
