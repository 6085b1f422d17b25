package proc

import (
	"fmt"
	"os/exec"
	"runtime"

	"golang.org/x/sys/unix"
)

// startPlain starts cmd with none of this process's ambient capabilities. A door
// must not get the service's right to bind port 22, and bubblewrap refuses to run with it.
func startPlain(cmd *exec.Cmd) error {
	// Capabilities belong to a thread. This one keeps the use of its own.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	header := unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}
	var sets [2]unix.CapUserData
	err := unix.Capget(&header, &sets[0])
	if err == nil && sets[0].Inheritable|sets[1].Inheritable != 0 {
		sets[0].Inheritable, sets[1].Inheritable = 0, 0 // which empties the ambient set too
		err = unix.Capset(&header, &sets[0])
	}
	if err != nil {
		return fmt.Errorf("cannot keep the server's capabilities from the program: %w", err)
	}
	return cmd.Start()
}
