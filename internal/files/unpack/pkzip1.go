package unpack

import (
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"hash/crc32"
	"io"
)

// The methods of PKZIP 1, which archive/zip lacks. Its hook for further methods
// does not pass on the size and the flags, and they cannot be read without those.
const (
	shrink = 1
	// Reduce is methods 2 to 5, for its four factors.
	implode = 6
)

var errDamaged = errors.New("it is damaged; fetch the archive again")

func isPKZIP1(file *zip.File) bool { return file.Method >= shrink && file.Method <= implode }

// openPKZIP1 unpacks a file whose stated size has been checked against the limits.
func openPKZIP1(file *zip.File) (io.ReadCloser, error) {
	packed, err := file.OpenRaw()
	if err != nil {
		return nil, err
	}
	data := decodePKZIP1(packed, file.Method, file.Flags, int(file.UncompressedSize64))
	if len(data) != int(file.UncompressedSize64) || crc32.ChecksumIEEE(data) != file.CRC32 {
		return nil, errDamaged
	}
	return io.NopCloser(bytes.NewReader(data)), nil
}

// decodePKZIP1 gives at most size bytes, and fewer if the stream is damaged.
func decodePKZIP1(packed io.Reader, method, flags uint16, size int) []byte {
	d := &decoder{in: bufio.NewReader(packed), size: size}
	switch method {
	case shrink:
		d.unshrink()
	case implode:
		d.explode(flags)
	default:
		d.expand(uint(method - 1))
	}
	return d.out[:min(len(d.out), size)]
}

// decoder is a stream of bits, lowest first, and the bytes made of it so far.
type decoder struct {
	in      io.ByteReader
	held    uint
	count   uint
	damaged bool
	size    int
	out     []byte
}

func (d *decoder) more() bool { return !d.damaged && len(d.out) < d.size }

func (d *decoder) bits(n uint) int {
	for ; d.count < n; d.count += 8 {
		b, err := d.in.ReadByte()
		d.held, d.damaged = d.held|uint(b)<<d.count, d.damaged || err != nil
	}
	value := d.held & (1<<n - 1)
	d.held, d.count = d.held>>n, d.count-n
	return int(value)
}

// repeat copies earlier bytes. Those before the start are zero.
func (d *decoder) repeat(distance, length int) {
	for range length {
		var b byte
		if at := len(d.out) - distance; at >= 0 {
			b = d.out[at]
		}
		d.out = append(d.out, b)
	}
}
