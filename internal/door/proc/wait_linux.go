package proc

import (
	"os"

	"golang.org/x/sys/unix"
)

// awaitExit waits for a child to end without reaping it, and reports that it could.
func awaitExit(pid int) bool {
	pollExit(pid)
	for {
		if err := unix.Waitid(unix.P_PID, pid, nil, unix.WEXITED|unix.WNOWAIT, nil); err != unix.EINTR {
			return err == nil
		}
	}
}

// pollExit waits in the runtime's poller, where waitid would hold a thread
// for each door. On a kernel without pidfd it returns at once.
func pollExit(pid int) {
	fd, err := unix.PidfdOpen(pid, unix.PIDFD_NONBLOCK)
	if err != nil {
		return
	}
	f := os.NewFile(uintptr(fd), "pidfd")
	defer f.Close()
	conn, err := f.SyscallConn()
	if err != nil {
		return
	}
	_ = conn.Read(func(fd uintptr) bool {
		for {
			n, err := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, 0)
			if err != unix.EINTR {
				return n != 0
			}
		}
	})
}
