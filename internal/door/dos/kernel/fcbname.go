package kernel

import (
	"strings"

	"lintel/internal/door/dos/drive"
)

// The options of function 29h.
const (
	skipSeparator = 1 << iota
	keepDrive
	keepName
	keepExtension
)

const (
	separators  = ":.;,=+"
	terminators = separators + `<>|/"[]\`
)

// parseFCB fills the drive, name and extension of an FCB from text, and says how much of the text that took.
func parseFCB(fcb []byte, text string, options byte) (wild bool, used int, driveNumber byte) {
	rest := strings.TrimLeft(drive.Upper(text), " \t")
	if options&skipSeparator != 0 && rest != "" && strings.IndexByte(separators, rest[0]) >= 0 {
		rest = strings.TrimLeft(rest[1:], " \t")
	}
	if len(rest) >= 2 && rest[1] == ':' && rest[0] >= 'A' && rest[0] <= 'Z' {
		driveNumber, rest = rest[0]-'A'+1, rest[2:]
	}
	if driveNumber != 0 || options&keepDrive == 0 {
		fcb[0] = driveNumber
	}
	rest = fillField(fcb[1:9], rest, options&keepName != 0)
	if after, dotted := strings.CutPrefix(rest, "."); dotted {
		rest = fillField(fcb[9:12], after, false)
	} else {
		fillField(fcb[9:12], "", options&keepExtension != 0)
	}
	return strings.Contains(string(fcb[1:12]), "?"), len(text) - len(rest), driveNumber
}

// fillField pads the first word of text into a field. With keep, no word leaves the field as it is.
func fillField(field []byte, text string, keep bool) (rest string) {
	end := 0
	for end < len(text) && text[end] > ' ' && strings.IndexByte(terminators, text[end]) < 0 {
		end++
	}
	if end > 0 || !keep {
		word, _, starred := strings.Cut(text[:end], "*")
		padding := " "
		if starred {
			padding = "?"
		}
		copy(field, word+strings.Repeat(padding, len(field)))
	}
	return text[end:]
}

// packName gives a name as the 11 bytes of an FCB or a folder's entry.
func packName(name string) []byte {
	field := []byte("           ")
	base, extension, _ := strings.Cut(name, ".")
	if base == "" {
		base, extension = name, ""
	}
	copy(field[:8], base)
	copy(field[8:], extension)
	return field
}

func unpackName(field []byte) string {
	return strings.TrimRight(string(field[:8]), " ") + "." + strings.TrimRight(string(field[8:11]), " ")
}

func (k *Kernel) parseCall() {
	fcb := append(k.scratch(0), k.Bytes(k.InES(k.DI), 12)...)
	wild, used, number := parseFCB(fcb, string(k.Bytes(k.InDS(k.SI), maxName)), k.AX.Lo())
	k.Put(k.InES(k.DI), fcb...)
	k.SI.Set(k.SI.Word() + uint16(used))
	if _, has := k.letter(number); has {
		k.AX.SetLo(flag(wild) & 1)
	} else {
		k.AX.SetLo(0xff)
	}
}
