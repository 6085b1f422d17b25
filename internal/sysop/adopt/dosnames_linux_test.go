package adopt

import (
	"archive/zip"
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/files/home"
	"lintel/internal/files/unpack"
	"lintel/internal/testing/harness"
)

func TestZippedNamesSuitTheDOSBox(t *testing.T) {
	extended := "MZ" + strings.Repeat("\x00", 62) + "DOS/4GW"
	for _, c := range []struct {
		box          string
		kind         Kind
		program      string
		zipped, want string
		warns        bool
	}{
		{"dosbox", DOS, extended, "M\xa0S/M\xa0S.DAT", "M\xa0S/M\xa0S.DAT", false},
		{"dosbox", DOS, extended, "CAF\x90.DAT", "CAF\x90.DAT", true},
		{"dosbox", DOS, extended, "CAFÉ.TXT", "CAFÉ.TXT", false},
		{"dosbox", Native, extended, "CAF\x90.DAT", "CAFÉ.DAT", false},
		{"dosbox", DOS, "MZ", "CAF\x90.DAT", "CAFÉ.DAT", false},
		{"dosbox-x", DOS, extended, "CAF\x90.DAT", "CAFÉ.DAT", false},
	} {
		dir := t.TempDir()
		t.Setenv("PATH", filepath.Dir(harness.WriteFile(t, filepath.Join(dir, "bin", c.box), "", 0o755)))
		var data bytes.Buffer
		w := zip.NewWriter(&data)
		for _, name := range []string{"GAME.COM", c.zipped} {
			_, err := w.Create("top/" + name)
			harness.Must(t, err)
		}
		harness.Must(t, w.Close())
		source := harness.WriteFile(t, filepath.Join(dir, "game.zip"), data.String(), 0o644)
		g, err := Open(source, Options{Home: home.Home{Dir: dir, Doors: dir}, Limits: unpack.Limits{Bytes: 1, Entries: 9}})
		harness.Must(t, err)
		harness.WriteFile(t, filepath.Join(g.dir, "GAME.COM"), c.program, 0o644)
		warning, err := g.NameForDOS(Door{Setup: Setup{Program: Program{Name: "GAME.COM", Kind: c.kind}}})
		harness.Must(t, err)
		if _, err := os.Stat(filepath.Join(g.own, c.want)); err != nil || strings.Contains(warning, "CAFÉ.DAT") != c.warns {
			t.Errorf("%+v: %v; warning %q", c, err, warning)
		}
	}
}
