package wire

import (
	"errors"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

func limitUnacknowledged(fd int, limit time.Duration) error {
	return unix.SetsockoptInt(fd, unix.IPPROTO_TCP, unix.TCP_RXT_CONNDROPTIME, int(limit.Seconds()))
}

// Read reads from a non-blocking descriptor.
func Read(fd int, p []byte) (int, error) { return retry(syscall.Read, fd, p) }

func write(fd int, p []byte) (int, error) { return retry(syscall.Write, fd, p) }

func retry(call func(int, []byte) (int, error), fd int, p []byte) (int, error) {
	for {
		if n, err := call(fd, p); !errors.Is(err, syscall.EINTR) {
			return max(n, 0), err
		}
	}
}
