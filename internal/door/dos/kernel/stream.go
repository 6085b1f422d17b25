package kernel

import (
	"errors"
	"io"

	"lintel/internal/door/dos/drive"
	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/trace"
)

const (
	maxStreams = 255
	closed     = 0xff // in a handle table
	noInherit  = 0x80 // in the mode of an open file

	standardInput, standardOutput, standardAux, standardPrinter = 0, 1, 3, 4
)

// stream is an open file or device. A process's handles are places in its own table, which holds streams' indexes.
type stream struct {
	index   byte
	handles int
	mode    byte

	device device // or notDevice
	raw    bool

	file     *drive.File
	path     drive.Path
	position uint32
	furthest uint32 // that has been read
	written  bool
}

func (k *Kernel) handleTable() (at pc.Addr, count uint16) {
	return k.Far(pc.At(k.psp, pspHandleTable)).Addr(), k.Word(pc.At(k.psp, pspHandleCount))
}

func (k *Kernel) stream(handle uint16) (*stream, error) {
	if at, count := k.handleTable(); handle < count {
		if index := k.Byte(at + pc.Addr(handle)); index != closed && k.streams[index] != nil {
			return k.streams[index], nil
		}
	}
	return nil, drive.InvalidHandle
}

func (k *Kernel) freeHandle() (uint16, error) {
	at, count := k.handleTable()
	for handle := range count {
		if k.Byte(at+pc.Addr(handle)) == closed {
			return handle, nil
		}
	}
	return 0, drive.TooManyFiles
}

// newHandle enters a stream in DOS's table and in the process's. If it cannot, it closes it.
func (k *Kernel) newHandle(s *stream) (uint16, error) {
	handle, err := k.freeHandle()
	for index, other := range k.streams {
		if other == nil && err == nil {
			s.index, k.streams[index] = byte(index), s
			return handle, k.setHandle(handle, s)
		}
	}
	if s.file != nil {
		s.file.Close()
	}
	return 0, drive.TooManyFiles
}

// setHandle makes a handle stand for s, and closes what it stood for.
func (k *Kernel) setHandle(handle uint16, s *stream) error {
	at, count := k.handleTable()
	if handle >= count {
		return drive.InvalidHandle
	}
	s.handles++
	_ = k.closeHandle(handle) // it need not be open
	k.Put(at+pc.Addr(handle), s.index)
	return nil
}

func (k *Kernel) closeHandle(handle uint16) error {
	s, err := k.stream(handle)
	if err == nil {
		at, _ := k.handleTable()
		k.Put(at+pc.Addr(handle), closed)
		k.release(s)
	}
	return err
}

func (k *Kernel) release(s *stream) {
	// A program that writes in its handle table can close a stream early, and another may have its place by now.
	if s.handles--; s.handles == 0 && k.streams[s.index] == s {
		if k.streams[s.index] = nil; s.file != nil {
			s.file.Close()
		}
	}
}

func (k *Kernel) setHandleCount() error {
	at, count := k.handleTable()
	wanted := k.BX.Word()
	if wanted <= count {
		return nil
	}
	seg, _, err := k.allocate(uint16((int(wanted) + 15) / 16))
	if err != nil {
		return err
	}
	for handle := range wanted {
		k.Put(pc.At(seg, handle), closed)
	}
	k.Put(pc.At(seg, 0), k.Bytes(at, int(count))...)
	if count > ownHandles && at%16 == 0 {
		if b, valid := k.blockAt(uint16(at>>4) - 1); valid && int(b.size) == (int(count)+15)/16 { // an earlier call's table
			k.setOwner(uint16(at>>4), 0)
		}
	}
	k.PutWords(pc.At(k.psp, pspHandleCount), wanted, 0, seg)
	return nil
}

func (k *Kernel) read(s *stream, p []byte) (n int, err error) {
	if s.file == nil {
		return k.readDevice(s, p)
	}
	err = k.patiently(func() error {
		n, err = s.file.ReadAt(p, s.position)
		return err
	})
	// A game that waits also reads, to see what other nodes do, but not on and on through one file.
	const lookAround = 16 << 10
	if s.position += uint32(n); s.position > max(s.furthest, lookAround) && n > 0 {
		s.furthest = s.position
		k.Worked()
	}
	return n, err
}

// write with nothing to write cuts or extends a file to the position.
func (k *Kernel) write(s *stream, p []byte) (n int, err error) {
	if s.file == nil {
		k.writeDevice(s.device, p)
		return len(p), nil
	}
	err = k.patiently(func() error {
		if len(p) == 0 {
			return s.file.Truncate(s.position)
		}
		n, err = s.file.WriteAt(p, s.position)
		return err
	})
	s.position += uint32(n)
	if !s.written || err != nil {
		k.note(trace.Wrote, string(s.path), err)
	}
	s.written = true
	k.Worked()
	if errors.Is(err, drive.DiskFull) { // DOS tells of that by a short count
		return n, nil
	}
	return n, err
}

func (s *stream) seek(offset uint32, whence byte) (uint32, error) {
	switch {
	case whence > io.SeekEnd:
		return 0, drive.InvalidFunction
	case s.file == nil:
		return 0, nil
	case whence == io.SeekCurrent:
		offset += s.position
	case whence == io.SeekEnd:
		offset += s.file.Size()
	}
	s.position = offset
	return offset, nil
}
