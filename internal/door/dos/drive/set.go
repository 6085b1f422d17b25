// Package drive shows folders of the host as DOS drives, with the share modes and
// record locks of SHARE between all processes that use them. Names are CP437 bytes.
package drive

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"time"

	"golang.org/x/sys/unix"
)

// Set is the drives of one machine, for one goroutine to use.
type Set struct {
	disks   map[byte]*disk
	current byte
	files   []*File // those that are open
	locks   int     // how many they hold in all
	turns   turns
}

type disk struct {
	root     *os.Root
	top      *os.File // the root folder, for takeTurn
	current  Path
	listings map[string]*listing // by the folder's path in root
	now      func() time.Time
}

// Mount makes drives of folders, by their capital letters. The first in the alphabet is current.
func Mount(dirs map[byte]string) (*Set, error) {
	s := &Set{disks: map[byte]*disk{}}
	for _, letter := range slices.Sorted(maps.Keys(dirs)) {
		d, err := openDisk(letter, dirs[letter])
		if err != nil {
			s.Close()
			return nil, fmt.Errorf("drive %c: %w", letter, err)
		}
		s.disks[letter] = d
		if s.current == 0 {
			s.current = letter
		}
	}
	return s, nil
}

func openDisk(letter byte, dir string) (*disk, error) {
	if letter < 'A' || letter > 'Z' {
		return nil, fmt.Errorf("%q is not a capital letter", letter)
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	top, err := root.Open(".")
	if err != nil {
		root.Close()
		return nil, err
	}
	return &disk{root: root, top: top, current: rootOf(letter), listings: map[string]*listing{}, now: time.Now}, nil
}

// Close closes the drives, and every file that is open on them.
func (s *Set) Close() {
	for len(s.files) > 0 {
		s.files[0].Close()
	}
	for _, d := range s.disks {
		d.top.Close()
		d.root.Close()
	}
	clear(s.disks)
	s.turns.held = nil
}

// Has reports whether there is a drive of that capital letter.
func (s *Set) Has(letter byte) bool { return s.disks[letter] != nil }

// Current is the letter of the current drive.
func (s *Set) Current() byte { return s.current }

// Select makes a drive current, if it exists.
func (s *Set) Select(letter byte) bool {
	if s.Has(letter) {
		s.current = letter
	}
	return s.Has(letter)
}

// CurrentDir is a drive's current directory.
func (s *Set) CurrentDir(letter byte) Path {
	if !s.Has(letter) {
		return rootOf(letter)
	}
	return s.disks[letter].current
}

// ChangeDir makes p the current directory of its drive.
func (s *Set) ChangeDir(p Path) error {
	at, err := s.locate(p)
	if err != nil || !at.isDir() || len(p) > maxDir {
		return PathNotFound
	}
	at.disk.current = p
	return nil
}

// Space gives the bytes that are free on a drive, and its size, as the host has them.
func (s *Set) Space(letter byte) (free, total uint64) {
	var stat unix.Statfs_t
	if !s.Has(letter) || unix.Fstatfs(int(s.disks[letter].top.Fd()), &stat) != nil {
		return 0, 0
	}
	return stat.Bavail * uint64(stat.Bsize), stat.Blocks * uint64(stat.Bsize)
}
