package kernel

import (
	"encoding/binary"

	"lintel/internal/door/dos/pc"
)

const (
	maxCOM    = 0x10000 - pspSize - 2
	maxImage  = pc.MemoryTop << 4
	pageSize  = 512
	exeHeader = 0x1c
)

// source is a program's file.
type source interface {
	ReadAt(p []byte, at uint32) (int, error)
	Size() uint32
}

// image is a program as its file describes it. Its segments count from where it is loaded.
type image struct {
	code []byte
	exe  bool
	// Sizes are in paragraphs. An EXE's own counts whole pages, as in DOS, whatever the last one holds.
	size, minExtra, maxExtra int
	entry, stack             pc.Far
	fixups                   []byte // far pointers to the words that hold a segment
}

func readImage(f source) (image, error) {
	head, err := readPart(f, 0, exeHeader)
	if err != nil {
		return image{}, err
	}
	if len(head) < exeHeader || string(head[:2]) != "MZ" && string(head[:2]) != "ZM" {
		if f.Size() == 0 || f.Size() > maxCOM {
			return image{}, badFormat
		}
		code, err := readPart(f, 0, maxCOM)
		return image{code: code, size: (len(code) + 15) / 16, minExtra: 1, maxExtra: 0xffff}, err
	}
	word := func(at int) uint16 { return binary.LittleEndian.Uint16(head[at:]) }
	start := 16 * int(word(0x08))
	length := pageSize*int(word(0x04)&0x7ff) - start
	if length <= 0 || uint32(start) >= f.Size() {
		return image{}, badFormat
	}
	if length > maxImage {
		return image{}, noMemory
	}
	im := image{
		exe: true, size: length / 16, minExtra: int(word(0x0a)), maxExtra: int(word(0x0c)),
		stack: pc.Far{Seg: word(0x0e), Off: word(0x10)}, entry: pc.Far{Seg: word(0x16), Off: word(0x14)},
	}
	if last := int(word(0x02)); last > 4 && last < pageSize { // early linkers wrote 4 whatever the length
		length = max(0, length-pageSize+last)
	}
	if im.code, err = readPart(f, start, length); err != nil {
		return image{}, err
	}
	want := 4 * int(word(0x06))
	if im.fixups, err = readPart(f, int(word(0x18)), want); err == nil && len(im.fixups) < want {
		err = badFormat
	}
	return im, err
}

func readPart(f source, at, length int) ([]byte, error) {
	part := make([]byte, min(length, int(f.Size())))
	n, err := f.ReadAt(part, uint32(at))
	return part[:n], err
}

// place copies an image to a segment, and fixes it up to run at another, which is the same but for an overlay.
func (k *Kernel) place(im image, seg, runsAt uint16) {
	k.Put(pc.At(seg, 0), im.code...)
	for rest := im.fixups; len(rest) >= 4; rest = rest[4:] {
		at := pc.At(seg+binary.LittleEndian.Uint16(rest[2:]), binary.LittleEndian.Uint16(rest))
		k.PutWords(at, k.Word(at)+runsAt)
	}
}
