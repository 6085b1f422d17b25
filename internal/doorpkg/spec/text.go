package spec

import (
	"net/url"
	"regexp"
	"unicode/utf8"

	"lintel/internal/config/jsonfile"
	"lintel/internal/config/manifest"
)

const (
	maxName        = 64
	maxDescription = 256
)

var scheme = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]*://`)

// text is one line that may be empty, as templates leave fields.
func text(v jsonfile.Value) string {
	s, _ := manifest.Text(v)
	return s
}

func label(v jsonfile.Value) string { return manifest.Label(v) }

// atMost returns s, which was read from v, and refuses it if it is too long.
func atMost(most int, v jsonfile.Value, s string) string {
	if n := utf8.RuneCountInString(s); n > most {
		v.Errorf("has %d characters; write at most %d", n, most)
	}
	return s
}

// address reads a URL. Which schemes may be fetched is the installer's to say.
func address(v jsonfile.Value) string {
	s := text(v)
	if s == "" {
		return ""
	}
	if u, err := url.Parse(s); err != nil || !scheme.MatchString(s) || u.Host+u.Path == "" {
		v.Errorf("%s is not a URL; write the whole address, starting with https://", jsonfile.Quote(s))
	}
	return s
}

// either returns whichever of a field's two spellings is given.
func either(o *jsonfile.Object, key, other string) jsonfile.Value {
	first, second := o.Get(key), o.Get(other)
	if !second.Present() {
		return first
	}
	if first.Present() && !sameText(first, second) {
		second.Errorf("is the same field as %q; keep one", key)
		return first
	}
	return second
}

func sameText(a, b jsonfile.Value) bool {
	return a.Kind() == jsonfile.KindString && b.Kind() == jsonfile.KindString && text(a) == text(b)
}

// items reads a list, or one value as a list of one.
func items(v jsonfile.Value) []jsonfile.Value {
	if v.Present() && v.Kind() != jsonfile.KindList {
		return []jsonfile.Value{v}
	}
	return v.List()
}

// objects calls read for each object of a list, then warns of keys that it did not ask for.
func objects(list jsonfile.Value, read func(*jsonfile.Object)) {
	for _, item := range list.List() {
		if o := item.Object(); o != nil {
			read(o)
			o.WarnUnknown()
		}
	}
}
