// Package dosbox runs one DOS program under DOSBox, with COM1 linked to the server.
package dosbox

import (
	"errors"
	"os/exec"
	"path/filepath"
)

// ErrMissing means that no DOSBox is installed.
var ErrMissing = errors.New("this door needs DOSBox, and none of dosbox, dosbox-staging and dosbox-x is on PATH; install it (apt install dosbox, or brew install dosbox-staging)")

// Find gives the absolute path of the first DOSBox on PATH, or ErrMissing.
func Find() (string, error) {
	for _, name := range []string{"dosbox", "dosbox-staging", "dosbox-x"} {
		if path, err := exec.LookPath(name); err == nil {
			return filepath.Abs(path)
		}
	}
	return "", ErrMissing
}
