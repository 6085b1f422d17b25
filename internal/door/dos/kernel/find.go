package kernel

import (
	"slices"

	"lintel/internal/door/dos/drive"
	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/trace"
)

// A search keeps its place in the program's memory, as in DOS: its pattern's
// number, its attributes and the last name that it gave.
const (
	searchPattern    = 0
	searchAttributes = 2
	searchLast       = 3
	nameField        = 13
)

// The fields of what functions 4Eh and 4Fh write. The search's place comes first, after the drive.
const (
	foundSearch     = 0x01
	foundAttributes = 0x15
	foundTime       = 0x16
	foundSize       = 0x1a
	foundName       = 0x1e

	deviceAttribute = 0x40
)

// listing is what the latest search found. Every search that begins lists afresh.
type listing struct {
	pattern    drive.Path
	attributes byte
	entries    []drive.Entry
}

func (k *Kernel) list(pattern drive.Path, attributes byte) error {
	entries, err := k.drives.Find(pattern, attributes)
	k.listing = listing{pattern, attributes, entries}
	return err
}

func (k *Kernel) beginSearch(at pc.Addr, pattern drive.Path, attributes byte) (drive.Entry, error) {
	k.keepPath(at+searchPattern, pattern)
	k.Put(at+searchAttributes, attributes, 0)
	err := k.list(pattern, attributes)
	if len(k.listing.entries) == 0 && attributes != drive.Volume {
		k.Trace.Add(trace.NotFound, string(pattern))
	}
	if err != nil {
		return drive.Entry{}, err
	}
	return k.continueSearch(at)
}

func (k *Kernel) continueSearch(at pc.Addr) (drive.Entry, error) {
	pattern, begun := k.keptPath(at + searchPattern)
	attributes, last := k.Byte(at+searchAttributes), k.Text(at+searchLast, 0, nameField)
	if !begun || (k.listing.pattern != pattern || k.listing.attributes != attributes) && k.list(pattern, attributes) != nil {
		return drive.Entry{}, drive.NoMoreFiles
	}
	entries := k.listing.entries
	next := slices.IndexFunc(entries, func(e drive.Entry) bool { return e.Name == last }) + 1
	if next == 0 && last != "" { // it has been deleted since
		next = slices.IndexFunc(entries, func(e drive.Entry) bool { return e.Name > last && e.Name[0] != '.' })
	}
	for ; next >= 0 && next < len(entries); next++ {
		e, err := entries[next], error(nil)
		if last != "" && e.Name[0] != '.' { // any node may have changed or deleted it since the listing
			e, err = k.drives.Stat(pattern.Dir().Join(e.Name))
		}
		if err == nil {
			k.putName(at+searchLast, e.Name)
			return e, nil
		}
	}
	return drive.Entry{}, drive.NoMoreFiles
}

func (k *Kernel) putName(at pc.Addr, name string) {
	var field [nameField]byte
	copy(field[:nameField-1], name)
	k.Put(at, field[:]...)
}

func (k *Kernel) findFirst() error {
	name, at := k.nameAt(k.InDS(k.DX)), k.dta.Addr()
	k.PutWords(at+foundSearch+searchPattern, 0)
	pattern, err := k.resolve(name)
	if err != nil {
		return err
	}
	k.Put(at, pattern.Drive()-'A'+1)
	if deviceNamed(name) != notDevice { // which is in every folder that exists
		if _, err := k.drives.Stat(pattern.Dir()); err != nil {
			return drive.PathNotFound
		}
		return k.found(drive.Entry{Name: pattern.Base(), Attributes: deviceAttribute, Modified: k.Now()}, nil)
	}
	return k.found(k.beginSearch(at+foundSearch, pattern, k.CX.Lo()))
}

func (k *Kernel) findNext() error { return k.found(k.continueSearch(k.dta.Addr() + foundSearch)) }

func (k *Kernel) found(e drive.Entry, err error) error {
	if err != nil {
		return err
	}
	at := k.dta.Addr()
	date, clock := k.packTime(e.Modified)
	k.Put(at+foundAttributes, e.Attributes)
	k.PutWords(at+foundTime, clock, date)
	k.PutLong(at+foundSize, e.Size)
	k.putName(at+foundName, e.Name)
	k.AX.Set(0)
	return nil
}
