package kernel

import (
	"lintel/internal/door/dos/drive"
	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/trace"
)

// pathCall is the functions that work on the name at DS:DX.
func (k *Kernel) pathCall() error {
	path, err := k.resolve(k.nameAt(k.InDS(k.DX)))
	if err != nil {
		if k.AX.Hi() <= 0x3b {
			return drive.PathNotFound
		}
		return err
	}
	switch k.AX.Hi() {
	case 0x39:
		err = k.drives.MakeDir(path)
		k.note(trace.Created, string(path), err)
	case 0x3a:
		err = k.drives.RemoveDir(path)
		k.note(trace.Removed, string(path), err)
	case 0x3b:
		if err = k.drives.ChangeDir(path); err != nil {
			k.Trace.Add(trace.NotFound, string(path))
		}
	case 0x41:
		err = k.remove(path)
	default:
		err = k.attributes(path)
	}
	return err
}

func (k *Kernel) remove(path drive.Path) error {
	err := k.patiently(func() error { return k.drives.Remove(path) })
	k.note(trace.Removed, string(path), err)
	return err
}

func (k *Kernel) attributes(path drive.Path) error {
	switch k.AX.Lo() {
	case 0:
		entry, err := k.drives.Stat(path)
		if err != nil {
			k.Trace.Add(trace.NotFound, string(path))
			return err
		}
		k.CX.Set(uint16(entry.Attributes))
		k.AX.Set(uint16(entry.Attributes))
		return nil
	case 1:
		return k.drives.SetAttributes(path, k.CX.Lo())
	}
	return drive.InvalidFunction
}

func (k *Kernel) renameCall() error {
	from, err := k.resolve(k.nameAt(k.InDS(k.DX)))
	if err != nil {
		return err
	}
	to, err := k.resolve(k.nameAt(k.InES(k.DI)))
	if err != nil {
		return err
	}
	return k.rename(from, to)
}

func (k *Kernel) rename(from, to drive.Path) error {
	err := k.patiently(func() error { return k.drives.Rename(from, to) })
	if err == nil {
		k.Trace.Add(trace.Renamed, string(from)+" to "+string(to))
	} else {
		k.note(trace.Renamed, string(from), err)
	}
	return err
}

func (k *Kernel) currentDir() error {
	letter, has := k.letter(k.DX.Lo())
	if !has {
		return drive.InvalidDrive
	}
	k.PutText(k.InDS(k.SI), string(k.drives.CurrentDir(letter))[len(`C:\`):]+"\x00")
	k.AX.Set(0x100)
	return nil
}

func (k *Kernel) trueName() error {
	path, err := k.drives.Resolve(k.nameAt(k.InDS(k.SI)))
	if err == nil {
		k.PutText(k.InES(k.DI), string(path)+"\x00")
	}
	return err
}

// pathTable numbers paths, for searches and FCBs, which live in a program's memory with no room
// for one and are never closed. The oldest number is used again when there are too many.
type pathTable struct {
	paths   []drive.Path
	numbers map[drive.Path]uint16
	oldest  int
}

const maxPaths = 4096

// keepPath stores a path's number.
func (k *Kernel) keepPath(at pc.Addr, path drive.Path) {
	t := &k.paths
	if t.numbers == nil {
		t.numbers = map[drive.Path]uint16{}
	}
	if t.numbers[path] == 0 {
		if len(t.paths) < maxPaths {
			t.paths = append(t.paths, path)
			t.numbers[path] = uint16(len(t.paths))
		} else {
			delete(t.numbers, t.paths[t.oldest])
			t.paths[t.oldest], t.numbers[path] = path, uint16(t.oldest+1)
			t.oldest = (t.oldest + 1) % maxPaths
		}
	}
	k.PutWords(at, t.numbers[path])
}

func (k *Kernel) keptPath(at pc.Addr) (drive.Path, bool) {
	if number := int(k.Word(at)); number >= 1 && number <= len(k.paths.paths) {
		return k.paths.paths[number-1], true
	}
	return "", false
}
