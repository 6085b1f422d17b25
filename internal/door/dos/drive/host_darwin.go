package drive

import (
	"io/fs"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// F_OFD_SETLK and F_OFD_GETLK, which the library does not name here.
const (
	setLock = 90
	getLock = 92
)

func changeTime(info fs.FileInfo) time.Time {
	return time.Unix(info.Sys().(*syscall.Stat_t).Ctimespec.Unix())
}

func renameExclusive(fromDir int, from string, toDir int, to string) error {
	return unix.RenameatxNp(fromDir, from, toDir, to, unix.RENAME_EXCL)
}

func setTimes(fd int, t time.Time) error {
	stamp := unix.NsecToTimeval(t.UnixNano())
	return unix.Futimes(fd, []unix.Timeval{stamp, stamp})
}
