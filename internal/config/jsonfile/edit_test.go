package jsonfile

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tailscale/hujson"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// edited sets a field, whose name has dots, or removes it if value is empty.
func edited(t *testing.T, data []byte, field string, value Literal) []byte {
	t.Helper()
	d, err := NewDraft("f", data)
	if err == nil && value == "" {
		err = d.Remove(strings.Split(field, "."))
	} else if err == nil {
		err = d.Set(strings.Split(field, "."), value)
	}
	if err != nil {
		t.Fatalf("%s=%s in %q: %v", field, value, data, err)
	}
	out, err := d.Bytes()
	if err != nil {
		t.Fatal(err)
	}
	return out
}

const toEdit = "// \"key\": \"no\" é\n{\n\t\"in\": {\"key\": \"no\"}, // 😀\n  \"k\\u0065y\" /* c */ :  \"old\" , }\n// end"

var edits = []struct {
	before, field string
	value         Literal
	after         string
}{
	{toEdit, "key", `"né"`, strings.Replace(toEdit, "old", "né", 1)},
	{"{}", "a.b", "1", `{"a": {"b": 1}}`},
	{`{"a":1}`, "b", "2", `{"a":1,"b":2}`},
	{`{ "a": 1 }`, "b", "2", `{ "a": 1, "b": 2 }`},
	{`{"a": "site"}`, "a.b", "2", `{"a": {"b": 2}}`},
	{"{\n\t\"a\": 1 // one\n}", "b", "2", "{\n\t\"a\": 1, // one\n\t\"b\": 2\n}"},
	{"{\n  \"a\": 1, /* o\nne */\n  // end\n}", "b", "2", "{\n  \"a\": 1, /* o\nne */\n  \"b\": 2,\n  // end\n}"},
	{"{\n  \"a\": {\n    \"b\": 1\n  }\n}", "a.c", "2", "{\n  \"a\": {\n    \"b\": 1,\n    \"c\": 2\n  }\n}"},
	{"{\n  \"a\": 1,\n  \"b\": [\n  ],\n\n  \"c\": 3\n}", "b", "", "{\n  \"a\": 1,\n\n  \"c\": 3\n}"},
	{"{\n  \"a\": 1, // one\n  \"b\": 2 // two\n}", "b", "", "{\n  \"a\": 1 // one\n  // two\n}"},
	{"{\n  \"a\": 1, // one\n  \"b\": 2}", "b", "", "{\n  \"a\": 1 // one\n  }"},
	{`{"a": 1, "b": 2, "c": 3}`, "a", "", `{"b": 2, "c": 3}`},
	{`{"a": 1, "b": 2, "c": 3}`, "b", "", `{"a": 1, "c": 3}`},
	{`{"a": 1, "b": 2, "c": 3}`, "c", "", `{"a": 1, "b": 2}`},
	{`{"a": 1}`, "a.b", "", `{"a": 1}`},
}

func TestAnEditKeepsLayoutLineEndsAndEncoding(t *testing.T) {
	for _, charset := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			file := func(text string) []byte {
				data, _ := charset.NewEncoder().String(strings.ReplaceAll(text, "\n", end) + end + "\x1a")
				return []byte(data)
			}
			for _, e := range edits {
				if got := edited(t, file(e.before), e.field, e.value); !bytes.Equal(got, file(e.after)) {
					t.Errorf("%v with %q: %s=%s in %q gave %q", charset, end, e.field, e.value, e.before, got)
				}
			}
		}
	}
}

// leaves gives each value in a file that is no object, by its name with dots.
func leaves(t *testing.T, data []byte) map[string]Literal {
	t.Helper()
	top, problems := Parse("f", data)
	if top == nil {
		t.Fatalf("%q: %s", data, problems)
	}
	found := map[string]Literal{}
	var walk func(prefix string, members []Member)
	walk = func(prefix string, members []Member) {
		for _, m := range members {
			name := prefix + strings.ReplaceAll(m.Name, ".", `\.`)
			if m.Value.Kind() == KindObject {
				walk(name+".", m.Value.members())
			} else {
				found[name] = oneLine(hujson.Value{Value: m.Value.node})
			}
		}
	}
	walk("", top.Members())
	return found
}

// checkEdit makes an edit, and checks that it changed that value and no other.
func checkEdit(t *testing.T, data []byte, field string, value Literal) []byte {
	t.Helper()
	want := leaves(t, data)
	maps.DeleteFunc(want, func(name string, _ Literal) bool {
		return strings.HasPrefix(name+".", field+".") || value != "" && strings.HasPrefix(field, name+".")
	})
	if value != "" {
		want[field] = value
	}
	out := edited(t, data, field, value)
	if got := leaves(t, out); !maps.Equal(got, want) {
		t.Fatalf("%s=%s in %q gave %q", field, value, data, out)
	}
	return out
}

// randomFile has numbered comments between its members, and an object under "o" that has none.
func randomFile(r *rand.Rand, end string) []byte {
	comments := 0
	gap := func() string {
		comments++
		gaps := []string{"", " ", "\n  ", "\n\n\t", " // c#, }\n  ", " /* c#, // */ ", "/* c#\n */\n"}
		return strings.ReplaceAll(gaps[r.IntN(len(gaps))], "#", fmt.Sprint(comments))
	}
	values := map[string]string{"a": `1`, "b": `"//,}"`, "c": "[\n1,\n]", "d": "null", "o": "{\n    \"a\": 1, \"b\": 2\n}"}
	text := gap() + "{"
	keys := slices.Sorted(maps.Keys(values))
	for _, i := range r.Perm(len(keys))[:r.IntN(len(keys)+1)] {
		text += fmt.Sprintf("%s%q: %s%s,", gap(), keys[i], values[keys[i]], gap())
	}
	if r.IntN(2) == 0 {
		text = strings.TrimSuffix(text, ",")
	}
	return []byte(strings.ReplaceAll(text+gap()+"}"+gap(), "\n", end))
}

func TestRandomEditsChangeOnlyWhatTheyName(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	comment := regexp.MustCompile(`// c\d+, \}|/\* c\d+[^*]*\*/`)
	fields, values := []string{"a", "b", "c", "d", "e", "o", "o.a", "o.c", "d.a.b"}, []Literal{"", "", "7", `"é, /*"`, "[1, 2]"}
	for range 1000 {
		end := []string{"\n", "\r\n", "\r"}[r.IntN(3)]
		original := randomFile(r, end)
		data := original
		for range 6 {
			data = checkEdit(t, data, fields[r.IntN(len(fields))], values[r.IntN(len(values))])
			if !slices.EqualFunc(comment.FindAll(data, -1), comment.FindAll(original, -1), bytes.Equal) {
				t.Fatalf("%q has not the comments of %q", data, original)
			}
			if bytes.ContainsAny(bytes.ReplaceAll(data, []byte(end), nil), "\r\n") {
				t.Fatalf("%q has not the line ends of %q", data, original)
			}
		}
	}
}

func TestRemovingAnAddedKeyGivesTheFileBack(t *testing.T) {
	for _, text := range []string{"{}", `{"a":1}`, `{ "a": 1, }`, "{\n  \"a\": 1 // one\n}", "{\r\n\t\"a\": 1,\r\n}", "{\"a\": 1,\n \"b\": 2}"} {
		if got := edited(t, edited(t, []byte(text), "new", "1"), "new", ""); string(got) != text {
			t.Errorf("%q became %q", text, got)
		}
	}
}

func FuzzDraft(f *testing.F) {
	for _, e := range edits {
		f.Add([]byte(e.before), e.field, string(e.value))
	}
	plainField := regexp.MustCompile(`^\w+(\.\w+){0,3}$`)
	f.Fuzz(func(t *testing.T, data []byte, field, typed string) {
		value, err := ParseLiteral(typed) // which is empty, and so a removal, if typed is no value
		if err == nil && strings.ContainsAny(string(value), "\r\n") {
			t.Fatalf("%q is not one line", value)
		}
		top, _ := Parse("f", data)
		tooDeep := strings.Count(typed, "[") > MaxDepth/2
		if top == nil || top.Problems().HasErrors() || !plainField.MatchString(field) || strings.Contains(typed, "{") || tooDeep {
			return
		}
		checkEdit(t, data, field, value)
	})
}
