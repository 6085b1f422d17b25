package removal

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
)

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
		t.Fatal(err)
	}
}

func manifestText(id, slug, dir, more string) string {
	return fmt.Sprintf(`{"id": %q, "slug": %q, "runtime": "external_pty", "working_dir": %q, %s}`, id, slug, dir, more)
}

func TestAPurgeDeletesOnlyWhatIsTheDoorsAlone(t *testing.T) {
	const game, saves, logs = "doors/lord", "data/doors/lord", "data/logs/lord"
	own := manifestText("lord", "lord", "{manifest_dir}/lord/sub", "")
	for name, c := range map[string]struct{ door, other, otherFile, gone string }{
		"alone":                   {own, manifestText("b", "b", "{manifest_dir}", `"args": ["lord2/x"]`), "b.json", game + saves + logs},
		"renamed":                 {manifestText("lord", "red", "{manifest_dir}/lord", ""), "", "", game + saves},
		"in place":                {manifestText("lord", "lord", "{manifest_dir}/../games", ""), "", "", saves + logs},
		"sharing its folder":      {own, manifestText("b", "b", "{manifest_dir}/lord", ""), "b.json", saves + logs},
		"shared through a link":   {own, manifestText("b", "b", "{manifest_dir}/link", ""), "b.json", saves + logs},
		"named in an argument":    {own, manifestText("b", "b", "{manifest_dir}", `"args": ["LORD\\X.DAT"]`), "b.json", saves + logs},
		"shared with a removed":   {own, manifestText("b", "b", "{manifest_dir}/lord", ""), "b.json.removed", saves + logs},
		"shared with a broken":    {own, `{"id": "lord", "working_dir": "{manifest_dir}/lord" oops`, "b.json", logs},
		"with a copy":             {own, own, "b.json", ""},
		"added again":             {own, own, "lord.json.removed", game + saves + logs},
		"with a slug that climbs": {manifestText("", "..", "{manifest_dir}/..", ""), "", "", ""},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			h := home.Home{Dir: dir, Doors: filepath.Join(dir, "doors")}
			folders := []string{game, saves, logs, "games"}
			for _, folder := range folders {
				write(t, filepath.Join(dir, folder, "sub", "file"), "x")
			}
			if err := os.Symlink("lord", filepath.Join(h.Doors, "link")); err != nil {
				t.Fatal(err)
			}
			read := func(name, text string) *manifest.Manifest {
				write(t, filepath.Join(h.Doors, name), text)
				return manifest.Partial(filepath.Join(h.Doors, name), manifest.Options{})
			}
			var others []*manifest.Manifest
			if c.other != "" {
				others = append(others, read(c.otherFile, c.other))
			}
			forgot, gone := false, ""
			err := NewPlan(h, read("lord.json", c.door), others).Purge(func(string) error {
				forgot = true
				return nil
			})
			for _, folder := range folders {
				if _, err := os.Stat(filepath.Join(dir, folder, "sub", "file")); err != nil {
					gone += folder
				}
			}
			left, _ := filepath.Glob(filepath.Join(h.Doors, "lord.json*"))
			if err != nil || gone != c.gone || forgot != strings.Contains(c.gone, saves) || left != nil {
				t.Errorf("%v; deleted %q, left %q, and forgot the scores: %v", err, gone, left, forgot)
			}
		})
	}
}

func TestSettingAsideNeverReplacesAnEarlierManifest(t *testing.T) {
	h := home.Home{Doors: t.TempDir()}
	for _, id := range []string{"first", "second"} {
		write(t, filepath.Join(h.Doors, "a.json"), manifestText(id, "a", "/", ""))
		if _, err := SetAside(filepath.Join(h.Doors, "a.json")); err != nil {
			t.Fatal(err)
		}
	}
	if removed, err := Removed(h, manifest.Options{}); len(removed) != 2 || removed[0].ID != "first" || removed[1].ID != "second" {
		t.Errorf("found %v, %v", removed, err)
	}
}
