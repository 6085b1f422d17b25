package jsonfile

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// decode sets the document's text from the bytes of the file.
func (d *document) decode(data []byte) bool {
	if name, wide := wideEncoding(data); wide != nil {
		// These decoders put U+FFFD for what is damaged; the way back tells
		// that from a U+FFFD which the file really holds.
		text, decodeErr := wide.NewDecoder().Bytes(data)
		back, encodeErr := wide.NewEncoder().Bytes(text)
		if decodeErr != nil || encodeErr != nil || !bytes.Equal(back, data) {
			d.text = tidy(text)
			d.errorAt(max(0, bytes.IndexRune(d.text, utf8.RuneError)), "",
				"the file is "+name+" but is damaged or cut short here; save it again as UTF-8")
			return false
		}
		data = text
	}
	d.text = tidy(data)

	offset := 0
	for line := range bytes.Lines(d.text) {
		if i := firstInvalid(line); i >= 0 {
			d.errorAt(offset+i, "", fmt.Sprintf(
				"byte 0x%02X is not UTF-8: it could be %q in CP437 or %q in Windows-1252; save the file as UTF-8",
				line[i], charmap.CodePage437.DecodeByte(line[i]), charmap.Windows1252.DecodeByte(line[i])))
		}
		offset += len(line)
	}
	return d.errors == 0
}

// Decode gives as much of a file's text as can be read, even if it is not JSON.
func Decode(data []byte) string {
	d := &document{}
	d.decode(data)
	return string(d.text)
}

// wideEncoding recognises UTF-16 and UTF-32 by the byte-order mark or, since
// JSON starts with an ASCII character, by where the zero bytes lie.
func wideEncoding(data []byte) (string, encoding.Encoding) {
	if len(data) >= 4 {
		switch {
		case data[0] == 0 && data[1] == 0:
			return "UTF-32", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
		case data[2] == 0 && data[3] == 0:
			return "UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
		}
	}
	if len(data) >= 2 {
		switch {
		case data[0] == 0 || data[0] == 0xFE && data[1] == 0xFF:
			return "UTF-16", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
		case data[1] == 0 || data[0] == 0xFF && data[1] == 0xFE:
			return "UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
		}
	}
	return "", nil
}

// tidy returns a copy without byte-order marks or a DOS editor's closing
// Ctrl-Z, with LF line ends, and with the last one that hujson needs after a
// line comment.
func tidy(text []byte) []byte {
	text = bytes.TrimLeft(text, "\uFEFF")
	text = bytes.TrimRight(text, "\x1a\r\n")
	text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
	text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	return append(text, '\n')
}

func firstInvalid(line []byte) int {
	for i := 0; i < len(line); {
		r, size := utf8.DecodeRune(line[i:])
		if r == utf8.RuneError && size == 1 {
			return i
		}
		i += size
	}
	return -1
}
