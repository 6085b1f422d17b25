package sandbox

import (
	"strings"
	"testing"
)

func TestEachFailureOfBubblewrapGetsItsCure(t *testing.T) {
	for said, cure := range map[string]string{
		"bwrap: loopback: Failed RTM_NEWADDR: Operation not permitted":      "install Lintel's .deb",
		"bwrap: setting up uid map: Permission denied":                      "install Lintel's .deb",
		"bwrap: Can't mount proc on /newroot/proc: Operation not permitted": "systempaths=unconfined",
		"bwrap: Failed to make / slave: Permission denied":                  "apparmor=unconfined",
		"bwrap: pivot_root: Operation not permitted":                        "seccomp=unconfined",
		"bwrap: No permissions to create new namespace":                     "allow user namespaces",
		"bwrap: Can't chdir to /srv/game: Permission denied":                "must be able to enter",
	} {
		if got := explain(said).Error(); !strings.HasPrefix(got, said) || !strings.Contains(got, cure) {
			t.Errorf("got %q, want the cause and %q", got, cure)
		}
	}
}
