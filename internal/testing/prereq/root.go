package prereq

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

// Root skips the test unless root runs it. deed is what only root can do.
func Root(t testing.TB, deed string) {
	t.Helper()
	if !IsRoot(t) {
		t.Skip("only root can " + deed)
	}
}

// IsRoot reports whether root runs the test, which then checks more.
func IsRoot(t testing.TB) bool {
	t.Helper()
	RunAgain(t)
	return os.Geteuid() == 0
}

// RunAgain asks .ci/run to repeat the test as root and without the race detector. It adds the
// test's name and folder to the file that LINTEL_RUN_AGAIN names, if that is set.
func RunAgain(t testing.TB) {
	t.Helper()
	path := os.Getenv("LINTEL_RUN_AGAIN")
	if path == "" {
		return
	}
	name, _, _ := strings.Cut(t.Name(), "/")
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	list, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o644)
	if err != nil {
		t.Fatal(err)
	}
	defer list.Close()
	if _, err := fmt.Fprintln(list, name, dir); err != nil {
		t.Fatal(err)
	}
}
