package sandbox

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestSettingsShowOnlyWhatEveryUserMayRead(t *testing.T) {
	etc := resolve(t.TempDir()).real
	for _, f := range []struct {
		name string
		mode os.FileMode
	}{
		{"java", os.ModeDir | 0o755}, {"java/security", 0o644}, {"java/password", 0o640},
		{"java/keys", os.ModeDir | 0o750}, {"java/keys/key", 0o644}, {"gamerc", 0o600},
		{"granted", os.ModeDir | 0o755}, {"granted/password", 0o600},
	} {
		path := filepath.Join(etc, f.name)
		if f.mode.IsDir() {
			must(t, os.Mkdir(path, 0o700))
		} else {
			must(t, os.WriteFile(path, nil, 0o600))
		}
		must(t, os.Chmod(path, f.mode))
	}
	v := &view{mounts: map[string]access{etc + "/granted": writable}, links: map[string]string{}}
	v.addSettings([]string{etc + "/java", etc + "/gamerc", etc + "/granted", etc + "/missing"})
	for name, want := range map[string]access{
		"java/security": system, "java/password": hidden, "java/keys/key": hidden,
		"gamerc": absent, "missing": absent, "granted/password": writable,
	} {
		if got := v.at(filepath.Join(etc, name)); got != want {
			t.Errorf("%s has access %d, want %d", name, got, want)
		}
	}
}

func TestOnlyTheSystemsGamesGetSettingsByName(t *testing.T) {
	paths := settingsOf([]string{"/usr/games/angband", "/srv/ssh"})
	if !slices.Contains(paths, "/etc/angband") || slices.Contains(paths, "/etc/ssh") {
		t.Errorf("%q", paths)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
