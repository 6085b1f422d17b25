package proc

import (
	"os"
	"strconv"
	"syscall"
)

// CloseInheritedOnExec keeps the descriptors that this process was started with from
// reaching its children. Those that Go opens are sealed already.
func CloseInheritedOnExec() error {
	open, err := os.ReadDir("/dev/fd")
	for _, entry := range open {
		if fd, err := strconv.Atoi(entry.Name()); err == nil && fd > 2 {
			syscall.CloseOnExec(fd)
		}
	}
	return err
}
