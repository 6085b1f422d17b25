package home

import (
	"os"
	"os/user"
)

// What the Debian package sets up.
const (
	ServiceDir    = "/var/lib/lintel"
	ServiceUser   = "lintel"
	serviceBinary = "/usr/bin/lintel"
)

// Packaged reports whether this binary is the one that the service runs.
func Packaged() bool {
	self, err := os.Executable()
	if err != nil || self != serviceBinary {
		return false
	}
	_, err = user.Lookup(ServiceUser)
	return err == nil
}

// runsService reports whether this is the packaged binary, run by root or by the service's user.
func runsService() bool {
	if !Packaged() {
		return false
	}
	u, err := user.Current()
	return os.Geteuid() == 0 || err == nil && u.Username == ServiceUser
}
