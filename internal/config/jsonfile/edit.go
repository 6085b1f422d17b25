package jsonfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tailscale/hujson"
	"golang.org/x/text/encoding"
)

// Draft is a file that is being edited. All that an edit does not name stays
// as it was: comments, layout, line ends and encoding. A path is a key of the
// top object, and then the keys of any objects within.
type Draft struct {
	wide encoding.Encoding // nil for UTF-8
	text []byte
	root hujson.Value // its offsets are those of text
}

// NewDraft begins to edit a file's bytes, which must hold one object.
func NewDraft(name string, data []byte) (*Draft, error) {
	if top, problems := Parse(name, data); top == nil {
		return nil, errors.New(problems.String())
	}
	d := &Draft{text: data}
	if _, d.wide = wideEncoding(data); d.wide != nil {
		d.text, _ = d.wide.NewDecoder().Bytes(data) // Parse has decoded it once
	}
	return d, d.splice()
}

// Bytes gives the file as it now is.
func (d *Draft) Bytes() ([]byte, error) {
	if d.wide != nil {
		return d.wide.NewEncoder().Bytes(d.text)
	}
	return d.text, nil
}

// Has reports whether the file has a value, even null, at path.
func (d *Draft) Has(path []string) bool {
	_, _, rest := d.find(path)
	return len(rest) == 0
}

// Set puts a value at path, and makes the objects on the way that are missing.
func (d *Draft) Set(path []string, value Literal) error {
	object, i, rest := d.find(path)
	if i < 0 {
		return d.splice(d.addition(object, rest[0], nested(rest[1:], value))...)
	}
	old := membersOf(object)[i].Value
	return d.splice(patch{old.StartOffset, old.EndOffset, string(nested(rest, value))})
}

// Remove takes out the key at path and its value, if they are there. Comments beside them stay.
func (d *Draft) Remove(path []string) error {
	object, i, rest := d.find(path)
	if len(rest) > 0 {
		return nil
	}
	return d.splice(d.removal(object, i)...)
}

// find follows path as far as the file has it. It gives the last object on the
// way, the member of it that path names or else -1, and the keys not found.
func (d *Draft) find(path []string) (object hujson.Value, i int, rest []string) {
	for object = d.root; ; path = path[1:] {
		members := membersOf(object)
		i = slices.IndexFunc(members, func(m hujson.ObjectMember) bool { return m.Name.Value.(hujson.Literal).String() == path[0] })
		if i < 0 {
			return object, i, path
		}
		if len(path) == 1 || members[i].Value.Value.Kind() != '{' {
			return object, i, path[1:]
		}
		object = members[i].Value
	}
}

func membersOf(object hujson.Value) []hujson.ObjectMember {
	return object.Value.(*hujson.Object).Members
}

func nested(path []string, value Literal) Literal {
	for _, key := range slices.Backward(path) {
		value = "{" + Text(key) + ": " + value + "}"
	}
	return value
}

// patch puts text in the place of the bytes from one offset to another.
type patch struct {
	from, to int
	text     string
}

// splice applies patches, which are in file order, and parses the result.
func (d *Draft) splice(patches ...patch) error {
	text := d.text
	for _, p := range slices.Backward(patches) {
		text = slices.Concat(text[:p.from], []byte(p.text), text[p.to:])
	}
	// As tidy does, but so that no offset moves.
	body := bytes.TrimLeft(text, "\uFEFF")
	marks := strings.Repeat(" ", len(text)-len(body))
	body = bytes.ReplaceAll(bytes.TrimRight(body, "\x1a\r\n"), []byte("\r"), []byte("\n"))
	root, err := hujson.Parse(slices.Concat([]byte(marks), body, []byte("\n")))
	if err != nil {
		return fmt.Errorf("the edit would damage the file: %w", err)
	}
	d.text, d.root = text, root
	return nil
}
