package jsonfile

import (
	"fmt"
	"math/big"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/tailscale/hujson"
)

// Kind is the type of a value, as messages name it.
type Kind string

// The kinds.
const (
	KindAbsent Kind = "nothing"
	KindNull   Kind = "null"
	KindBool   Kind = "true or false"
	KindNumber Kind = "a number"
	KindString Kind = "text"
	KindList   Kind = "a list"
	KindObject Kind = "an object"
)

// Value is one place in a file, which may be empty. Its accessors record a
// problem if the value is wrong, and none if it is absent.
type Value struct {
	doc    *document
	node   hujson.ValueTrimmed // nil if absent
	field  string
	offset int
}

// Present reports whether the file gives the value.
func (v Value) Present() bool { return v.node != nil }

// Kind returns the value's type.
func (v Value) Kind() Kind {
	if v.node == nil {
		return KindAbsent
	}
	switch v.node.Kind() {
	case '{':
		return KindObject
	case '[':
		return KindList
	case '"':
		return KindString
	case '0':
		return KindNumber
	case 'n':
		return KindNull
	}
	return KindBool
}

// Errorf records an error here: "what is wrong; what to write".
func (v Value) Errorf(format string, args ...any) {
	v.doc.add(v.offset, v.field, fmt.Sprintf(format, args...), false)
}

// Warnf records a warning here.
func (v Value) Warnf(format string, args ...any) {
	v.doc.add(v.offset, v.field, fmt.Sprintf(format, args...), true)
}

// Place returns a Problem with only its position and field set, for faults
// that show once several files have been read.
func (v Value) Place() Problem { return v.doc.place(v.offset, v.field) }

// Require records an error if v is absent; want says what to write.
func (v Value) Require(want string) Value {
	if !v.Present() {
		v.Errorf("is missing; write %s", want)
	}
	return v
}

// is reports whether v is of a kind, and records an error if it is of another.
func (v Value) is(kind Kind, want string) bool {
	if v.Present() && v.Kind() != kind {
		v.Errorf("is %s; write %s", v.Kind(), want)
	}
	return v.Kind() == kind
}

// literal returns a scalar's text, or nothing for any other value.
func (v Value) literal() string {
	if l, ok := v.node.(hujson.Literal); ok {
		return l.String()
	}
	return ""
}

// String returns text exactly as given, and whether there is any. Its
// problems never show the value.
func (v Value) String() (string, bool) {
	if !v.is(KindString, "text in double quotes") {
		return "", false
	}
	s := v.literal()
	if strings.ContainsRune(s, utf8.RuneError) {
		v.Errorf("holds a character that was lost in a change of encoding (U+FFFD); type it again and save the file as UTF-8")
		return "", false
	}
	return s, true
}

var (
	// The short exponent keeps exact arithmetic cheap.
	number = regexp.MustCompile(`^[-+]?\d{1,40}(\.\d{1,40})?([eE][-+]?\d{1,3})?$`)
	// "60.000" is sixty thousand in much of the world.
	groupedNumber = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}\.\d{3}$`)
)

// Int returns a whole number from least to most, however it is spelled
// (60000, 6e4, 60000.0, "60000"), or else the fallback.
func (v Value) Int(least, most, fallback int64) int64 {
	if v.Kind() != KindString && !v.is(KindNumber, "a whole number") {
		return fallback
	}
	s := strings.TrimSpace(v.literal())
	if v.Kind() == KindString && groupedNumber.MatchString(s) {
		v.Errorf("%q could have a decimal point or a thousands separator; write digits only", s)
		return fallback
	}
	var n *big.Rat
	if number.MatchString(s) {
		n, _ = new(big.Rat).SetString(s)
	}
	switch {
	case n == nil || !n.IsInt():
		v.Errorf("%s is not a whole number; write digits only, with no unit or separator", Quote(s))
	case n.Num().Cmp(big.NewInt(least)) < 0:
		v.Errorf("%s is too small; write %d or more", s, least)
	case n.Num().Cmp(big.NewInt(most)) > 0:
		v.Errorf("%s is too large; write %d or less", s, most)
	default:
		return n.Num().Int64()
	}
	return fallback
}

// Bool returns true or false, which may also be written as text, as yes or
// no, on or off, 1 or 0; or else the fallback.
func (v Value) Bool(fallback bool) bool {
	if b, ok := ParseBool(v.literal()); ok {
		return b
	}
	if v.is(KindString, "true or false") {
		v.Errorf("%s is neither true nor false; write one of those", Quote(v.literal()))
	}
	return fallback
}

// ParseBool reads the words that Bool accepts.
func ParseBool(s string) (value, ok bool) {
	switch strings.ToLower(strings.TrimSpace(s)) {
	case "true", "yes", "on", "1":
		return true, true
	case "false", "no", "off", "0":
		return false, true
	}
	return false, false
}

// Enum returns the choice that v names, ignoring case and separators, or else
// the fallback.
func Enum[T ~string](v Value, fallback T, choices ...T) T {
	if !v.is(KindString, Or(choices)) {
		return fallback
	}
	if choice, ok := Match(v.literal(), choices...); ok {
		return choice
	}
	v.Errorf("%s is not known; write %s", Quote(v.literal()), Or(choices))
	return fallback
}

// Names reports whether v is text that Enum would read as name.
func (v Value) Names(name string) bool {
	return v.Kind() == KindString && fold(v.literal()) == fold(name)
}

// List returns a list's items.
func (v Value) List() []Value {
	if !v.is(KindList, "a list, between [ and ]") {
		return nil
	}
	elements := v.node.(*hujson.Array).Elements
	items := make([]Value, len(elements))
	for i, e := range elements {
		items[i] = Value{doc: v.doc, node: e.Value, field: fmt.Sprintf("%s[%d]", v.field, i), offset: e.StartOffset}
	}
	return items
}

// Object returns an object, or nil.
func (v Value) Object() *Object {
	if !v.is(KindObject, "an object, between { and }") {
		return nil
	}
	return &Object{self: v, members: v.members()}
}
