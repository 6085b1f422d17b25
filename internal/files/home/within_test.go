package home

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestReadWithin(t *testing.T) {
	outer := t.TempDir()
	dir := filepath.Join(outer, "game")
	if err := errors.Join(
		os.MkdirAll(filepath.Join(dir, "Sub"), 0o700), os.WriteFile(filepath.Join(dir, "Sub", "News.txt"), []byte("abcdef"), 0o600),
		os.WriteFile(filepath.Join(outer, "secret"), []byte("secret"), 0o600), syscall.Mkfifo(filepath.Join(dir, "pipe"), 0o600),
		os.Symlink("Sub/News.txt", filepath.Join(dir, "near")), os.Symlink("../secret", filepath.Join(dir, "up")),
		os.Symlink(filepath.Join(outer, "secret"), filepath.Join(dir, "absolute")), os.Symlink("..", filepath.Join(dir, "parent")),
	); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		name string
		n    int64
		want string
	}{{"SUB/NEWS.TXT", 99, "abcdef"}, {"near", 2, "ab"}, {"near", -2, "ef"}, {"near", -99, "abcdef"}} {
		if got, err := ReadWithin(dir, c.name, c.n); err != nil || string(got) != c.want {
			t.Errorf("%+v gave %q, %v", c, got, err)
		}
	}
	for _, name := range []string{"up", "UP", "absolute", "parent/secret", "../secret", "pipe", "pipe/x", "Sub", "missing"} {
		if got, err := ReadWithin(dir, name, 99); err == nil {
			t.Errorf("%s gave %q", name, got)
		}
	}
}
