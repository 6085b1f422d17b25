package term

import (
	"encoding/binary"
	"io"
	"slices"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// decoded has each CP437 byte's UTF-8 form in its low three bytes and that
// form's length in the top one, so that one store writes any character.
var decoded = func() (table [256]uint32) {
	for b := range table {
		var form [4]byte
		n := utf8.EncodeRune(form[:], charmap.CodePage437.DecodeByte(byte(b)))
		form[3] = byte(n)
		table[b] = binary.LittleEndian.Uint32(form[:])
	}
	return table
}()

// AppendDecoded appends the UTF-8 form of the CP437 text src to dst. Control
// bytes stay controls. It may scribble on dst's spare capacity, and does not
// allocate if that is over three times len(src).
func AppendDecoded(dst, src []byte) []byte {
	n := len(dst)
	dst = slices.Grow(dst, 3*len(src)+1)
	dst = dst[:cap(dst)]
	for ; len(src) >= block && len(dst)-n >= room; src = src[block:] {
		n += decodeBlock((*[room]byte)(dst[n:]), (*[block]byte)(src), pairs())
	}
	for _, b := range src {
		entry := decoded[b]
		binary.LittleEndian.PutUint32(dst[n:n+4], entry)
		n += int(entry >> 24)
	}
	return dst[:n]
}

// A uint8 index into this much room needs no bounds check, and a block's 192 bytes fit it.
const block, room = 64, 256 + 8

// pairs is like decoded for two bytes at once. It takes 512 KB, so it is made
// only when there is a block to decode.
var pairs = sync.OnceValue(func() *[1 << 16]uint64 {
	table := new([1 << 16]uint64)
	for i := range table {
		const form = 1<<24 - 1
		a, b := uint64(decoded[byte(i)]), uint64(decoded[byte(i>>8)])
		table[i] = a&form | b&form<<(8*(a>>24)) | (a>>24+b>>24)<<56
	}
	return table
})

func decodeBlock(out *[room]byte, in *[block]byte, pairs *[1 << 16]uint64) int {
	at := uint64(0)
	for i := 0; i < block; i += 8 {
		eight := binary.LittleEndian.Uint64(in[i&(block-8):])
		a, b, c, d := pairs[uint16(eight)], pairs[uint16(eight>>16)], pairs[uint16(eight>>32)], pairs[eight>>48]
		binary.LittleEndian.PutUint64(out[uint8(at):], a)
		at += a >> 56
		binary.LittleEndian.PutUint64(out[uint8(at):], b)
		at += b >> 56
		binary.LittleEndian.PutUint64(out[uint8(at):], c)
		at += c >> 56
		binary.LittleEndian.PutUint64(out[uint8(at):], d)
		at += d >> 56
	}
	return int(at)
}

type decoder struct{ w io.Writer }

func (d decoder) Write(p []byte) (int, error) { return writeConverted(d.w, p, AppendDecoded) }

func (decoder) Flush() error { return nil }

var lowGlyphs = []rune(" ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼")

// Glyph is the picture that a PC shows for b, also where b is a control byte.
func Glyph(b byte) rune {
	switch {
	case int(b) < len(lowGlyphs):
		return lowGlyphs[b]
	case b == del:
		return '⌂'
	}
	return charmap.CodePage437.DecodeByte(b)
}
