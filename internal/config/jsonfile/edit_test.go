package jsonfile

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const toEdit = "// \"key\": \"no\" é\n{\n\t\"in\": {\"key\": \"no\"}, // 😀\n  \"k\\u0065y\" /* c */ :  %q , }\n// end"

func TestSetStringChangesOnlyTheValue(t *testing.T) {
	for _, charset := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			file := func(value string) []byte {
				data, _ := charset.NewEncoder().String(strings.ReplaceAll(fmt.Sprintf(toEdit, value), "\n", end) + end + "\x1a")
				return []byte(data)
			}
			if got, err := SetString("f", file("old one"), "key", "new"); !bytes.Equal(got, file("new")) {
				t.Errorf("%v with %q: got %q, %v", charset, end, got, err)
			}
		}
	}
}

func FuzzSetString(f *testing.F) {
	f.Add(fmt.Appendf(nil, toEdit, "old"))
	f.Fuzz(func(t *testing.T, data []byte) {
		edited, err := SetString("f", data, "key", "new")
		if err != nil {
			return
		}
		if top, problems := Parse("f", edited); top == nil || !top.Get("key").Names("new") {
			t.Fatalf("%q: %s", edited, problems)
		}
	})
}
