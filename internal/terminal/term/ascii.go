package term

// plain has, for each CP437 byte, the ASCII that looks most like it. The controls that
// a terminal needs stay as they are; the others are pictures on a PC, and could upset a terminal that is none.
var plain = func() (table [256]byte) {
	for b := range table {
		table[b] = byte(b)
	}
	copy(table[1:], "@@****")
	table[0x0b] = 'o'
	copy(table[0x0e:], "**><|!PS_|^v>")
	copy(table[0x1c:], "L-^v")
	copy(table[del:], "^"+
		"CueaaaaceeeiiiAA"+"EaAooouuyOUcLYPf"+"aiounNao?--%%!<>"+
		".:#|++++++|+++++"+"++++-++++++++=++"+"+++++++++++#####"+
		"aBGpSsutFTOd8fen"+"=+><||/~o..Vn2# ")
	return table
}()

// AppendASCII appends CP437 text to dst as a terminal with only ASCII can show it, byte for byte.
func AppendASCII(dst, src []byte) []byte {
	for _, b := range src {
		dst = append(dst, plain[b])
	}
	return dst
}
