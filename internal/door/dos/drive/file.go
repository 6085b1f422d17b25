package drive

import (
	"errors"
	"io"
	"os"
	"slices"
	"time"
)

const maxSize = 1<<31 - 1

// File is an open file. Nothing is buffered, so other nodes see a write at once.
type File struct {
	set      *Set
	drive    byte
	host     *os.File // nil once it is closed
	use      usage
	locks    []region
	modified time.Time // from SetModified
}

// ReadAt reads what there is, with no error at the end of the file.
func (f *File) ReadAt(p []byte, at uint32) (int, error) {
	if err := f.check(f.use.reads(), int64(at), int64(len(p))); err != nil {
		return 0, err
	}
	n, err := f.host.ReadAt(p, int64(at))
	if errors.Is(err, io.EOF) {
		return n, nil
	}
	return n, fromHost(err)
}

// WriteAt writes, and extends the file as far as it must.
func (f *File) WriteAt(p []byte, at uint32) (int, error) {
	if err := f.check(f.use.writes(), int64(at), int64(len(p))); err != nil {
		return 0, err
	}
	if int64(at)+int64(len(p)) > maxSize {
		return 0, DiskFull
	}
	n, err := f.host.WriteAt(p, int64(at))
	return n, fromHost(err)
}

// Truncate cuts or extends the file.
func (f *File) Truncate(size uint32) error {
	from, to := int64(f.Size()), int64(size)
	if err := f.check(f.use.writes(), min(from, to), max(from-to, to-from)); err != nil {
		return err
	}
	if size > maxSize {
		return DiskFull
	}
	return fromHost(f.host.Truncate(to))
}

func (f *File) check(allowed bool, start, length int64) error {
	f.set.joinTurn(f.drive)
	switch {
	case f.host == nil:
		return InvalidHandle
	case !allowed:
		return AccessDenied
	case markedByOther(f.host, start, length):
		return LockViolation
	}
	return nil
}

// Size is the file's length now, whoever wrote it.
func (f *File) Size() uint32 { return f.entry().Size }

// Modified is when the file was last written, or what SetModified said.
func (f *File) Modified() time.Time {
	if !f.modified.IsZero() {
		return f.modified
	}
	return f.entry().Modified
}

func (f *File) entry() Entry {
	f.set.joinTurn(f.drive)
	info, err := f.host.Stat()
	if err != nil {
		return Entry{}
	}
	return newEntry("", info)
}

// SetModified dates the file. As in DOS, the date outlasts later writes through this handle.
func (f *File) SetModified(t time.Time) {
	f.modified = t
	f.stamp()
}

func (f *File) stamp() {
	if f.host != nil && !f.modified.IsZero() {
		_ = setTimes(int(f.host.Fd()), f.modified) // only its owner may, and DOS has no error for that
	}
}

// Close frees the file and its locks.
func (f *File) Close() {
	if f.host == nil {
		return
	}
	f.stamp()
	f.host.Close()
	f.set.locks -= len(f.locks)
	f.set.files = slices.DeleteFunc(f.set.files, func(other *File) bool { return other == f })
	f.host, f.locks = nil, nil
}
