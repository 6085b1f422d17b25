package jsonfile

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	curlyQuotes  = "“”„‟‘’‚«»"
	curlyMessage = `%c is a curly quote, as word processors type them; write a straight "`
)

var validEscape = regexp.MustCompile(`^\\(["\\/bfnrt]|u[0-9a-fA-F]{4})`)

// scan goes over the text before hujson does, which recurses without a limit,
// stops at the first slip and prints a bad string whole, though it may be a
// secret. It reports the usual slips of hand-written JSON, one a line.
func (d *document) scan() bool {
	depth, empty := 0, true
	for i := 0; i < len(d.text); {
		rest := d.text[i:]
		r, size := utf8.DecodeRune(rest)
		switch {
		case bytes.HasPrefix(rest, []byte("//")):
			i += bytes.IndexByte(rest, '\n')
			continue
		case bytes.HasPrefix(rest, []byte("/*")):
			end := bytes.Index(rest[2:], []byte("*/"))
			if end < 0 {
				d.errorAt(i, "", "this comment never ends; close it with */")
				return false
			}
			i += end + len("/**/")
			continue
		case r == ' ' || r == '\t' || r == '\n':
			i++
			continue
		case r == '"':
			size = d.scanString(i)
		case r == '{' || r == '[':
			if depth++; depth > MaxDepth {
				d.errorAt(i, "", fmt.Sprintf("the file is nested over %d deep; check its brackets", MaxDepth))
				return false
			}
		case r == '}' || r == ']':
			depth = max(0, depth-1)
		default:
			if message := stray(r); message != "" {
				d.errorAt(i, "", message)
				size = bytes.IndexByte(rest, '\n')
			}
		}
		empty = false
		i += size
	}
	if empty {
		d.errorAt(0, "", "the file is empty; write one object, between { and }")
	}
	return d.errors == 0
}

// stray explains a character that has no place outside a string.
func stray(r rune) string {
	switch {
	case strings.ContainsRune(curlyQuotes, r):
		return fmt.Sprintf(curlyMessage, r)
	case r == '\'':
		return `JSON has no single quotes; write "`
	case r == '`':
		return `JSON has no backticks; remove a code fence, or write " around text`
	case r == '#':
		return "# does not start a comment here; write //"
	case unicode.IsSpace(r):
		return fmt.Sprintf("%U is a non-breaking or other special space, as web pages have them; write a plain space", r)
	case !unicode.IsPrint(r):
		return fmt.Sprintf("%U is an invisible character; remove it", r)
	}
	return ""
}

// scanString checks the string that opens at start, and returns its length.
func (d *document) scanString(start int) int {
	bad, message := 0, ""
	for i := start + 1; ; i++ { // the text ends in a newline
		switch c := d.text[i]; {
		case c == '"':
			if message != "" {
				d.errorAt(bad, "", message)
			}
			return i + 1 - start
		case c == '\n':
			d.unclosedString(start, i)
			return i - start
		case c == '\\' && validEscape.Match(d.text[i:min(i+6, len(d.text))]):
			i++
		case message != "":
		case c == '\\':
			bad, message = i, `a backslash starts an escape in JSON, and this is not one; write \\ for a backslash, or / in a path`
		case c < ' ':
			bad, message = i, fmt.Sprintf(`the text holds the control character %U; remove it or write \u%04x`, c, c)
		}
	}
}

func (d *document) unclosedString(start, end int) {
	if i := bytes.LastIndexAny(d.text[start:end], curlyQuotes); i >= 0 {
		r, _ := utf8.DecodeRune(d.text[start+i:])
		d.errorAt(start+i, "", fmt.Sprintf(curlyMessage, r))
		return
	}
	d.errorAt(start, "", `this text is not closed on its line; end it with ", and write \" for a quote or \\ for a backslash within it`)
}

// hujson gives a position only within its message, the column in bytes.
var hujsonError = regexp.MustCompile(`(?s)^hujson: line (\d+), column (\d+): (.*)$`)

// explain records an error of hujson's in a sysop's words.
func (d *document) explain(err error) {
	parts := hujsonError.FindStringSubmatch(err.Error())
	if parts == nil {
		d.errorAt(0, "", err.Error())
		return
	}
	line, _ := strconv.Atoi(parts[1])
	column, _ := strconv.Atoi(parts[2])
	offset := 0
	for range line - 1 {
		offset += bytes.IndexByte(d.text[offset:], '\n') + 1
	}
	offset = min(offset+column-1, len(d.text)-1)

	message := parts[3]
	switch has := func(s string) bool { return strings.Contains(message, s) }; {
	case has("invalid literal"):
		message = "this is not a JSON value; put keys and text in double quotes, and write numbers plainly and true, false and null in lower case"
	case has("unexpected EOF"):
		message = "the file ends too soon; close every { and [, or check that it was saved whole"
	case has("after top-level value"):
		message = "there is more after the end of the object; write one object a file"
	case has("after object value"):
		message = "a comma or } is missing before this; write a comma after each value"
	case has("after array value"):
		message = "a comma or ] is missing before this; write a comma after each item"
	case has("after object name"):
		message = `a colon is missing before this; write "key": value`
	case has("at start of object name"):
		message = `a key should be here; write "key": value, and numbers without commas`
	case has("at start of value"):
		message += "; write a value here, or remove what is extra"
	default:
		message += "; remove it"
	}
	d.errorAt(offset, "", message)
}
