package art

import (
	"bytes"
	"encoding/binary"
)

// A file may end in: the DOS end-of-file byte, "COMNT" and lines of comment, then a SAUCE record.
const (
	endOfFile      = 0x1A
	recordSize     = 128
	dataTypeAt     = 94
	textType       = 1
	widthAt        = 96
	commentCountAt = 104
	flagsAt        = 105
	iceFlag        = 1
	commentSize    = 64
)

// Sauce is what a file's SAUCE record states.
type Sauce struct {
	Columns  int  // the width of text, or 0
	ice      bool // blink means a bright background
	comments int  // lines of them, before the record
}

// CutSauce takes the SAUCE record off a file that has one. It leaves the comments.
func CutSauce(file []byte) (rest []byte, s Sauce) {
	at := len(file) - recordSize
	if at < 0 || !bytes.HasPrefix(file[at:], []byte("SAUCE")) {
		return file, s
	}
	record := file[at:]
	s = Sauce{ice: record[flagsAt]&iceFlag != 0, comments: int(record[commentCountAt])}
	if record[dataTypeAt] == textType {
		s.Columns = int(binary.LittleEndian.Uint16(record[widthAt:]))
	}
	return file[:at], s
}

// readSauce gives the art alone, and whether its blink means a bright background. Editors omit the end-of-file byte or
// miscount the comments often enough that neither is relied on.
func readSauce(file []byte) (text []byte, ice bool) {
	text, s := CutSauce(file)
	at := len(text) - s.comments*commentSize - len("COMNT")
	if len(text) < len(file) && at >= 0 && bytes.HasPrefix(text[at:], []byte("COMNT")) {
		text = text[:at]
	}
	text, _, _ = bytes.Cut(text, []byte{endOfFile})
	return text, s.ice
}
