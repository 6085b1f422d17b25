package prune_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"lintel/internal/files/prune"
	"lintel/internal/testing/harness"
)

func TestTheOldestGoButNoLinkAndNothingInUse(t *testing.T) {
	dir, outside, now := t.TempDir(), t.TempDir(), time.Now()
	write := func(dir, name string, hours time.Duration) string {
		path := harness.WriteFile(t, filepath.Join(dir, name), "x", 0o600)
		harness.Must(t, os.Chtimes(path, now, now.Add(-hours*time.Hour)))
		return path
	}
	live, target := write(dir, "a/live.log", 9), write(outside, "b.log", 9)
	harness.Must(t, os.Symlink(outside, filepath.Join(dir, "folder")))
	harness.Must(t, os.Symlink(target, filepath.Join(dir, "link.log")))
	stay := []string{live, target, write(dir, "notes.txt", 9), filepath.Join(dir, "link.log")}
	byAge := []string{write(dir, "b/3.log", 8), write(dir, "a/2.log", 3), write(dir, "b/1.log", 2), write(dir, "a/0.log", 1)}

	for _, c := range []struct {
		bounds prune.Folder
		gone   int
	}{
		{prune.Folder{}, 0},
		{prune.Folder{Before: now.Add(-5 * time.Hour)}, 1},
		{prune.Folder{MaxBytes: 3 * 4096}, 2},
		{prune.Folder{MaxBytes: 1}, 4},
	} {
		f := c.bounds
		f.Dir, f.Ext, f.InUse = dir, ".log", func() (map[string]bool, error) { return map[string]bool{live: true}, nil }
		_, err := f.Prune(t.Context())
		harness.Must(t, err)
		for i, path := range append(byAge, stay...) {
			if _, err := os.Lstat(path); (err != nil) != (i < c.gone) {
				t.Errorf("%+v: %s: %v", c.bounds, path, err)
			}
		}
	}
}
