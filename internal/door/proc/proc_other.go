//go:build !linux

package proc

import "os/exec"

func startPlain(cmd *exec.Cmd) error { return cmd.Start() }

// awaitExit leaves the waiting to wait4.
func awaitExit(int) bool { return false }

// Adopt does nothing here: only Linux lets a process follow descendants that
// leave their process group.
func Adopt(string) error { return nil }
