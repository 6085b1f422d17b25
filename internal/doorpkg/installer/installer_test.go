package installer

import (
	"io"
	"os"
	"path/filepath"
	"testing"

	"lintel/internal/config/manifest"
	"lintel/internal/doorpkg/spec"
	"lintel/internal/files/home"
	"lintel/internal/testing/harness"
)

func writeTree(t *testing.T, dir string, files map[string]string) string {
	for name, text := range files {
		harness.WriteFile(t, filepath.Join(dir, name), text, 0o644)
	}
	return dir
}

// wantTree takes "" for a file that must not be there.
func wantTree(t *testing.T, dir string, files map[string]string) {
	t.Helper()
	for name, want := range files {
		if got, _ := os.ReadFile(filepath.Join(dir, name)); string(got) != want {
			t.Errorf("%s holds %q, want %q", name, got, want)
		}
	}
}

func TestPlayCopyKeepsWhatTheGameDid(t *testing.T) {
	storage, elsewhere := t.TempDir(), t.TempDir()
	var name string
	moveTo := func(files map[string]string) string {
		next, err := newPlayCopy(storage, name, writeTree(t, t.TempDir(), files), true)
		harness.Must(t, err)
		name = next
		return filepath.Join(storage, name)
	}
	first := moveTo(map[string]string{"game.exe": "1", "world.dat": "1", "first.run": "1", "dropped": "1", "maps/a": "1"})
	writeTree(t, first, map[string]string{"world.dat": "2", "SCORES.DAT": "mine", "saves/\xff": "mine"})
	harness.Must(t, os.Remove(filepath.Join(first, "first.run")))
	harness.Must(t, os.RemoveAll(filepath.Join(first, "maps")))
	harness.Must(t, os.Symlink(elsewhere, filepath.Join(first, "maps")))

	// The second release happens to ship what the game wrote, which must not make it Lintel's again.
	for _, v := range []string{"2", "3"} {
		dir := moveTo(map[string]string{"game.exe": v, "world.dat": v, "first.run": v, "scores.dat": v, "added": v, "maps/a": v})
		wantTree(t, dir, map[string]string{"game.exe": v, "added": v, "world.dat": "2", "SCORES.DAT": "mine", "saves/\xff": "mine", "first.run": "", "dropped": "", "maps/a": ""})
		if entries, _ := filepath.Glob(dir + "/[sS][cC]*"); len(entries) != 1 {
			t.Errorf("DOS would see one name twice: %q", entries)
		}
	}
	wantTree(t, first, map[string]string{"game.exe": "1", "dropped": "1"})
	wantTree(t, elsewhere, map[string]string{"a": ""})
}

func TestPacksReplaceNothingAndFollowNoLink(t *testing.T) {
	data, elsewhere := writeTree(t, t.TempDir(), map[string]string{"save": "mine", "inner/keep": "mine"}), t.TempDir()
	for name, to := range map[string]string{"out": elsewhere, "in": "inner", "file": elsewhere + "/file", ".lintel-pack": elsewhere + "/temp"} {
		harness.Must(t, os.Symlink(to, filepath.Join(data, name)))
	}
	harness.Must(t, seed(data, writeTree(t, t.TempDir(), map[string]string{"save": "x", "out/a": "x", "in/a": "x", "file": "x", "new/a": "x"})))
	wantTree(t, data, map[string]string{"save": "mine", "inner/a": "", "new/a": "x"})
	wantTree(t, elsewhere, map[string]string{"a": "", "file": "", "temp": ""})
}

func TestFeedGivesTheSameDoorsUntilAChange(t *testing.T) {
	h := home.Home{Dir: t.TempDir()}
	s, source := New(Options{Home: h, Progress: io.Discard}), filepath.Join(t.TempDir(), "quest")
	_, err := spec.Draft{}.Write(source, s.Spec)
	harness.Must(t, err)
	feed := s.Feed()
	if len(feed.Doors(nil)) != 0 || feed.Changed() {
		t.Fatal("a home with no packages has doors, or has changed")
	}
	_, err = s.Install(t.Context(), Request{Source: source, Visibility: manifest.SysopOnly, Consent: func([]Step) error { return nil }})
	harness.Must(t, err)
	if !feed.Changed() {
		t.Error("the install went unseen")
	}
	door := feed.Doors(nil)[0].Manifest
	if feed.Changed() || feed.Doors(nil)[0].Manifest != door {
		t.Error("the door changed by itself")
	}
	_, err = s.SetVisibility(t.Context(), "quest", manifest.Members)
	harness.Must(t, err)
	if now := feed.Doors(nil)[0].Manifest; now.Visibility != manifest.Members || door.Visibility != manifest.SysopOnly {
		t.Errorf("the door is for %s, and the one given earlier for %s", now.Visibility, door.Visibility)
	}
}

func FuzzState(f *testing.F) {
	f.Add(`{"packages": {"a": {"current": {"folder": "a-1"}, "visibility": "members"}}}`)
	f.Add(`{"packages": {}, "retired": [{"folder": ".."}]}`)
	f.Add(`{"packages": {}, "retired": [{"folder": ""}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		st, err := parseState([]byte(text))
		if err != nil {
			return
		}
		s := New(Options{Home: home.Home{Dir: "/board"}})
		for _, r := range append(st.kept(), st.Retired...) {
			if filepath.Dir(s.Dir(r)) != s.releases() {
				t.Errorf("a sweep would delete %s", s.Dir(r))
			}
		}
	})
}
