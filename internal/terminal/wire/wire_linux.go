package wire

import (
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

func limitUnacknowledged(fd int, limit time.Duration) error {
	return unix.SetsockoptInt(fd, unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT, int(limit.Milliseconds()))
}

// Read reads from a non-blocking descriptor without telling the scheduler. An ordinary
// system call wakes the runtime's monitor thread, which on a quiet board costs more than the call.
func Read(fd int, p []byte) (int, error) { return raw(syscall.SYS_READ, fd, p) }

// smallWrite is the most that is written so. A longer write takes long enough for the scheduler to be of use.
const smallWrite = 4 << 10

func write(fd int, p []byte) (int, error) {
	if len(p) > smallWrite {
		n, err := syscall.Write(fd, p)
		if err == syscall.EINTR {
			return 0, nil
		}
		return n, err
	}
	return raw(syscall.SYS_WRITE, fd, p)
}

func raw(call uintptr, fd int, p []byte) (int, error) {
	for {
		n, _, errno := syscall.RawSyscall(call, uintptr(fd), uintptr(unsafe.Pointer(unsafe.SliceData(p))), uintptr(len(p)))
		if errno == 0 {
			return int(n), nil
		} else if errno != syscall.EINTR {
			return 0, errno
		}
	}
}
