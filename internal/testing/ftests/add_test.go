package ftests

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/testing/harness"
)

// zipOf writes a zip of names and contents, in turn.
func zipOf(b *harness.Board, name string, files ...string) string {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for i := 0; i < len(files); i += 2 {
		f, err := w.Create(files[i])
		harness.Must(b.T, err)
		_, err = f.Write([]byte(files[i+1]))
		harness.Must(b.T, err)
	}
	harness.Must(b.T, w.Close())
	return harness.WriteFile(b.T, filepath.Join(b.Dir, name), data.String(), 0o644)
}

func doorsFolder(b *harness.Board) string {
	entries, err := os.ReadDir(b.Path("doors"))
	harness.Must(b.T, err)
	return fmt.Sprint(entries)
}

func TestAddAZippedDOSDoorAndPlayIt(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	game := zipOf(b, "CRUC10.ZIP", `Cruc\Crucible.com`, readFile(t, "../../../doors/crucible/crucible.com"), `Cruc\SETUP.COM`, "\xcd\x20",
		`Cruc\file_id.diz`, "\xc9\xcd\xcd\xbb\r\n\xba Crucible v1.0 \xba\r\n\xba Ash to gold. \xba\r\n")
	add := harness.Open(t, b.Command("door", "add", game), 120, 40).Expect("Ash to gold.", "DOOR.SYS", "Add it?")
	if status := add.Type("\r").Expect("lintel door publish crucible").Wait(); status != 0 {
		t.Fatalf("status %d", status)
	}
	contains(t, readFile(t, b.Path("doors", "crucible.json")), `"engine": "builtin"`)
	member := b.User("cy", "user")
	b.Serve()
	expect(t, member.SSH("play", "crucible"), 127)
	b.Lintel("door", "publish", "crucible")
	harness.Eventually(t, "the door to be listed", func() bool { return strings.Contains(member.SSH("doors").Stdout, "crucible") })
	member.Call("play", "crucible").Expect("Welcome, cy.").Type("\r").Expect("CRUCIBLE  cy", "Score")
}

func TestAddAsksWhatItCannotTell(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("pack", "true")
	before := doorsFolder(b)
	game := zipOf(b, "pack.zip", "a.sh", "#!/bin/sh\n", "b.sh", "#!/bin/sh\necho kept >save && cat save\n")
	for _, cancel := range []string{"\x03", "\x04"} {
		harness.Open(t, b.Command("door", "add", game), 120, 40).Expect("Which starts").Type(cancel).Expect("cancelled").Wait()
		if after := doorsFolder(b); after != before {
			t.Fatalf("%q left %s", cancel, after)
		}
	}
	add := harness.Open(t, b.Command("door", "add", game), 120, 40).Expect("Which starts").Type("c.sh\r").Expect(`no file "c.sh"`).Type("B.SH\r")
	add.Expect("exists already", "[pack-2]").Type("\r").Expect("Name [Pack]").Type("The \"B\" {game}\r").Expect("Description").Type("\r")
	add.Expect("Add it?").Type("y\r").Expect("Wrote").Wait()
	mod := b.User("bob", "mod")
	b.Serve()
	mod.Call("play", "pack-2").Expect("kept")
	if !exists(b.Path("doors", "pack-2", "save")) {
		t.Error("the door did not save in its own folder")
	}
}

func TestAddUsesAFolderInPlaceOrCopiesIt(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	dir := filepath.Join(b.Dir, "my {node} game")
	harness.WriteFile(t, filepath.Join(dir, "bin", "v2"), "#!/bin/sh\necho \"in $PWD with ${1##*/}\" # DOOR32.SYS\n", 0o755)
	harness.Must(t, os.Symlink("bin/v2", filepath.Join(dir, "start")))
	b.Lintel("door", "add", dir, "--yes", "--slug", "here", "--no-trial")
	b.Lintel("door", "add", dir, "--yes", "--slug", "copied", "--copy", "--arg", "{user:handle}", "--no-trial")
	b.Lintel("door", "add", "pwd", "--yes")
	mod := b.User("bob", "mod")
	b.Serve()
	for slug, want := range map[string]string{
		"here": "in " + dir + " with door32.sys", "copied": "in " + b.Path("doors", "copied") + " with bob", "pwd": b.Path("doors", "pwd"),
	} {
		if got := mod.SSH("play", slug); !strings.Contains(strings.ToLower(got.Stdout), strings.ToLower(want)) {
			t.Errorf("%s gave %+v, want %q", slug, got, want)
		}
	}
}

func TestAddRefusesAndLeavesNothing(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("other", "true", `"id": "taken"`)
	harness.WriteFile(t, b.Path("doors", "folder", "save"), "", 0o644)
	before, game := doorsFolder(b), zipOf(b, "game.zip", "GAME.EXE", "MZ")
	for want, args := range map[string][]string{
		"give --name and --description and --dropfile and --arg, or --yes": {game, "--no-trial"},

		"other.json exists":     {game, "-y", "--slug", "OTHER"},
		`"taken" is the id of`:  {game, "-y", "--slug", "taken"},
		"folder exists":         {game, "-y", "--slug", "folder"},
		"is not a slug":         {game, "-y", "--slug", "../x"},
		"not a known token":     {game, "-y", "--arg", "{nod}"},
		"not a dropfile format": {game, "-y", "--dropfile", "x"},
		"raise --max-mb":        {zipOf(b, "big.zip", "A", strings.Repeat("x", 2<<20)), "--max-mb", "1"},
		`entry "../x"`:          {zipOf(b, "out.zip", "A.COM", "x", "../x", "x")},
		"cut short":             {harness.WriteFile(t, filepath.Join(b.Dir, "cut.zip"), "PK", 0o644)},
		"name the game's own":   {b.Home},
		"not in this folder":    {"no-such-game"},
		"chmod +x":              {harness.WriteFile(t, filepath.Join(b.Dir, "g", "g.sh"), "#!/bin/sh\n", 0o644), "-y"},
	} {
		got := harness.Run(t, b.Command(append([]string{"door", "add"}, args...)...), "")
		if after := doorsFolder(b); got.Status != 1 || !strings.Contains(got.Stderr, want) || after != before {
			t.Errorf("%v gave %+v and left %s; want %q", args, got, after, want)
		}
	}
}

func TestPublishKeepsTheFile(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Lintel("door", "add", "true", "--yes")
	link := b.Path("doors", "true.json")
	text := "\ufeff" + strings.ReplaceAll(readFile(t, link), "\n", "\r\n")
	file := harness.WriteFile(t, filepath.Join(b.Dir, "kept", "m.json"), text, 0o640)
	harness.Must(t, os.Remove(link))
	harness.Must(t, os.Symlink(file, link))

	b.Lintel("door", "publish", "true")
	if got := readFile(t, file); got == text || got != strings.Replace(text, `"mods_only"`, `"members"`, 1) {
		t.Errorf("the file is now %q", got)
	}
	expect(t, harness.Run(t, b.Command("door", "publish", "true", "--visibility", "all"), ""), 1)
	b.Lintel("door", "publish", "true", "--visibility", "mods_only")
	info, err := os.Stat(file)
	harness.Must(t, err)
	if got := readFile(t, file); got != text || info.Mode() != 0o640 {
		t.Errorf("the file is now %v %q", info.Mode(), got)
	}
}
