//go:build !linux

package sandbox

import (
	"errors"
	"os"
	"os/exec"

	"golang.org/x/sys/unix"

	"lintel/internal/door/proc"
)

var errNotLinux = errors.New("the mode isolated needs Linux; use restricted_user_process_group here")

func available() error { return errNotLinux }

// Works says why no door can be isolated here.
func Works() error { return errNotLinux }

// Describe says how doors are isolated here, in one line.
func Describe() string { return errNotLinux.Error() }

// Argv gives the bubblewrap command line, of which there is none here.
func (b *Box) Argv(*exec.Cmd) ([]string, error) { return nil, errNotLinux }

// Close frees what the run was given.
func (b *Box) Close() error { return nil }

func (b *Box) isolate(*exec.Cmd) (*proc.Process, error) { return nil, &SetupError{errNotLinux} }

func openWithoutLinks(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_RDONLY|unix.O_NOFOLLOW_ANY|unix.O_NONBLOCK, 0)
}
