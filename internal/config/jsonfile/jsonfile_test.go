package jsonfile

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"unicode"

	"golang.org/x/text/encoding"
	xunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func mustParse(t *testing.T, text string) *Object {
	t.Helper()
	o, problems := Parse("f.json", []byte(text))
	if o == nil {
		t.Fatalf("refused %q: %v", text, problems)
	}
	return o
}

func savedForms(t testing.TB, clean string) map[string]string {
	forms := map[string]string{
		"clean":    clean,
		"BOM":      "\uFEFF" + clean,
		"two BOMs": "\uFEFF\uFEFF" + clean,
		"CRLF":     strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":       strings.ReplaceAll(clean, "\n", "\r"),
		"Ctrl-Z":   clean + "\r\n\x1a",
	}
	for name, e := range map[string]encoding.Encoding{
		"UTF-16LE": xunicode.UTF16(xunicode.LittleEndian, xunicode.IgnoreBOM),
		"UTF-16BE": xunicode.UTF16(xunicode.BigEndian, xunicode.IgnoreBOM),
		"UTF-32LE": utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM),
		"UTF-32BE": utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
	} {
		for suffix, mark := range map[string]string{"": "", " with BOM": "\uFEFF"} {
			text, err := e.NewEncoder().String(mark + clean)
			if err != nil {
				t.Fatal(err)
			}
			forms[name+suffix] = text
		}
	}
	return forms
}

const sample = "{ // it's “fine” here [\n/* \" */ \"name\": \"Café “x” 🎲 // \\\\\", \"n\": [1,],\n} // end"

func TestEverySavedFormGivesTheSameValuesAndPositions(t *testing.T) {
	for name, text := range savedForms(t, sample) {
		t.Run(name, func(t *testing.T) {
			o := mustParse(t, text)
			if got, _ := o.Get("name").String(); got != `Café “x” 🎲 // \` {
				t.Errorf("name = %q", got)
			}
			o.Get("n").List()[0].String()
			if got, want := o.Problems().String(), "f.json:2:43: n[0]: is a number; write text in double quotes"; got != want {
				t.Errorf("got %s\nwant %s", got, want)
			}
		})
	}
}

func TestRefusalsNameThePlaceAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                               "1:1: the file is empty",
		"// only this":                   "1:1: the file is empty",
		"[]":                             "1:1: the file holds a list",
		"{\n\"a\": \"caf\x82\"}":         "2:10: byte 0x82 is not UTF-8: it could be 'é' in CP437 or '‚' in Windows-1252",
		"\xff\xfe{\x00\x00\xd8}\x00":     "1:2: the file is UTF-16 but is damaged",
		"\xff\xfe{\x00}":                 "1:2: the file is UTF-16 but is damaged",
		"{“a”: 1}":                       "1:2: “ is a curly quote",
		"{\"a\": \"b”,\n\"c\": 1}":       "1:9: ” is a curly quote",
		"{'a': 1}":                       "1:2: JSON has no single quotes",
		"{\u00a0\"a\": 1}":               "1:2: U+00A0 is a non-breaking",
		"{\u200b}":                       "1:2: U+200B is an invisible",
		"# note\n{}":                     "1:1: # does not start a comment",
		`{"a": "C:\doors"}`:              "1:10: a backslash starts an escape",
		"{\"a\": \"b\tc\"}":              "1:9: the text holds the control character U+0009",
		`{"a": "b`:                       "1:7: this text is not closed",
		`{"a": 1 /* x`:                   "1:9: this comment never ends",
		`{"é": True}`:                    "1:7: this is not a JSON value",
		`{a: 1}`:                         "1:2: this is not a JSON value",
		"{\"a\": 1\n \"b\": 2}":          "2:2: a comma or } is missing",
		`{"a": [1 2]}`:                   "1:10: a comma or ] is missing",
		`{"a" = 1}`:                      "1:6: a colon is missing",
		`{"a": 1,200}`:                   "1:9: a key should be here",
		`{"a": 1`:                        "1:8: the file ends too soon",
		`{}{}`:                           "1:3: there is more after the end",
		"{\"a\": [{\"b\":1,\n\"b\":1}]}": "2:1: a[0].b: is given twice, first on line 1",
		`{"a": 1, "\u0061": 2}`:          "1:10: a: is given twice",
		strings.Repeat("[", MaxSize):     "1:33: the file is nested over 32 deep",
		strings.Repeat(" ", MaxSize+1):   "1:1: the file is over 1 MiB",
	} {
		o, problems := Parse("f.json", []byte(text))
		if o != nil {
			problems = o.Problems()
		}
		if len(problems) != 1 || !problems.HasErrors() || !strings.HasPrefix(problems.String(), "f.json:"+want) {
			t.Errorf("%.40q:\n got %v\nwant %s", text, problems, want)
		}
	}
}

func TestFilesAtTheLimitsAreRead(t *testing.T) {
	mustParse(t, `{"a":`+strings.Repeat("[", MaxDepth-1)+strings.Repeat("]", MaxDepth-1)+"}")
	mustParse(t, "{}"+strings.Repeat(" ", MaxSize-2))
}

func TestSyntaxErrorsDoNotShowValues(t *testing.T) {
	for _, text := range []string{`{"a": hunter2}`, `{"a": "hunter2\q"}`, `{"a": "hunter2`} {
		if _, problems := Parse("f", []byte(text)); !problems.HasErrors() || strings.Contains(problems.String(), "hunter2") {
			t.Errorf("%s: %v", text, problems)
		}
	}
}

func TestInt(t *testing.T) {
	read := func(literal string) (int64, string) {
		o := mustParse(t, `{"n": `+literal+`}`)
		return o.Get("n").Int(1, 1<<62, -7), o.Problems().String()
	}
	for literal, want := range map[string]int64{
		`60000`: 60000, `6e4`: 60000, `6.0E+4`: 60000, `60000.0`: 60000, `"60000"`: 60000, `" 060 "`: 60,
		`9007199254740993`: 9007199254740993, `null`: -7,
	} {
		if got, problems := read(literal); got != want || problems != "" {
			t.Errorf("%s = %d, %s; want %d", literal, got, problems, want)
		}
	}
	for literal, want := range map[string]string{
		`1.5`: "not a whole number", `1e999999999`: "not a whole number", `"60s"`: "not a whole number",
		`"60,000"`: "not a whole number", `"0x10"`: "not a whole number", `"4/2"`: "not a whole number",
		`"60.000"`: "thousands separator", `0`: "too small", `18446744073709551617`: "too large", `true`: "is true or false",
	} {
		if got, problems := read(literal); got != -7 || !strings.Contains(problems, want) {
			t.Errorf("%s = %d, %q; want %q", literal, got, problems, want)
		}
	}
}

func TestBoolAndEnum(t *testing.T) {
	o := mustParse(t, `{"a": "No", "b": 1, "c": null, "d": " Mods-Only", "e": "maybe", "f": 2}`)
	if o.Get("a").Bool(true) || !o.Get("b").Bool(false) || !o.Get("c").Bool(true) {
		t.Error("a boolean was misread")
	}
	if got := Enum(o.Get("d"), "", "members", "mods_only"); got != "mods_only" || o.Problems() != nil {
		t.Errorf("d = %q, %v", got, o.Problems())
	}
	o.Get("f").Bool(true)
	o.Get("e").Bool(true)
	Enum(o.Get("e"), "", "x", "y", "z")
	want := `f.json:1:56: e: "maybe" is neither true nor false; write one of those
f.json:1:56: e: "maybe" is not known; write x, y or z
f.json:1:70: f: is a number; write true or false`
	if got := o.Problems().String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestUnknownKeys(t *testing.T) {
	for key, cure := range map[string]string{
		"displayName": `did you mean "display_name"?`, "name": `did you mean "display_name"?`,
		"timeout": `did you mean "timeout_ms"?`, "agrs": `did you mean "args"?`,
		"colour": "remove it, or write display_name, timeout_ms or args",
	} {
		o := mustParse(t, `{"`+key+`": 1}`)
		for _, known := range []string{"display_name", "timeout_ms", "args"} {
			o.Get(known)
		}
		o.WarnUnknown()
		if ps := o.Problems(); ps.HasErrors() || !strings.HasSuffix(ps.String(), cure) {
			t.Errorf("%s: %v; want a warning with %s", key, ps, cure)
		}
		if o.RefuseUnknown(); !o.Problems().HasErrors() {
			t.Errorf("%s was not refused", key)
		}
	}
}

func TestAFloodOfWarningsHidesNoError(t *testing.T) {
	o := mustParse(t, `{"a": [`+strings.Repeat("1,", 5000)+`]}`)
	for _, item := range o.Get("a").List() {
		item.Warnf("odd")
	}
	o.Require("b", "something")
	if ps := o.Problems(); len(ps) != maxProblems+2 || !ps.HasErrors() {
		t.Errorf("%d problems, errors: %v", len(ps), ps.HasErrors())
	}
}

func TestReadRefusesWhatIsNoFile(t *testing.T) {
	dir := t.TempDir()
	if err := syscall.Mkfifo(filepath.Join(dir, "fifo.json"), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink("gone", filepath.Join(dir, "link.json")); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"fifo.json": "not a regular file", ".": "not a regular file", "link.json": "is a link to gone", "none.json": "no such file",
	} {
		if o, ps := Read(filepath.Join(dir, name)); o != nil || !strings.Contains(ps.String(), want) {
			t.Errorf("%s: %v; want %q", name, ps, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range savedForms(f, sample) {
		f.Add([]byte(text))
	}
	f.Add([]byte(`{"\u001b[2J": "6e4", "a": {"a": 1, "a": “b”}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		o, problems := Parse("f", data)
		if (o == nil) != problems.HasErrors() {
			t.Fatalf("object %v with problems %v", o, problems)
		}
		if o != nil {
			for _, m := range o.Members() {
				m.Value.Int(0, 9, 0)
				m.Value.Bool(false)
				Enum(m.Value, "", "a")
			}
			o.WarnUnknown()
			problems = o.Problems()
		}
		for _, p := range problems {
			if p.Line < 1 || p.Column < 1 || strings.ContainsFunc(p.String(), unicode.IsControl) {
				t.Fatalf("unusable problem %q", p)
			}
		}
	})
}
