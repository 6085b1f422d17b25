package drive

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"time"
)

// The attributes. The host keeps only ReadOnly and Directory, and every file has Archive.
const (
	ReadOnly = 1 << iota
	Hidden
	System
	Volume
	Directory
	Archive
)

// ownerWrite stands for ReadOnly whoever we are, since the host would let root write anything.
const ownerWrite fs.FileMode = 0o200

// Entry describes a file or a folder.
type Entry struct {
	Name       string
	Attributes byte
	Size       uint32
	Modified   time.Time
}

func newEntry(name string, info fs.FileInfo) Entry {
	if info.IsDir() {
		return Entry{Name: name, Attributes: Directory, Modified: info.ModTime()}
	}
	e := Entry{Name: name, Attributes: Archive, Size: uint32(min(info.Size(), maxSize)), Modified: info.ModTime()}
	if isReadOnly(info) {
		e.Attributes |= ReadOnly
	}
	return e
}

func isReadOnly(info fs.FileInfo) bool { return info.Mode()&ownerWrite == 0 }

// Stat describes p.
func (s *Set) Stat(p Path) (Entry, error) {
	at, err := s.existing(p)
	if err != nil {
		return Entry{}, err
	}
	return newEntry(p.Base(), at.info), nil
}

// SameFile reports whether two paths lead to one file, as they may through a link or drives that overlap.
func (s *Set) SameFile(a, b Path) bool {
	first, _ := s.locate(a)
	second, _ := s.locate(b)
	return os.SameFile(first.info, second.info)
}

// SetAttributes sets or clears a file's ReadOnly.
func (s *Set) SetAttributes(p Path, attributes byte) error {
	at, err := s.existing(p)
	switch {
	case err != nil || at.isDir():
		return err
	case attributes&(Volume|Directory) != 0:
		return AccessDenied
	case isReadOnly(at.info) == (attributes&ReadOnly != 0):
		return nil
	}
	file, err := at.open(os.O_RDONLY, 0)
	if err != nil {
		return err
	}
	defer file.Close()
	return fromHost(file.Chmod(at.info.Mode().Perm() ^ ownerWrite))
}

// Find gives the files that match a pattern, by name, and also the folders if attributes has Directory.
func (s *Set) Find(pattern Path, attributes byte) ([]Entry, error) {
	folder, err := s.locate(pattern.Dir())
	if err != nil {
		return nil, err
	}
	if !folder.isDir() {
		return nil, PathNotFound
	}
	if attributes&^(ReadOnly|Archive) == Volume { // a search for the label, which no drive has
		return nil, nil
	}
	var found []Entry
	add := func(name string, info fs.FileInfo) {
		if info != nil && (!info.IsDir() || attributes&Directory != 0) {
			found = append(found, newEntry(name, info))
		}
	}
	dir, want := folder.host(), pattern.Base()
	if !pattern.HasWildcard() {
		at, err := folder.disk.lookUp(dir, want)
		add(want, at.info)
		return found, err
	}
	l, err := folder.disk.list(dir)
	if err != nil {
		return nil, err
	}
	for _, name := range []string{".", ".."} {
		if !pattern.Dir().IsRoot() && matches(want, name) {
			add(name, folder.info)
		}
	}
	var names []string
	for name := range l.hostNames {
		if matches(want, name) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	for _, name := range names {
		add(name, folder.disk.stat(path.Join(dir, l.hostNames[name])))
	}
	return found, nil
}
