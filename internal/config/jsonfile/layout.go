package jsonfile

import (
	"bytes"
	"regexp"

	"github.com/tailscale/hujson"
)

// restOfLine matches the spaces and comments up to a line's end, and then that end.
var restOfLine = regexp.MustCompile(`^(?:[ \t]|/\*(?:[^*]|\*+[^*/])*\*+/|//[^\r\n]*)*(\r\n|\r|\n)`)

// addition puts a member at the end of an object, laid out as the last one is.
func (d *Draft) addition(object hujson.Value, key string, value Literal) []patch {
	members := membersOf(object)
	if len(members) == 0 {
		return []patch{insert(object.StartOffset+1, string(Text(key)+": "+value))}
	}
	last := members[len(members)-1]
	space := " "
	if len(last.Value.BeforeExtra) == 0 {
		space = ""
	}
	member, end := string(Text(key))+":"+space+string(value), last.Value.EndOffset
	lineStart, first := d.startsLine(last.Name.StartOffset)
	if !first {
		return []patch{insert(end, ","+space+member)}
	}
	newline := string(d.text[lineStart-1 : lineStart])
	if bytes.HasSuffix(d.text[:lineStart], []byte("\r\n")) {
		newline = "\r\n"
	}
	member = newline + string(d.text[lineStart:last.Name.StartOffset]) + member
	if comma, ok := d.commaAfter(last); ok {
		return []patch{insert(d.pastComments(comma+1), member+",")}
	}
	return []patch{insert(end, ","), insert(d.pastComments(end), member)}
}

// removal takes out a member and one comma, and its line if nothing else is on it.
func (d *Draft) removal(object hujson.Value, i int) (patches []patch) {
	members := membersOf(object)
	m := members[i]
	from, to, kept := m.Name.StartOffset, m.Value.EndOffset, ""
	comma, hasComma := d.commaAfter(m)
	if hasComma {
		kept, to = string(bytes.TrimLeft(d.text[to:comma], " \t")), comma+1
	} else if i > 0 {
		before, _ := d.commaAfter(members[i-1])
		patches = append(patches, patch{before, before + 1, ""})
	}
	after := bytes.TrimLeft(d.text[to:], " \t")
	next := len(d.text) - len(after)
	lineStart, first := d.startsLine(from)
	switch {
	case first && kept == "" && bytes.HasPrefix(after, []byte("\r\n")):
		from, to = lineStart, next+2
	case first && kept == "" && (after[0] == '\r' || after[0] == '\n'):
		from, to = lineStart, next+1
	case first && (hasComma || after[0] == '/'), !first && i == 0:
		to = next
	case first && i > 0: // the closing brace goes up to the line before, unless that ends in a comment
		if len(bytes.TrimSpace(m.Name.BeforeExtra)) == 0 {
			from -= len(m.Name.BeforeExtra)
		}
	case !first:
		from = len(bytes.TrimRight(d.text[:from], " \t"))
	}
	return append(patches, patch{from, to, kept})
}

func insert(at int, text string) patch { return patch{at, at, text} }

// startsLine reports whether only indentation comes before offset on its line, and where that begins.
func (d *Draft) startsLine(offset int) (lineStart int, ok bool) {
	before := bytes.TrimRight(d.text[:offset], " \t")
	return len(before), bytes.HasSuffix(before, []byte("\n")) || bytes.HasSuffix(before, []byte("\r"))
}

func (d *Draft) commaAfter(m hujson.ObjectMember) (offset int, ok bool) {
	offset = m.Value.EndOffset + len(m.Value.AfterExtra)
	return offset, d.text[offset] == ','
}

// pastComments gives the end of the line if only comments lie between offset and it, and else offset.
func (d *Draft) pastComments(offset int) int {
	if match := restOfLine.FindSubmatchIndex(d.text[offset:]); match != nil {
		return offset + match[2]
	}
	return offset
}
