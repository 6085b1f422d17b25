package doctor

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"regexp"
	"unicode/utf8"

	"lintel/internal/terminal/art"
)

func checkWelcome(e *facts) []Finding {
	for _, name := range []string{"welcome.ans", "WELCOME.ANS", "welcome.ANS"} {
		data, err := readSome(filepath.Join(e.Home.Dir, name))
		problem, cure := garbled(data)
		switch picture := art.Parse(data); {
		case errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return found(Warning, "make it a file that Lintel may read", "%v", err)
		case problem != "":
			return found(Warning, cure, "%s is garbled: %s", name, problem)
		case picture.H == 0:
			return found(Warning, "put ANSI art in it, or remove it to get Lintel's own", "%s shows nothing", name)
		case len(data) > maxRead || picture.H >= art.MaxRows:
			return found(Warning, fmt.Sprintf("keep it under %d KB and %d rows", maxRead>>10, art.MaxRows), "%s is too long, and is cut off", name)
		default:
			return ok("%s, %d by %d", name, picture.W, picture.H)
		}
	}
	return ok("Lintel's own; a welcome.ans in the home replaces it")
}

// often is how many times a sign must show, since art may hold any bytes by chance.
const often = 3

var (
	// Blocks and lines, taken for Latin-1 or CP437 and saved as UTF-8: first CP437's, then UTF-8's.
	recoded = regexp.MustCompile(`[ÛÜßÝÞ°±²ÄÍ]{3}|â[–”•\x{94}-\x{96}]|Γ[ûöò]`)
	// A colour code that follows something other than an escape.
	bareColour = regexp.MustCompile(`(^|[^\x1b])\[\d+(;\d+)*m`)
	// The colour codes of Mystic and Renegade, PCBoard, and Synchronet.
	boardColour = regexp.MustCompile(`\|[012]\d|@X[0-9A-F]{2}|\x01[nhNH]`)
	escapeCode  = regexp.MustCompile(`\x1b\[[0-?]*[@-~]`)
)

// garbled says why callers would not see a file as it was drawn, or gives "".
func garbled(file []byte) (problem, cure string) {
	const original = "copy the original file here again, unchanged: a text editor or the clipboard damages art"
	file, sauce := art.CutSauce(file)
	text, _, _ := bytes.Cut(file, []byte{0x1A})
	unicode, escapes := utf8.Valid(text), bytes.Count(file, []byte("\x1b["))
	count := func(part string) int { return bytes.Count(text, []byte(part)) }
	shows := func(sign *regexp.Regexp) bool { return len(sign.FindAll(text, often)) == often }
	switch {
	case bytes.HasPrefix(file, []byte("\xff\xfe")), bytes.HasPrefix(file, []byte("\xfe\xff")), count("\x1b\x00[") > 0:
		return "it is in UTF-16", "save it as UTF-8 or CP437"
	case isBinary(file, escapes):
		return "it is an image, an archive or another binary file", "export the art as ANSI (.ans) from an editor such as Moebius or PabloDraw"
	case unicode && shows(recoded):
		return "it was converted to UTF-8 from the wrong character set, so blocks show as letters", original
	case unicode && count("\ufffd") >= often:
		return "its blocks and lines were replaced with U+FFFD", original
	case !unicode && count("\xe2\x94")+count("\xe2\x95")+count("\xe2\x96") >= often:
		return "it is UTF-8 with stray bytes, so all of it is read as CP437", "drop them with iconv -c -f UTF-8 -t UTF-8"
	case escapes == 0 && shows(bareColour):
		return "its colour codes have lost their escape character, and show as text", original
	case escapes == 0 && shows(boardColour):
		return "it has another board's colour codes, which show as text", "export it with ANSI colours"
	case sauce.Columns > art.Columns, sauce.Columns == 0 && mostlyWide(text, unicode):
		return fmt.Sprintf("it is over %d columns wide, so its rows wrap", art.Columns), fmt.Sprintf("crop it to %d columns", art.Columns)
	}
	return "", ""
}

// isBinary wants many control bytes and hardly a colour, since art uses some of them as pictures.
func isBinary(file []byte, escapes int) bool {
	file = bytes.TrimRight(file, "\x00\x1a") // old transfers padded files
	controls := 0
	for _, b := range file {
		if b < ' ' && bytes.IndexByte([]byte("\r\n\t\x1b"), b) < 0 {
			controls++
		}
	}
	return bytes.IndexByte(file, 0) >= 0 && controls > len(file)/20 && controls > 50*escapes
}

// mostlyWide goes by most lines, since art leaves out the line end after a full
// row. A line of two rows or more is taken for that.
func mostlyWide(text []byte, unicode bool) bool {
	lines, wide := 0, 0
	for line := range bytes.Lines(text) {
		line = bytes.TrimRight(escapeCode.ReplaceAll(line, nil), " \r\n")
		width := len(line)
		if unicode {
			width = utf8.RuneCount(line)
		}
		if width > 0 {
			lines++
		}
		if width > art.Columns && width < 2*art.Columns {
			wide++
		}
	}
	return wide >= often && 3*wide > 2*lines
}
