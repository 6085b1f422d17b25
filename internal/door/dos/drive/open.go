package drive

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

const maxFiles = 255

// Action says what Open does with a file that exists, and with one that does not.
type Action int

// The actions of INT 21h 6Ch.
const (
	OpenExisting Action = iota
	CreateOrTruncate
	CreateNew
	OpenOrCreate
	TruncateExisting
)

func (a Action) creates() bool   { return a != OpenExisting && a != TruncateExisting }
func (a Action) truncates() bool { return a == CreateOrTruncate || a == TruncateExisting }

// The mode of Open is an access code and a share mode together, as in AL of INT 21h 3Dh.
const (
	Read      = 0
	Write     = 1
	ReadWrite = 2
	readMaybe = 4 // LORD's code: it reads, and writes if it may

	Compatible = 0x00
	DenyAll    = 0x10
	DenyWrite  = 0x20
	DenyRead   = 0x30
	DenyNone   = 0x40

	accessMask = 0x07
	shareMask  = 0x70
)

// Open opens or creates a file. Of the attributes, a file that it creates or truncates keeps ReadOnly.
func (s *Set) Open(p Path, mode byte, action Action, attributes byte) (f *File, created bool, err error) {
	use := usage{access: mode & accessMask, share: mode & shareMask}
	switch {
	case use.access == readMaybe:
		f, created, err = s.Open(p, use.share|ReadWrite, action, attributes)
		if errors.Is(err, AccessDenied) || errors.Is(err, SharingViolation) {
			return s.Open(p, use.share|Read, action, attributes)
		}
		return f, created, err
	case use.access > ReadWrite || use.share > DenyNone:
		return nil, false, InvalidAccess
	case len(s.files) == maxFiles:
		return nil, false, TooManyFiles
	case action != OpenExisting && attributes&(Volume|Directory) != 0:
		return nil, false, AccessDenied
	}
	defer s.takeTurn(p.Drive())()
	at, err := s.locate(p)
	if err != nil {
		return nil, false, err
	}
	var host *os.File
	switch {
	case at.info != nil:
		host, err = at.openExisting(use, action, attributes)
	case !action.creates():
		err = FileNotFound
	case p.HasWildcard():
		err = PathNotFound
	default:
		host, err = at.create(use, attributes)
	}
	if err != nil {
		return nil, false, err
	}
	f = &File{set: s, drive: p.Drive(), host: host, use: use}
	s.files = append(s.files, f)
	return f, at.info == nil, nil
}

// OpenToRun opens a program or a batch file for reading. Other nodes may hold it open, for its
// overlays perhaps, in compatibility mode or in a sharing mode, and neither admits the other.
func (s *Set) OpenToRun(p Path) (*File, error) {
	f, _, err := s.Open(p, Read|Compatible, OpenExisting, 0)
	if errors.Is(err, SharingViolation) {
		f, _, err = s.Open(p, Read|DenyNone, OpenExisting, 0)
	}
	return f, err
}

func (at place) create(use usage, attributes byte) (*os.File, error) {
	if !at.creatable {
		return nil, AccessDenied
	}
	permissions := fs.FileMode(0o666)
	if attributes&ReadOnly != 0 {
		permissions &^= ownerWrite
	}
	host, err := at.open(os.O_RDWR|os.O_CREATE|os.O_EXCL, permissions)
	if err != nil {
		return nil, err
	}
	if err := claim(host, use); err != nil {
		host.Close()
		return nil, err
	}
	return host, nil
}

func (at place) openExisting(use usage, action Action, attributes byte) (*os.File, error) {
	changes := use.writes() || action.truncates()
	switch {
	case action == CreateNew:
		return nil, FileExists
	case at.isDir() || changes && isReadOnly(at.info):
		return nil, AccessDenied
	case use.share == Compatible && isReadOnly(at.info):
		use.share = DenyWrite // which gives the table's exceptions for read-only files
	}
	flags := os.O_RDONLY
	if changes {
		flags = os.O_RDWR // a mark needs a descriptor that can read
	}
	if action.truncates() && !use.writes() {
		use.access = ReadWrite // or it could empty a file that another keeps from writers
	}
	host, err := at.open(flags, 0)
	if err != nil {
		return nil, err
	}
	if err = claim(host, use); err == nil && action.truncates() {
		err = fromHost(host.Truncate(0))
		if err == nil && attributes&ReadOnly != 0 {
			err = fromHost(host.Chmod(at.info.Mode().Perm() &^ ownerWrite))
		}
	}
	if err != nil {
		host.Close()
		return nil, err
	}
	return host, nil
}

// open does not wait or succeed if a pipe or a device has taken the file's place since it was located.
func (at place) open(flags int, permissions fs.FileMode) (*os.File, error) {
	host, err := at.disk.root.OpenFile(at.host(), flags|syscall.O_NONBLOCK|syscall.O_NOCTTY, permissions)
	if errors.Is(err, fs.ErrExist) && at.disk.stat(at.host()) != nil {
		return nil, FileExists
	}
	if err != nil {
		return nil, fromHost(err)
	}
	if info, err := host.Stat(); err != nil || !info.Mode().IsRegular() {
		host.Close()
		return nil, AccessDenied
	}
	return host, nil
}
