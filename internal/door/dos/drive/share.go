package drive

import (
	"errors"
	"io"
	"os"

	"golang.org/x/sys/unix"
)

// Nodes share nothing but the files, so SHARE's tables are kept as marks: shared locks of an open file
// description, which a descriptor that only reads can also take, and which end when their process does.
// A record lock marks its own bytes. An open file marks the one byte after usageMarks that stands for its usage.
const (
	usageMarks = 1 << 40
	usageCount = 15
)

// usage is how a file is open.
type usage struct{ access, share byte }

func usageAt(index int64) usage { return usage{access: byte(index % 3), share: byte(index/3) << 4} }

func (u usage) index() int64 { return int64(u.share>>4*3 + u.access) }
func (u usage) reads() bool  { return u.access != Write }
func (u usage) writes() bool { return u.access != Read }

// admits reports whether u lets another open the file. Two usages go together if each admits the other.
func (u usage) admits(other usage) bool {
	switch u.share {
	case Compatible:
		return other.share == Compatible
	case DenyWrite:
		return !other.writes()
	case DenyRead:
		return !other.reads()
	}
	return u.share == DenyNone
}

// claim marks a file as open. The caller closes it if this fails.
func claim(host *os.File, use usage) error {
	if err := setMark(host, unix.F_RDLCK, usageMarks+use.index(), 1); err != nil {
		return err
	}
	if !markedByOther(host, usageMarks, usageCount) {
		return nil
	}
	for i := range int64(usageCount) {
		other := usageAt(i)
		if (!use.admits(other) || !other.admits(use)) && markedByOther(host, usageMarks+i, 1) {
			return SharingViolation
		}
	}
	return nil
}

// checkClosed passes over this machine's own handles in compatibility mode, as SHARE does:
// many programs delete or rename a file that they never closed.
func (s *Set) checkClosed(at place) error {
	for _, f := range s.files {
		if info, err := f.host.Stat(); err == nil && f.use.share == Compatible && os.SameFile(info, at.info) {
			mark := func(kind int16) { _ = setMark(f.host, kind, usageMarks+f.use.index(), 1) }
			mark(unix.F_UNLCK)
			defer mark(unix.F_RDLCK)
		}
	}
	host, err := at.open(os.O_RDONLY, 0)
	if err != nil {
		return err
	}
	defer host.Close()
	if markedByOther(host, usageMarks, usageCount) {
		return SharingViolation
	}
	return nil
}

func setMark(host *os.File, kind int16, start, length int64) error {
	err := unix.FcntlFlock(host.Fd(), setLock, &unix.Flock_t{Type: kind, Whence: io.SeekStart, Start: start, Len: length})
	if errors.Is(err, unix.EAGAIN) { // a program of the host has locked it
		return SharingViolation
	}
	return fromHost(err)
}

func markedByOther(host *os.File, start, length int64) bool {
	if length == 0 { // which the host would take for all that follows
		return false
	}
	probe := unix.Flock_t{Type: unix.F_WRLCK, Whence: io.SeekStart, Start: start, Len: length}
	return unix.FcntlFlock(host.Fd(), getLock, &probe) == nil && probe.Type != unix.F_UNLCK
}

// markAlone marks bytes that nobody else has marked, or fails with LockViolation. Of two that try at once, both may fail.
func markAlone(host *os.File, start, length int64) error {
	// Even a brief mark on another's bytes would fail its reads and writes, so look first as well.
	if markedByOther(host, start, length) {
		return LockViolation
	}
	if err := setMark(host, unix.F_RDLCK, start, length); err != nil {
		return err
	}
	if markedByOther(host, start, length) {
		_ = setMark(host, unix.F_UNLCK, start, length)
		return LockViolation
	}
	return nil
}
