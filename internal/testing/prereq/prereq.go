// Package prereq lets a test name what it needs from the machine.
package prereq

import (
	"os"
	"os/exec"
	"testing"
)

// Program returns the path of an outside program, or calls Lacks.
func Program(t testing.TB, name string) string {
	t.Helper()
	for _, candidate := range []string{name, "/usr/games/" + name, "/usr/sbin/" + name} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	Lacks(t, "the program "+name)
	return ""
}

// Lacks skips the test and names what is missing. With CI=true it fails instead.
func Lacks(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("this test needs %s", what)
	}
	t.Skipf("this test needs %s", what)
}
