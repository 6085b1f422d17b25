package adopt

import (
	"archive/zip"
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/files/home"
	"lintel/internal/files/unpack"
)

// zipped makes a zip of names and contents, in turn.
func zipped(t *testing.T, files ...string) string {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for i := 0; i < len(files); i += 2 {
		f, err := w.Create(files[i])
		if err == nil {
			_, err = f.Write([]byte(files[i+1]))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return data.String()
}

func openZipped(t *testing.T, data string) (*Game, error) {
	dir := t.TempDir()
	path := filepath.Join(dir, "quest.zip")
	if err := os.WriteFile(path, []byte(data), 0o644); err != nil {
		t.Fatal(err)
	}
	return Open(path, Options{Home: home.Home{Dir: dir, Doors: dir}, Limits: unpack.Limits{Bytes: 5000, Entries: 50}})
}

func TestTheGameIsFoundInItsArchive(t *testing.T) {
	game := zipped(t, "QUEST.EXE", "MZ", "READ.ME", "inner")
	for want, files := range map[string][]string{
		"QUEST.EXE data/MAP quest.ini":             {"quest.ini", "x", "q/QUEST.EXE", "MZ", "q/data/MAP", "x"},
		"QUEST.EXE":                                {"a/b/c/d/QUEST.EXE", "MZ", "__MACOSX/a", "x"},
		"INSTALL.EXE QUEST.EXE READ.ME READ.ME.2":  {"INSTALL.EXE", "MZ", "READ.ME", "outer", "QUEST.DAT", game},
		"QUEST.EXE READ.ME":                        {"QUEST10.EXE", "MZ stub" + game},
		"QUEST.EXE SAMPLES.ZIP":                    {"QUEST.EXE", "MZ", "SAMPLES.ZIP", game},
		"QUEST.EXE igm/INN.EXE":                    {"QUEST.EXE", "MZ", "igm/INN.EXE", "MZ"},
		"FILE_ID.DIZ QUEST.EXE READ.ME UNPACK.BAT": {"UNPACK.BAT", "x", "FILE_ID.DIZ", "x", "1.ZIP", zipped(t, "q/2.ZIP", game)},
	} {
		g, err := openZipped(t, zipped(t, files...))
		if err != nil {
			t.Fatal(err)
		}
		found, _, err := g.Programs()
		if got := strings.Join(g.files, " "); got != want || err != nil || found[0].Name != "QUEST.EXE" {
			t.Errorf("got %q with %v (%v), want %q", got, found, err, want)
		}
	}
}

func TestAProgramIsFoundByItsPathInTheArchive(t *testing.T) {
	g, err := openZipped(t, zipped(t, "lord.ini", "x", "lord/start.bat", "x"))
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{`LORD\START.BAT`, "start.bat"} {
		if p, err := g.Program(name); p.Name != "start.bat" {
			t.Errorf("%s gave %v, %v", name, p, err)
		}
	}
}

func TestInnerArchivesShareOneLimit(t *testing.T) {
	half := zipped(t, "DATA", strings.Repeat("x", 3000))
	if _, err := openZipped(t, zipped(t, "1.ZIP", half, "2.ZIP", half)); !errors.Is(err, unpack.ErrLimit) {
		t.Errorf("got %v", err)
	}
}
