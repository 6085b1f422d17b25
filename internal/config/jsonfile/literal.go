package jsonfile

import (
	"errors"
	"strings"

	"github.com/tailscale/hujson"
)

// Literal is one value in JSON, on one line.
type Literal string

// Text spells s as a JSON string.
func Text(s string) Literal { return Literal(hujson.String(s)) }

// ParseLiteral reads one value that a person has typed, by the rules for a file.
func ParseLiteral(s string) (Literal, error) {
	d := &document{}
	if d.decode([]byte(s)) && d.scan() {
		v, err := hujson.Parse(d.text)
		if err == nil {
			return oneLine(v), nil
		}
		d.explain(err)
	}
	return "", errors.New(printable(strings.Replace(d.problems[0].Message, "the file ", "the value ", 1)))
}

func oneLine(v hujson.Value) Literal {
	var parts []string
	switch v := v.Value.(type) {
	case *hujson.Array:
		for _, item := range v.Elements {
			parts = append(parts, string(oneLine(item)))
		}
		return Literal("[" + strings.Join(parts, ", ") + "]")
	case *hujson.Object:
		for _, m := range v.Members {
			parts = append(parts, string(oneLine(m.Name)+": "+oneLine(m.Value)))
		}
		return Literal("{" + strings.Join(parts, ", ") + "}")
	}
	return Literal(v.Value.(hujson.Literal))
}
