package spec

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"testing"

	"lintel/internal/config/manifest"
)

const (
	geogram = `{"kind": "app", "id": "com.example.quest", "folder_name": "quest", "name": "Quest", "description": "A quest.",
		"version": "1.2.0", "platforms": ["any"], "permissions": [], "entry_points": {"gui": "door.json"}}`
	plus = `{"type": "module", "name": "quest", "title": "Quest", "description": "A quest.",
		"version": "1.2.0", "entry_points": {"gui": "door.json"}}`
	plainDoor = `{"id": "quest", "slug": "quest", "display_name": "Quest", "description": "A quest.", "runtime": "external_pty",
		"command": "{manifest_dir}/run.sh", "working_dir": "{manifest_dir}", "timeout_ms": 60000, "visibility": "members", "auth_scope": "site"}`
	nightly = `"maintenance": {"schedule": "@daily", "command": "{manifest_dir}/run.sh"}`
)

var options = Options{
	Manifest: manifest.Options{Lintel: "/usr/bin/lintel", Modules: []string{"hello"}},
	Version:  "1.4.2", GOOS: "linux", GOARCH: "amd64", Reserved: []string{"serve"},
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// with sets members of a JSON object; null stands for a missing one.
func with(t testing.TB, object, members string) string {
	t.Helper()
	var all, changes map[string]json.RawMessage
	must(t, json.Unmarshal([]byte(object), &all))
	must(t, json.Unmarshal([]byte("{"+members+"}"), &changes))
	maps.Copy(all, changes)
	text, err := json.MarshalIndent(all, "", " ")
	must(t, err)
	return string(text)
}

func write(t testing.TB, dir, name, text string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o755))
	must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o755))
}

// fixture makes a package's folder with good and bad files for a manifest to name.
func fixture(t testing.TB) string {
	dir := filepath.Join(t.TempDir(), "quest")
	for name, text := range map[string]string{
		"door.json": plainDoor, "api.json": with(t, plainDoor, nightly), "run.sh": "#!/bin/sh\n", "main.js": "",
		"icon.png": pngMagic, "fake.png": "GIF89a..", "cover.ans": "art", "README.md": "", "LICENSE": "",
		"game/START.BAT": "", "game/maps/1.dat": "", "game/.git/HEAD": "", "lintel.sig": "", "lintel.sums": "",
		"pt.json": `{"name": "Busca", "SWORD": "espada"}`, "broken.json": `{"name": 3}`, "../secret": "",
	} {
		write(t, dir, name, text)
	}
	for link, target := range map[string]string{
		"in": "run.sh", "out": "../secret", "up": "..", "absolute": filepath.Join(dir, "run.sh"),
	} {
		must(t, os.Symlink(target, filepath.Join(dir, link)))
	}
	return dir
}
