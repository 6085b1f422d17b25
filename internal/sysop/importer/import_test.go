package importer

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
	"lintel/internal/files/unpack"
)

const (
	script  = "#!/bin/sh\n"
	dosCOM  = "\xcd\x20"
	dosEXE  = "MZ for real mode"
	listINI = "ctrl/xtrn.ini"
)

var windowsEXE = "MZ" + strings.Repeat("\x00", 0x3a) + "\x40\x00\x00\x00PE\x00\x00"

type files map[string]string

// oldBoard is another host's folder, and a home to import it into.
type oldBoard struct {
	t    *testing.T
	root string
	Options
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newBoard(t *testing.T, f files) *oldBoard {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	must(t, err)
	h, err := home.Find(filepath.Join(dir, "home"), "")
	must(t, err)
	must(t, os.MkdirAll(h.Doors, 0o755))
	b := &oldBoard{t, filepath.Join(dir, "old"), Options{Home: h, Limits: unpack.Limits{Bytes: 1 << 20, Entries: 100}, Progress: io.Discard}}
	b.write(f)
	return b
}

func (b *oldBoard) write(f files) {
	for name, text := range f {
		path := filepath.Join(b.root, name)
		must(b.t, os.MkdirAll(filepath.Dir(path), 0o755))
		must(b.t, os.WriteFile(path, []byte(text), 0o644))
	}
}

func (b *oldBoard) importAll() []Result {
	b.t.Helper()
	l, err := Read(b.root)
	must(b.t, err)
	results, err := l.Import(b.t.Context(), b.Options)
	must(b.t, err)
	return results
}

// wantWritten checks that r's manifest is installed and valid, and holds each text.
func wantWritten(t *testing.T, r Result, texts ...string) {
	t.Helper()
	if m, problems := manifest.Load(r.File, manifest.Options{}); m == nil {
		t.Fatalf("%s is %s: %v %v", r.Source, r.Status, r.Notes, problems)
	}
	for _, text := range texts {
		if !strings.Contains(r.Manifest, text) {
			t.Errorf("%s lacks %s:\n%s%v", r.Source, text, r.Manifest, r.Notes)
		}
	}
}

func wantNote(t *testing.T, r Result, status Status, text string) {
	t.Helper()
	if r.Status != status || !strings.Contains(strings.Join(r.Notes, "\n"), text) {
		t.Errorf("%s is %s with %q; want %s with %q", r.Source, r.Status, r.Notes, status, text)
	}
}

func twoDoorsInOneFolder() files {
	return files{
		listINI:              "[prog:PLAY]\ncmd=cave\nstartup_dir=../xtrn/cave\n[prog:SCORES]\ncmd=cave /S\nstartup_dir=../xtrn/cave\n",
		"xtrn/cave/CAVE.EXE": dosEXE,
	}
}

func TestDoorsThatSharedAFolderStillDo(t *testing.T) {
	b := newBoard(t, twoDoorsInOneFolder())
	wantWritten(t, b.importAll()[1], `"working_dir": "{manifest_dir}/play"`)
	must(t, os.Remove(filepath.Join(b.Home.Doors, "scores.json")))
	wantWritten(t, b.importAll()[1], `"working_dir": "{manifest_dir}/play"`)
}

func TestATakenSlugIsLeftAloneAndNothingComesTwice(t *testing.T) {
	b := newBoard(t, twoDoorsInOneFolder())
	mine := filepath.Join(b.Home.Doors, "play.json")
	must(t, os.WriteFile(mine, []byte("mine"), 0o644))
	for _, want := range []Status{Imported, Present} {
		if r := b.importAll()[0]; r.Status != want || r.Slug != "play-2" {
			t.Errorf("got %s as %s; want %s as play-2", r.Status, r.Slug, want)
		}
	}
	if text, _ := os.ReadFile(mine); string(text) != "mine" {
		t.Errorf("play.json became %q", text)
	}
}

func TestInPlaceCopiesNothing(t *testing.T) {
	b := newBoard(t, twoDoorsInOneFolder())
	b.InPlace = true
	wantWritten(t, b.importAll()[0], `"working_dir": "`+b.root+`/xtrn/cave"`)
	if isDir(filepath.Join(b.Home.Doors, "play")) {
		t.Error("the game was copied")
	}
}

func TestAGameOverTheLimitLeavesNothing(t *testing.T) {
	b := newBoard(t, twoDoorsInOneFolder())
	b.Limits.Bytes = 4
	wantNote(t, b.importAll()[0], Skipped, "--max-mb")
	if left, _ := os.ReadDir(b.Home.Doors); len(left) > 0 {
		t.Errorf("left %v", left)
	}
}

func TestTheBoardsOwnFoldersAreNoGames(t *testing.T) {
	for _, dir := range []string{"..", "../exec", "."} {
		b := newBoard(t, files{listINI: "[prog:X]\ncmd=x\nstartup_dir=" + dir, filepath.Join("ctrl", dir, "X.COM"): dosCOM})
		wantNote(t, b.importAll()[0], Skipped, "not in a folder of the game's own")
	}
}

func TestWhatIsNoListIsRefused(t *testing.T) {
	for want, f := range map[string]files{
		"holds no door list":         {"notes.txt": "hello"},
		"before 3.20":                {"ctrl/xtrn.cnf": "\x00"},
		"lists no doors":             {listINI: "[sec:GAMES]\n"},
		`line 2: "[prog:X" is no`:    {listINI: "\n[prog:X\n"},
		"it is not HJSON":            {"config/menu.hjson": "{ menus: {"},
		`includes "gone.hjson"`:      {"config/menu.hjson": `{ includes: ["gone.hjson"] }`},
		`the menu file "menu.hjson"`: {"config/config.hjson": "{}"},
	} {
		if _, err := Read(newBoard(t, f).root); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want %s", err, want)
		}
	}
}

func TestWords(t *testing.T) {
	if got, want := words(` a  "b c"d C:\X\ "" it's`), []string{"a", "b cd", `C:\X\`, "", "it's"}; !slices.Equal(got, want) {
		t.Errorf("got %q; want %q", got, want)
	}
}
