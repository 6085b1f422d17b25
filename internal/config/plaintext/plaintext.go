// Package plaintext checks that a line of text is safe to show on a terminal.
package plaintext

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Check accepts one line of at most limit characters with nothing in it
// that a terminal would act on. what names the text in the error.
func Check(what, s string, limit int) error {
	if !utf8.ValidString(s) || strings.ContainsFunc(s, func(r rune) bool { return !IsText(r) }) {
		return fmt.Errorf("the %s must be plain text, with no control characters", what)
	}
	if utf8.RuneCountInString(s) > limit {
		return fmt.Errorf("the %s has more than %d characters", what, limit)
	}
	return nil
}

// IsText reports whether r may stand in plain text. It takes in the unseen
// characters that spell an emoji or a word: the two joiners, and
// the tags of a flag such as Scotland's.
func IsText(r rune) bool {
	return unicode.IsGraphic(r) || unicode.Is(unicode.Join_Control, r) || r >= '\U000E0020' && r <= '\U000E007F'
}
