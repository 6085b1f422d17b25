package kernel

import (
	"lintel/internal/door/dos/drive"
	"lintel/internal/door/dos/pc"
)

// The fields of a file control block, with which DOS 1 named files. Programs need not
// close one, so it holds only its path's number, and the file is opened for each transfer.
const (
	fcbName       = 0x01
	fcbBlock      = 0x0c
	fcbSearch     = 0x0c // in one that is not open
	fcbRecordSize = 0x0e
	fcbSize       = 0x10
	fcbNewName    = 0x11 // in one that renames
	fcbDate       = 0x14
	fcbPath       = 0x18
	fcbRecord     = 0x20
	fcbRandom     = 0x21

	extendedMark, extendedHead = 0xff, 7
	recordsPerBlock            = 128
	defaultRecord              = 128
)

// The results of a transfer.
const (
	transferDone = iota
	transferEnd
	transferWraps
	transferPartial
)

type fcb struct {
	*Kernel
	at         pc.Addr
	extended   bool
	attributes byte
}

// fcbCall handles the functions that take an FCB, and reports whether this is one.
func (k *Kernel) fcbCall(function byte) bool {
	f := fcb{Kernel: k, at: k.InDS(k.DX)}
	if k.Byte(f.at) == extendedMark {
		f = fcb{k, f.at + extendedHead, true, k.Byte(f.at + extendedHead - 1)}
	}
	switch function {
	case 0x0f, 0x10, 0x11, 0x12, 0x13, 0x16, 0x17, 0x23:
		err := f.byName(function)
		if k.AX.SetLo(flag(err != nil)); err != nil {
			k.lastError = code(err)
		}
	case 0x14, 0x15:
		record := f.current()
		done := f.transfer(record, 1, function == 0x15)
		f.setCurrent(record + done)
	case 0x21, 0x22:
		f.setCurrent(f.random())
		f.transfer(f.random(), 1, function == 0x22)
	case 0x24:
		f.setRandom(f.current())
	case 0x27, 0x28:
		done := f.transfer(f.random(), uint32(k.CX.Word()), function == 0x28)
		k.CX.Set(uint16(done))
		f.setRandom(f.random() + done)
		f.setCurrent(f.random())
	case 0x29:
		k.parseCall()
	default:
		return false
	}
	return true
}

func (f fcb) byName(function byte) error {
	letter, has := f.letter(f.Byte(f.at))
	if !has {
		return drive.InvalidDrive
	}
	path, err := f.resolve(string(letter) + ":" + unpackName(f.Bytes(f.at+fcbName, 11)))
	if err != nil {
		return err
	}
	switch function {
	case 0x0f:
		return f.open(path, drive.OpenExisting)
	case 0x11:
		return f.found(f.beginSearch(f.at+fcbSearch, path, f.attributes))
	case 0x12:
		return f.found(f.continueSearch(f.at + fcbSearch))
	case 0x13:
		return f.each(path, f.remove)
	case 0x16:
		return f.open(path, drive.CreateOrTruncate)
	case 0x17:
		return f.each(path, f.renameLike)
	case 0x23:
		entry, err := f.drives.Stat(path)
		if err == nil {
			f.setRandom((entry.Size + f.recordSize() - 1) / f.recordSize())
		}
		return err
	}
	return nil
}

func (f fcb) open(path drive.Path, action drive.Action) error {
	file, _, err := f.openFile(path, drive.Read, action, f.attributes)
	if err != nil {
		return err
	}
	defer file.Close()
	date, clock := f.packTime(file.Modified())
	f.Put(f.at, path.Drive()-'A'+1)
	f.PutWords(f.at+fcbBlock, 0, defaultRecord)
	f.PutLong(f.at+fcbSize, file.Size())
	f.PutWords(f.at+fcbDate, date, clock)
	f.keepPath(f.at+fcbPath, path)
	return nil
}

// found writes a folder's entry, after the drive.
func (f fcb) found(e drive.Entry, err error) error {
	if err != nil {
		return err
	}
	at := f.dta.Addr()
	if f.extended {
		f.Put(at, extendedMark, 0, 0, 0, 0, 0, f.attributes)
		at += extendedHead
	}
	date, clock := f.packTime(e.Modified)
	f.Put(at, f.listing.pattern.Drive()-'A'+1)
	f.Put(at+1, append(packName(e.Name), e.Attributes, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0)...)
	f.PutWords(at+1+0x16, clock, date, 0)
	f.PutLong(at+1+0x1c, e.Size)
	return nil
}

// each succeeds if it can do something to one of the files that match.
func (f fcb) each(pattern drive.Path, do func(drive.Path) error) error {
	entries, _ := f.drives.Find(pattern, 0) // a folder that is gone has none
	var result error = drive.FileNotFound
	for _, e := range entries {
		if err := do(pattern.Dir().Join(e.Name)); result != nil {
			result = err
		}
	}
	return result
}

// renameLike takes from the old name what the new one has as ?.
func (f fcb) renameLike(from drive.Path) error {
	name := packName(from.Base())
	for i, b := range f.Bytes(f.at+fcbNewName, len(name)) {
		if b != '?' {
			name[i] = b
		}
	}
	to, err := f.resolve(string(from.Dir().Join(unpackName(name))))
	if err != nil {
		return err
	}
	return f.rename(from, to)
}

func (f fcb) recordSize() uint32 {
	if size := f.Word(f.at + fcbRecordSize); size != 0 {
		return uint32(size)
	}
	return defaultRecord
}

func (f fcb) current() uint32 {
	return uint32(f.Word(f.at+fcbBlock))*recordsPerBlock + uint32(f.Byte(f.at+fcbRecord))
}

func (f fcb) setCurrent(record uint32) {
	f.PutWords(f.at+fcbBlock, uint16(record/recordsPerBlock))
	f.Put(f.at+fcbRecord, byte(record%recordsPerBlock))
}

// randomBytes is the width of the random record's number, whose last byte exists only for short records.
func (f fcb) randomBytes() int {
	if f.recordSize() < 64 {
		return 4
	}
	return 3
}

func (f fcb) random() uint32 { return f.Long(f.at+fcbRandom) & (1<<(8*f.randomBytes()) - 1) }

func (f fcb) setRandom(record uint32) {
	f.Put(f.at+fcbRandom, []byte{byte(record), byte(record >> 8), byte(record >> 16), byte(record >> 24)}[:f.randomBytes()]...)
}

// transfer moves records between the file and the transfer area, sets AL, and says how many it moved.
func (f fcb) transfer(record, count uint32, write bool) uint32 {
	size := f.recordSize()
	if uint32(f.dta.Off)+count*size > 0x10000 {
		f.AX.SetLo(transferWraps)
		return 0
	}
	f.AX.SetLo(transferEnd)
	path, _ := f.keptPath(f.at + fcbPath) // with none, the opening fails
	file, _, err := f.openFile(path, flag(write)&drive.Write, drive.OpenExisting, 0)
	if err != nil {
		return 0
	}
	defer file.Close()
	s, p := &stream{file: file, path: path, position: record * size}, f.scratch(int(count*size))
	var n int
	if clear(p); write {
		copy(p, f.Bytes(f.dta.Addr(), len(p)))
		n, err = f.write(s, p)
		f.PutLong(f.at+fcbSize, file.Size())
	} else {
		n, err = f.read(s, p)
	}
	done := (uint32(n) + size - 1) / size
	if !write {
		f.Put(f.dta.Addr(), p[:done*size]...)
	}
	if err == nil && n == len(p) {
		f.AX.SetLo(transferDone)
	} else if !write && uint32(n)%size != 0 {
		f.AX.SetLo(transferPartial)
	}
	return done
}
