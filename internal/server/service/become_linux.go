package service

import (
	"errors"
	"os"
	"runtime"
	"syscall"

	"golang.org/x/sys/unix"
)

// become runs this command again as another user. Of root's rights it keeps only that
// to read any file, since the key or game that a sysop names lies in the sysop's own
// folders. Package proc passes that right on to no door.
func become(id identity) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	runtime.LockOSThread() // capabilities belong to the thread that goes on to exec
	if err := errors.Join(unix.Prctl(unix.PR_SET_KEEPCAPS, 1, 0, 0, 0), syscall.Setgroups(id.groups), syscall.Setgid(id.gid), syscall.Setuid(id.uid)); err != nil {
		return err
	}
	const read = 1 << unix.CAP_DAC_READ_SEARCH
	sets := [2]unix.CapUserData{{Effective: read, Permitted: read, Inheritable: read}}
	// In a container root may lack it; then the command reads what the user can.
	if unix.Capset(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &sets[0]) == nil {
		_ = unix.Prctl(unix.PR_CAP_AMBIENT, unix.PR_CAP_AMBIENT_RAISE, unix.CAP_DAC_READ_SEARCH, 0, 0)
	}
	return syscall.Exec(self, os.Args, os.Environ())
}
