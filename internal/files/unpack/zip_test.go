package unpack

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func saved(t *testing.T, data []byte) string {
	path := filepath.Join(t.TempDir(), "game.zip")
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTooLargeIsRefusedBeforeAnyWrite(t *testing.T) {
	half := strings.Repeat("x", 60)
	for _, items := range [][]item{{{"a", 0, half}, {"b", 0, half}}, slices.Repeat([]item{{name: "a"}}, 9)} {
		// Nothing can be made here, so a first write would give another error.
		dir := filepath.Join(t.TempDir(), "missing", "out")
		if err := Archive(dir, saved(t, zipped(t, items...)), small); !errors.Is(err, ErrLimit) {
			t.Errorf("%d entries: %v", len(items), err)
		}
	}
}

func TestOtherArchivesAreNamed(t *testing.T) {
	var plain, packed bytes.Buffer
	w, z := tar.NewWriter(&plain), gzip.NewWriter(&packed)
	if err := errors.Join(w.WriteHeader(&tar.Header{Name: "a"}), w.Close(), z.Close()); err != nil {
		t.Fatal(err)
	}
	for data, want := range map[string]string{
		plain.String(): "a tar archive", packed.String(): "a gzip archive", "Rar!\x1a\x07\x00": "a RAR archive", "\x20\x00-lh5-": "an LHA archive",
		"PK\x03\x04": "cut short", "": "no zip",
	} {
		if _, err := OpenZip(saved(t, []byte(data))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
