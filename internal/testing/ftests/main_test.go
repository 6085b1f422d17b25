package ftests

import (
	"os"
	"strings"
	"testing"

	"lintel/internal/testing/harness"
)

func TestMain(m *testing.M) { os.Exit(harness.Main(m)) }

// expect checks a command's status and that its output, on either stream, has each text.
func expect(t testing.TB, r harness.Result, status int, texts ...string) {
	t.Helper()
	if r.Status != status {
		t.Errorf("status %d, want %d\nstdout: %q\nstderr: %q", r.Status, status, r.Stdout, r.Stderr)
	}
	contains(t, r.Stdout+r.Stderr, texts...)
}

func contains(t testing.TB, got string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(got, text) {
			t.Errorf("%q is not in:\n%s", text, got)
		}
	}
}

func lacks(t testing.TB, got string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if strings.Contains(got, text) {
			t.Errorf("%q is in:\n%s", text, got)
		}
	}
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	harness.Must(t, err)
	return string(data)
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
