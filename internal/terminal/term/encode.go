package term

import (
	"unicode"
	"unicode/utf8"

	"github.com/clipperhouse/displaywidth"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// nearMatches gives, for a CP437 character, those that it can stand in for.
var nearMatches = invert(map[rune]string{
	'─': "━┄┅┈┉╌╍╴╶╸╺╼╾⎯", '│': "┃┆┇┊┋╎╏╵╷╹╻╽╿",
	'┌': "╭┍┎┏", '┐': "╮┑┒┓", '└': "╰┕┖┗", '┘': "╯┙┚┛",
	'├': "┝┞┟┠┡┢┣", '┤': "┥┦┧┨┩┪┫", '┬': "┭┮┯┰┱┲┳", '┴': "┵┶┷┸┹┺┻",
	'┼': "┽┾┿╀╁╂╃╄╅╆╇╈╉╊╋", '/': "╱⁄∕", '\\': "╲", 'X': "╳", 'x': "×✕✗✘",
	'\'': "‘’‚‛′´", '"': "“”„‟″", '-': "‐‑‒–—―−\u00ad", '.': "…", '!': "‼",
	'>': "►▶▸→›❯", '<': "◄◀◂←‹❮", '^': "▲▴↑⌂", 'v': "▼▾↓", '|': "¦↕↨",
	'∙': "•●", 'o': "○◦◯", '*': "★☆☼♥♦♣♠◆◇", '■': "▪◼▬◘◙□", '√': "✓✔", '@': "☺☻",
	'█': "▇▉▊", '▄': "▂▃▅▆", '▌': "▋▍▎▏", '▐': "▕", '▀': "▔", '_': "▁",
	'ß': "β", 'µ': "μ", 'Ω': "\u2126", 'ε': "∈", 'φ': "ϕ∅",
	' ': "\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f",
})

// struckLetters are those whose mark Unicode does not treat as an accent.
var struckLetters = invert(map[rune]string{
	'O': "ØŒ", 'o': "øœ", 'L': "ŁĿ", 'l': "łŀ", 'D': "ĐÐ", 'd': "đð",
	'H': "Ħ", 'h': "ħ", 'T': "Ŧ", 't': "ŧ", 'i': "ı",
})

func invert(standIns map[rune]string) map[rune]byte {
	table := make(map[rune]byte)
	for standIn, originals := range standIns {
		for _, r := range originals {
			table[r], _ = charmap.CodePage437.EncodeRune(standIn)
		}
	}
	return table
}

// EncodeRune gives the CP437 byte for r or for a character that looks like
// it. Only a control character gives a control byte.
func EncodeRune(r rune) (b byte, ok bool) {
	if b, ok := charmap.CodePage437.EncodeRune(r); ok {
		return b, true
	}
	if b, ok := nearMatches[r]; ok {
		return b, true
	}
	return BaseLetter(r)
}

// BaseLetter gives the ASCII letter under r's accent or stroke.
func BaseLetter(r rune) (b byte, ok bool) {
	if b, ok := struckLetters[r]; ok {
		return b, true
	}
	if !unicode.Is(unicode.Latin, r) {
		return 0, false
	}
	base := norm.NFD.String(string(r))[0]
	if base >= utf8.RuneSelf {
		return 0, false
	}
	return base, true
}

// appendShown encodes a door's output, keeping every column where it was.
func appendShown(dst, src []byte) []byte {
	return appendEncoded(dst, src, EncodeRune, displaywidth.Rune)
}

// appendTyped encodes a caller's keys, one byte for each.
func appendTyped(dst, src []byte) []byte {
	return appendEncoded(dst, src, charmap.CodePage437.EncodeRune, func(rune) int { return 1 })
}

// appendEncoded writes width question marks for what encode lacks. A byte
// that cannot be UTF-8 is taken to be CP437 already.
func appendEncoded(dst, src []byte, encode func(rune) (byte, bool), width func(rune) int) []byte {
	for len(src) > 0 {
		r, size := utf8.DecodeRune(src)
		if size == 1 {
			dst = append(dst, src[0])
		} else if b, ok := encode(r); ok {
			dst = append(dst, b)
		} else {
			for range width(r) {
				dst = append(dst, '?')
			}
		}
		src = src[size:]
	}
	return dst
}
