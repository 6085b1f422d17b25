package sandbox

import (
	"errors"
	"strings"
)

// BwrapError is a failure of bubblewrap's that has a known cure.
type BwrapError struct{ Cause, Cure string }

func (e *BwrapError) Error() string { return e.Cause + "; " + e.Cure }

const (
	appArmorCure = "AppArmor restricts user namespaces, as on Ubuntu 24.04; install Lintel's .deb, which carries the rule that allows them, " +
		"or load that rule yourself (see docs/sysops/sandbox.md)"
	procCure = "part of /proc is masked; start the container with --security-opt systempaths=unconfined (Docker) or unmask=ALL (Podman), " +
		"or take ProtectKernelTunables and its kin out of the systemd unit (see docs/sysops/sandbox.md)"
)

// cures go by what bubblewrap said. The first that matches holds.
var cures = []struct{ said, cure string }{
	{"Unknown option", "install bubblewrap 0.10 or later, or the latest update of Debian's 0.8 or Ubuntu's 0.9"},
	{"Failed RTM_NEW", appArmorCure},
	{"uid map: Permission denied", appArmorCure}, // the same refusal, for a door with a network
	{"Can't mount proc", procCure},
	{"Failed to make / slave", "the container's AppArmor profile forbids mounts; start it with --security-opt apparmor=unconfined (see docs/sysops/sandbox.md)"},
	{"pivot_root", "the container's filter forbids that call; start it with --security-opt seccomp=unconfined (see docs/sysops/sandbox.md)"},
	{"namespace", "allow user namespaces for the server; in Docker that takes --security-opt seccomp=unconfined (see docs/sysops/sandbox.md)"},
	{"uid map", "allow user namespaces for the server (see docs/sysops/sandbox.md)"},
	{"Permission denied", "the door's user must be able to enter the home, working_dir and each granted path"},
}

// explain adds the cure to what bubblewrap said.
func explain(cause string) error {
	if cause == "" {
		return errors.New("bubblewrap did not start the door and gave no reason; memory_mb may be too low")
	}
	for _, c := range cures {
		if strings.Contains(cause, c.said) {
			return &BwrapError{cause, c.cure}
		}
	}
	return errors.New(cause)
}
