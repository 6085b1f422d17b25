package unpack

const longestCode = 16

// codeTable has the symbols of a prefix code, by the length of their codes.
type codeTable [longestCode + 1][]int

// explode decodes Implode: literals and repeats, with Shannon-Fano codes.
func (d *decoder) explode(flags uint16) {
	const largeWindow, codedLiterals, longLength = 1 << 1, 1 << 2, 63
	var literals *codeTable
	lowBits, shortest := uint(6), 2
	if flags&largeWindow != 0 {
		lowBits = 7
	}
	if flags&codedLiterals != 0 {
		literals, shortest = d.table(256), 3
	}
	lengths, distances := d.table(64), d.table(64)
	for d.more() {
		switch isLiteral := d.bits(1) == 1; {
		case isLiteral && literals != nil:
			d.out = append(d.out, byte(d.symbol(literals)))
		case isLiteral:
			d.out = append(d.out, byte(d.bits(8)))
		default:
			low := d.bits(lowBits)
			distance, length := d.symbol(distances)<<lowBits+low+1, d.symbol(lengths)
			if length == longLength {
				length += d.bits(8)
			}
			d.repeat(distance, length+shortest)
		}
	}
}

// table reads runs of symbols whose codes have the same length.
func (d *decoder) table(symbols int) *codeTable {
	var t codeTable
	symbol := 0
	for range d.bits(8) + 1 {
		length := d.bits(4) + 1
		for range d.bits(4) + 1 {
			t[length], symbol = append(t[length], symbol), symbol+1
		}
	}
	d.damaged = d.damaged || symbol != symbols
	return &t
}

// symbol reads one code. They are those of Deflate, with each bit inverted.
func (d *decoder) symbol(t *codeTable) int {
	rank := 0
	for _, symbols := range t[1:] {
		if rank = rank<<1 | (d.bits(1) ^ 1); rank < len(symbols) {
			return symbols[rank]
		}
		rank -= len(symbols)
	}
	d.damaged = true
	return 0
}
