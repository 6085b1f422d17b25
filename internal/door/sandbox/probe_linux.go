package sandbox

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"syscall"

	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
)

// Describe says how doors are isolated here and what holds their caps, in one
// line. A server calls it before it starts any process: only while it is alone
// in a delegated cgroup can it take that over.
func Describe() string {
	if err := available(); err != nil {
		return err.Error()
	}
	caps := "rlimits"
	switch own := ownCgroups(); {
	case own.v2 != "":
		caps = "cgroup v2"
	case os.Geteuid() != 0:
	case own.v1Pids != "":
		caps += ", and cgroup v1 for the processes of a door that runs as root"
	default:
		caps += "; max_processes needs a user, since none binds root"
	}
	return "bubblewrap with a seccomp filter; caps by " + caps
}

// Works runs a program as an isolated door would be run, and says why if it cannot.
func Works() error {
	ownCgroups()
	dir, err := os.MkdirTemp("", "lintel-probe-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	null, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer null.Close()
	box, err := New(Spec{
		Sandbox: manifest.Sandbox{Mode: manifest.SandboxIsolated},
		Home:    home.Home{Dir: dir, Doors: dir}, Lintel: "/bin/sh", WorkingDir: "/",
	})
	if err != nil {
		return err
	}
	p, err := box.Start(&exec.Cmd{Path: "/bin/sh", Args: []string{"/bin/sh", "-c", ":"}, Dir: "/", Stderr: null, SysProcAttr: &syscall.SysProcAttr{}})
	if err != nil {
		return err
	}
	if status := p.Exit().Status; status != 0 {
		err = fmt.Errorf("sandbox: a shell that does nothing ended with status %d", status)
	}
	p.Stop()
	return errors.Join(err, box.Close())
}
