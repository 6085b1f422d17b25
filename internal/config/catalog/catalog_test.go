package catalog

import (
	"bytes"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"lintel/internal/config/manifest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// put writes a manifest whose id and slug are name.
func put(t testing.TB, path, name, extra string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o700))
	must(t, os.WriteFile(path, fmt.Appendf(nil, `{"id": %q, "slug": %[1]q, "display_name": %[1]q, "description": "A door.",
		"runtime": "external_pty", "command": "/bin/sh", "working_dir": "/", "timeout_ms": 1000,
		"visibility": "members", "auth_scope": "site", %s}`, name, extra), 0o600))
}

func open(t testing.TB, dir string) (*Catalog, *bytes.Buffer) {
	t.Helper()
	var log bytes.Buffer
	c, err := Open(dir, manifest.Options{}, slog.New(slog.NewTextHandler(&log, nil)))
	must(t, err)
	return c, &log
}

func slugs(doors []*manifest.Manifest) string {
	var names []string
	for _, m := range doors {
		names = append(names, m.Slug)
	}
	return strings.Join(names, " ")
}

func TestDoorsAreSortedAndFound(t *testing.T) {
	dir := t.TempDir()
	put(t, dir+"/1.json", "Zork", `"category": "adventure"`)
	put(t, dir+"/2.json", "bridge", `"category": "Cards", "enabled": false`)
	put(t, dir+"/3.json", "cave", `"category": "adventure"`)
	put(t, dir+"/4.json", "broken", `"pty": 7`)
	c, _ := open(t, dir)
	if got := slugs(c.Doors()); got != "cave Zork bridge" {
		t.Errorf("doors: %s", got)
	}
	if c.Find("zORK") != c.Doors()[1] || c.Find("broken") != nil || len(c.Reports()) != 4 {
		t.Errorf("reports: %v", c.Reports())
	}
	if _, err := Open(dir+"/none", manifest.Options{}, slog.Default()); err == nil {
		t.Error("a missing folder opened")
	}
}

func TestProblemsAreLoggedOnce(t *testing.T) {
	dir := t.TempDir()
	put(t, dir+"/a.json", "a", "")
	put(t, dir+"/b.json", "b", `"pty": 7`)
	c, log := open(t, dir)
	expect := func(doors string, logged int) {
		t.Helper()
		c.Reload()
		c.Reload()
		if got := slugs(c.Doors()); got != doors || strings.Count(log.String(), "door hidden") != logged {
			t.Fatalf("doors %q, want %q and %d errors in:\n%s", got, doors, logged, log)
		}
	}
	expect("a", 1)
	put(t, dir+"/b.json", "b", `"pty": 7, "category": "another edit"`)
	expect("a", 1)
	put(t, dir+"/b.json", "b", `"io": 7`)
	expect("a", 2)
	put(t, dir+"/b.json", "A", "")
	expect("", 4)
	must(t, os.Remove(dir+"/b.json"))
	expect("a", 4)
}

func TestReloadParsesOnlyWhatChangedAndKeepsOldSnapshots(t *testing.T) {
	dir := t.TempDir()
	put(t, dir+"/a.json", "a", "")
	put(t, dir+"/b.json", "b", "")
	c, _ := open(t, dir)
	before := c.Doors()

	info, err := os.Stat(dir + "/b.json")
	must(t, err)
	put(t, dir+"/b.json", "c", "")
	must(t, os.Chtimes(dir+"/b.json", info.ModTime(), info.ModTime()))
	c.Reload()
	if slugs(c.Doors()) != "a c" || slugs(before) != "a b" {
		t.Errorf("before: %s; now: %s", slugs(before), slugs(c.Doors()))
	}
	if c.Find("a") != before[0] {
		t.Error("an unchanged file was parsed again")
	}
}

func BenchmarkThousandDoors(b *testing.B) {
	dir := b.TempDir()
	for i := range 1000 {
		put(b, fmt.Sprintf("%s/%d.json", dir, i), fmt.Sprint("door", i), "")
	}
	b.Run("open", func(b *testing.B) {
		for b.Loop() {
			open(b, dir)
		}
	})
	b.Run("reload", func(b *testing.B) {
		c, _ := open(b, dir)
		for b.Loop() {
			c.Reload()
		}
	})
}
