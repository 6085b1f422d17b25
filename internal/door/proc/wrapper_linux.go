package proc

import (
	"errors"
	"os"
	"os/exec"
	"sync"

	"golang.org/x/sys/unix"
)

// StartWrapper is Start for a program that runs the real one and reports how it
// ended. Stop sends it nothing but SIGKILL, so that it outlasts a game's saving.
//
// With readOnlyDev it starts in a copy of this process's mount namespace in
// which /dev is read-only. That takes CAP_SYS_ADMIN and CAP_SYS_CHROOT.
func StartWrapper(cmd *exec.Cmd, readOnlyDev bool) (*Process, error) {
	fork := startPlain
	if readOnlyDev {
		fork = func(cmd *exec.Cmd) error {
			return mounter().do(func() error { return startWithReadOnlyDev(cmd) })
		}
	}
	return start(cmd, &Process{wrapper: true}, fork)
}

// mounter is the one thread that ever leaves the process's mount namespace.
var mounter = sync.OnceValue(newThread)

// startWithReadOnlyDev makes a new copy each time: a lasting one would miss
// what is mounted later, and keep hold of what is unmounted.
func startWithReadOnlyDev(cmd *exec.Cmd) error {
	// This names the first thread's namespace, wherever the calling one is.
	home, err := os.Open("/proc/self/ns/mnt")
	if err != nil {
		return err
	}
	defer home.Close()
	goHome := func() error { return os.NewSyscallError("setns", unix.Setns(int(home.Fd()), unix.CLONE_NEWNS)) }
	if err := unix.Unshare(unix.CLONE_FS); err != nil {
		return os.NewSyscallError("unshare", err)
	}
	if err := goHome(); err != nil {
		return err
	}
	if !sameFile("/", "/proc/self/root") {
		return errors.New("the server is in a chroot, which a change of mount namespace would leave")
	}
	if err := unix.Unshare(unix.CLONE_NEWNS); err != nil {
		return os.NewSyscallError("unshare", err)
	}
	defer goHome() //nolint:errcheck // the next start tries again, and refuses if it cannot
	if err := unix.Mount("", "/", "", unix.MS_REC|unix.MS_PRIVATE, ""); err != nil {
		return os.NewSyscallError("mount", err)
	}
	if err := unix.MountSetattr(unix.AT_FDCWD, "/dev", 0, &unix.MountAttr{Attr_set: unix.MOUNT_ATTR_RDONLY}); err != nil {
		return &os.PathError{Op: "make read-only", Path: "/dev", Err: err}
	}
	// A standard file that is nil is opened here, and so through that mount.
	return startPlain(cmd)
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}
