package jsonfile

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/tailscale/hujson"
)

// SetString returns a file's bytes with a new text value for one of its top
// keys. All else stays as it was: comments, layout, line ends and encoding.
func SetString(name string, data []byte, key, value string) ([]byte, error) {
	if top, problems := Parse(name, data); top == nil {
		return nil, fmt.Errorf("%s", problems)
	}
	text := data
	_, wide := wideEncoding(data)
	if wide != nil {
		text, _ = wide.NewDecoder().Bytes(data) // Parse has decoded it once
	}
	// As tidy does, but so that no offset within the object moves.
	body := bytes.TrimLeft(text, "\uFEFF")
	marks := len(text) - len(body)
	body = bytes.ReplaceAll(bytes.TrimRight(body, "\x1a\r\n"), []byte("\r"), []byte("\n"))
	root, err := hujson.Parse(append(body, '\n'))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	for _, m := range root.Value.(*hujson.Object).Members {
		if m.Name.Value.(hujson.Literal).String() != key {
			continue
		}
		text = slices.Concat(text[:marks+m.Value.StartOffset], hujson.String(value), text[marks+m.Value.EndOffset:])
		if wide != nil {
			return wide.NewEncoder().Bytes(text)
		}
		return text, nil
	}
	return nil, fmt.Errorf("%s has no %q to change; add it", name, key)
}
