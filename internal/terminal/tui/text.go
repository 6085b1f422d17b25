package tui

import (
	"strings"
	"unicode"

	"github.com/charmbracelet/x/ansi"
	"golang.org/x/text/unicode/norm"
)

func runeWidth(r rune) int {
	switch {
	case r >= ' ' && r <= '~', r >= '─' && r <= '▟':
		return 1
	case !unicode.IsGraphic(r), unicode.IsMark(r):
		return 0
	}
	return min(ansi.StringWidth(string(r)), 2)
}

// Clean gives text as a canvas shows it: accents composed, tabs and line ends
// as spaces, and nothing that takes no room or that a terminal would act on.
func Clean(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t' || r == '\n':
			return ' '
		case runeWidth(r) == 0:
			return -1
		}
		return r
	}, norm.NFC.String(text))
}

// Width is the number of columns that text takes on a canvas.
func Width(text string) int {
	w := 0
	for _, r := range Clean(text) {
		w += runeWidth(r)
	}
	return w
}

// Truncate cuts text to at most w columns, ending it with dots where there is room for them.
func Truncate(text string, w int) string {
	text = Clean(text)
	if Width(text) <= w {
		return text
	}
	tail := ""
	if w > 5 {
		tail = "..."
	}
	// Counted as the canvas does, by rune: x/ansi counts a flag or a toned emoji as one cluster.
	w -= len(tail)
	for i, r := range text {
		if w -= runeWidth(r); w < 0 {
			return text[:i] + tail
		}
	}
	return text
}

// Wrap breaks text into lines of at most w columns. Its own line ends are kept.
func Wrap(text string, w int) []string {
	if w <= 0 || text == "" {
		return nil
	}
	var lines []string
	for paragraph := range strings.SplitSeq(text, "\n") {
		lines = append(lines, strings.Split(ansi.Wrap(Clean(paragraph), w, ""), "\n")...)
	}
	return lines
}
