package recipe

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func folderWith(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o755))
		must(t, os.WriteFile(path, []byte(text), 0o644))
	}
	return dir
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestEachShippedRecipeIsKnownByItsOwnFiles(t *testing.T) {
	for _, r := range All() {
		files := map[string]string{}
		for _, name := range r.Files {
			files[strings.ToLower(name)] = ""
		}
		if r.IsDOS() && ForFolder(folderWith(t, files)) != r {
			t.Errorf("the files of %s give another recipe, or none", r.Name)
		}
		for _, path := range r.Programs {
			if ForProgram(path) != r {
				t.Errorf("%s gives another recipe, or none", path)
			}
		}
	}
	if r := ForFolder(folderWith(t, map[string]string{"USURPER.EXE": "", "EDITOR.EXE": ""})); r != nil {
		t.Errorf("some of a game's files were taken for %s", r.Name)
	}
}

func TestParseNamesWhatIsWrong(t *testing.T) {
	for fields, want := range map[string]string{
		`"set_up": [{"command": "RESET.EXE"}]`:        "could erase a game in play",
		`"write": [{"file": "../X", "lines": ["a"]}]`: "not within the game's folder",
		`"cleanup": {"command": "A", "arg": []}`:      "not a known key",
		`"env": {}`:                                   "not a known key",
		`"nodes": 0`:                                  "nodes",
	} {
		r, problems := Parse("x.json", []byte(`{"known_by": {"files": ["A.EXE"]}, "description": "A.", "command": "A.EXE", `+fields+`}`))
		if r != nil || !strings.Contains(problems.String(), want) {
			t.Errorf("%s gave:\n%s", fields, problems)
		}
	}
}

func TestWriteFilesKeepsOtherLinesAndEveryOriginal(t *testing.T) {
	const old = "**Theirs\r\nbbsname Old\r\nREGCODE 12\xe1\r\nCOMPORT 2\r\n\x1a"
	r := Recipe{Nodes: 2, Write: []File{{
		Name: "NODE{node}.DAT", Keywords: true, Title: "Node {node}", Lines: []string{"BBSNAME {board}", "LAST {sysop_last}"}, Remove: []string{"COMPORT"},
	}}}
	dir := folderWith(t, map[string]string{"node1.dat": old})
	must(t, r.WriteFiles(dir, Names{"First", "Ann"}))
	for range 2 {
		must(t, r.WriteFiles(dir, Names{"Café\n{node} 猫", "Ann Lee"}))
	}
	const ours = "BBSNAME Caf\x82 {node} ?\r\n"
	for name, want := range map[string]string{
		"node1.dat":              "**Theirs\r\n" + ours + "REGCODE 12\xe1\r\nLAST Lee\r\n",
		"NODE2.DAT":              "Node 2\r\n" + ours + "LAST Lee\r\n",
		"LINTEL.OLD/node1.dat":   old,
		"LINTEL.OLD/node1.dat.2": "**Theirs\r\nBBSNAME First\r\nREGCODE 12\xe1\r\nLAST Sysop\r\n",
		"LINTEL.OLD/node1.dat.3": "",
		"NODE3.DAT":              "",
	} {
		if got, _ := os.ReadFile(filepath.Join(dir, name)); string(got) != want {
			t.Errorf("%s holds %q, not %q", name, got, want)
		}
	}
}

func TestWriteFilesFollowsNoLinkOutOfTheGame(t *testing.T) {
	dir, outside := t.TempDir(), filepath.Join(t.TempDir(), "x")
	must(t, os.Symlink(outside, filepath.Join(dir, "go.bat")))
	err := (&Recipe{Write: []File{{Name: "GO.BAT", Lines: []string{"a"}}}}).WriteFiles(dir, Names{})
	if _, missing := os.Stat(outside); err == nil || missing == nil {
		t.Errorf("writing gave %v, and the link's target %v", err, missing)
	}
}

func TestHasPlayers(t *testing.T) {
	r := Recipe{Players: []string{"DATA/USERS.DAT"}}
	for _, c := range []struct {
		file, text string
		want       bool
	}{{"other", "x", false}, {"data/users.dat", "", false}, {"data/Users.dat", "x", true}, {"DATA/USERS.DAT/1", "", true}} {
		if got := r.HasPlayers(folderWith(t, map[string]string{c.file: c.text})); got != c.want {
			t.Errorf("%q in %s gave %v", c.text, c.file, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	names, _ := fs.Glob(games, "games/*.json")
	for _, name := range names {
		data, _ := games.ReadFile(name)
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if r, problems := Parse("x.json", data); (r == nil) != problems.HasErrors() {
			t.Errorf("got %v with the problems:\n%s", r, problems)
		}
	})
}

func FuzzMerge(f *testing.F) {
	f.Add([]byte("title\nbbsname\tOld\r\nPORT 1\x1a"))
	file := File{Keywords: true, Lines: []string{"BBSNAME New"}, Remove: []string{"PORT"}}
	f.Fuzz(func(t *testing.T, old []byte) {
		if got := "\n" + string(file.render(old, Names{}, 1)); !strings.Contains(got, "\nBBSNAME New\r\n") || strings.Contains(got, "\nPORT ") {
			t.Errorf("%q became %q", old, got)
		}
	})
}
