package term

import (
	"io"
	"unicode/utf8"
)

// runeFilter converts a UTF-8 stream, holding back the start of a character
// until its rest arrives.
type runeFilter struct {
	w          io.Writer
	convert    func(dst, src []byte) []byte
	keepsValid bool // convert leaves valid UTF-8 as it is, so that needs no copy
	held       [utf8.UTFMax]byte
	heldLen    int
}

func (f *runeFilter) Write(p []byte) (int, error) {
	if f.keepsValid && f.heldLen == 0 && len(p) > 0 && utf8.Valid(p) {
		return f.w.Write(p)
	}
	return writeConverted(f.w, p, f.appendWhole)
}

func (f *runeFilter) appendWhole(dst, src []byte) []byte {
	for f.heldLen > 0 && len(src) > 0 {
		f.held[f.heldLen] = src[0]
		src = src[1:]
		dst = f.convertAndHold(dst, f.held[:f.heldLen+1])
	}
	if len(src) == 0 {
		return dst
	}
	return f.convertAndHold(dst, src)
}

func (f *runeFilter) convertAndHold(dst, src []byte) []byte {
	whole := len(src)
	for i := len(src) - 1; i >= max(0, len(src)-(utf8.UTFMax-1)); i-- {
		if utf8.RuneStart(src[i]) {
			if !utf8.FullRune(src[i:]) {
				whole = i
			}
			break
		}
	}
	dst = f.convert(dst, src[:whole])
	f.heldLen = copy(f.held[:], src[whole:])
	return dst
}

func (f *runeFilter) Flush() error {
	held := f.held[:f.heldLen]
	f.heldLen = 0
	_, err := writeConverted(f.w, held, f.convert)
	return err
}

// appendRepaired copies UTF-8, reading each byte that cannot be UTF-8 as CP437.
func appendRepaired(dst, src []byte) []byte {
	start := 0
	for i := 0; i < len(src); {
		if src[i] < utf8.RuneSelf {
			i++
			continue
		}
		_, size := utf8.DecodeRune(src[i:])
		if size == 1 {
			dst = AppendDecoded(append(dst, src[start:i]...), src[i:i+1])
			start = i + 1
		}
		i += size
	}
	return append(dst, src[start:]...)
}
