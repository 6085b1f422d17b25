package doctor

import (
	"bytes"
	"image"
	"image/png"
	"os"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func sauce(columns byte) string {
	record := make([]byte, 128)
	copy(record, "SAUCE00")
	record[94], record[95], record[96] = 1, 1, columns
	return "\x1a" + string(record)
}

func TestGarbledArtIsToldFromSound(t *testing.T) {
	must := func(text string, err error) string {
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	utf8Art := strings.Repeat("\x1b[1;33m███▄▄▄ \x1b[0m░▒▓ ═══ Welcome\r\n", 4)
	in := func(e encoding.Encoding) string { return must(e.NewEncoder().String(utf8Art)) }
	misread := func(text string, as encoding.Encoding) string { return must(as.NewDecoder().String(text)) }
	cp437Art := in(charmap.CodePage437)
	var picture bytes.Buffer
	must("", png.Encode(&picture, image.NewGray(image.Rect(0, 0, 8, 8))))
	own, err := os.ReadFile("../../lobby/welcome.ans")
	row := func(columns int) string { return "\x1b[31m" + strings.Repeat("\xdb", columns) }

	for name, tc := range map[string]struct{ file, want string }{
		"Lintel's own":        {must(string(own), err), ""},
		"UTF-8":               {utf8Art, ""},
		"CP437":               {cp437Art + sauce(80), ""},
		"padded":              {"Hello" + strings.Repeat("\x00", 123), ""},
		"German":              {"Grüße, Übermut, Straße, Änderung: 20°", ""},
		"no line ends":        {row(80*12) + "\r\n", ""},
		"some full rows":      {strings.Repeat(row(80)+row(20)+"\r\n"+row(70)+"\r\n", 4), ""},
		"UTF-16":              {in(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)), "UTF-16"},
		"UTF-16 with no mark": {in(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)), "UTF-16"},
		"PNG":                 {picture.String(), "binary"},
		"CP437 as Latin-1":    {misread(cp437Art, charmap.ISO8859_1), "wrong character set"},
		"UTF-8 as Latin-1":    {misread(utf8Art, charmap.ISO8859_1), "wrong character set"},
		"UTF-8 as Windows":    {misread(utf8Art, charmap.Windows1252), "wrong character set"},
		"UTF-8 as CP437":      {misread(utf8Art, charmap.CodePage437), "wrong character set"},
		"CP437 as UTF-8":      {misread(cp437Art, unicode.UTF8), "U+FFFD"},
		"a stray byte":        {utf8Art + "\xdb", "stray bytes"},
		"pasted":              {strings.ReplaceAll(utf8Art, "\x1b", "^["), "escape character"},
		"pipe codes":          {"|07Welcome |15to |04us", "another board's"},
		"wide by its SAUCE":   {row(160*3) + sauce(160), "columns wide"},
		"wide by its lines":   {strings.Repeat(row(132)+"\r\n", 4), "columns wide"},
	} {
		if got, _ := garbled([]byte(tc.file)); !strings.Contains(got, tc.want) || tc.want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", name, got, tc.want)
		}
	}
}

func FuzzGarbled(f *testing.F) {
	f.Add([]byte("\x1b[1;33m\xdb\xdb\r\n" + sauce(160)))
	f.Fuzz(func(t *testing.T, file []byte) {
		if problem, cure := garbled(file); (problem == "") != (cure == "") {
			t.Errorf("the problem %q has the cure %q", problem, cure)
		}
	})
}
