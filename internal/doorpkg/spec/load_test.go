package spec

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"syscall"
	"testing"
	"unicode"

	"lintel/internal/testing/prereq"
)

func loaded(t *testing.T, dir, text string) *Package {
	t.Helper()
	write(t, dir, "manifest.json", text)
	p, problems := Load(dir, options)
	if p == nil {
		t.Fatal(problems)
	}
	return p
}

func TestBothSpellingsGiveOnePackage(t *testing.T) {
	dir := fixture(t)
	write(t, dir, "pt.json", `{"title": "Busca", "hooks": {"scores": {"label": "Pontos"}}}`)
	a := loaded(t, dir, with(t, geogram, extension(tab)+`, "min_lintel_version": "1.0.0", "author": {"name": "A"}, "icon": "icon.png",
		"translations": {"pt": {"name": "Busca", "hooks": {"scores": "Pontos"}}}, "platforms": ["desktop"], "includes": ["pt.json"]`))
	b := loaded(t, dir, with(t, plus, `"id": "com.example.quest", "entry_points": null, "systems": ["lord"], "hooks": [`+tab+`],
		"minimumCoreVersion": "1.0.0", "author": "A", "authors": [{"name": "A"}], "media": [{"type": "icon", "url": "icon.png"}],
		"languages": [{"lang": "PT", "path": "pt.json"}], "includes": ["pt.json"]`))
	if !reflect.DeepEqual(a, b) {
		t.Errorf("\n%+v\n%+v", a, b)
	}
	if b.Kind != AddOn || b.Names.In("pt-BR", b.Name) != "Busca" || b.Names.In("de", b.Name) != "Quest" || b.Extends[0].Hooks[0].Labels["pt"] != "Pontos" {
		t.Errorf("%+v", b)
	}
}

func TestFilesAreWhatTheManifestsName(t *testing.T) {
	for _, c := range []struct{ top, door, want string }{
		{``, ``, "door.json manifest.json run.sh"},
		{`"license": "LICENSE", "readme": "README.md", "icon": "cover.ans"`, `"command": "/bin/sh", "args": ["{manifest_dir}/in", "{manifest_dir}/{node}"]`,
			"LICENSE README.md cover.ans door.json in manifest.json run.sh"},
		{`"license": "MIT"`, `"runtime": "dos", "dropfile_formats": ["door_sys"], "command": "start.bat", "working_dir": "{manifest_dir}/game"`, "door.json game/START.BAT game/maps/1.dat manifest.json"},
		{`"includes": ["game/.git/HEAD"], "packs": [{"name": "maps", "path": "game/maps"}]`, ``, "door.json game/.git/HEAD game/maps/1.dat manifest.json run.sh"},
	} {
		dir := fixture(t)
		write(t, dir, "door.json", with(t, plainDoor, c.door))
		if got := strings.Join(loaded(t, dir, with(t, geogram, c.top)).Files, " "); got != c.want {
			t.Errorf("%s %s\n got %s\nwant %s", c.top, c.door, got, c.want)
		}
	}
}

func TestTheRootFolderLeavesOutWhatPackWrote(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"run.sh", "lintel.sig", "lintel.sums", "quest-1.1.0.zip", "maps.zip"} {
		write(t, dir, name, "")
	}
	write(t, dir, "door.json", plainDoor)
	if got := loaded(t, dir, with(t, geogram, `"includes": ["."]`)).Files; !slices.Equal(got, []string{"door.json", "manifest.json", "maps.zip", "run.sh"}) {
		t.Error(got)
	}
}

func TestAllProblemsComeAtOnce(t *testing.T) {
	dir := fixture(t)
	must(t, os.Symlink("..", filepath.Join(dir, "game/maps/loop")))
	must(t, syscall.Mkfifo(filepath.Join(dir, "game/pipe"), 0o644))
	write(t, dir, "game/bell\a", "")
	write(t, dir, "door.json", with(t, plainDoor, `"slug": "a b", "working_dir": "/tmp"`))
	write(t, dir, "manifest.json", with(t, geogram, `"version": 1, "includes": ["game"]`))
	_, problems := Load(dir, options)
	for _, want := range []string{"version:", "folder that holds it", "neither a file nor a folder", "rename it", "slug:", "working_dir:"} {
		if !strings.Contains(problems.String(), want) {
			t.Errorf("no %q in\n%s", want, problems)
		}
	}
}

func TestAnEmptyGOOSFitsEveryPlatform(t *testing.T) {
	dir := fixture(t)
	write(t, dir, "manifest.json", with(t, geogram, `"platforms": ["darwin"]`))
	if p, problems := Load(dir, Options{}); p == nil {
		t.Error(problems)
	}
}

func TestTheManifestHasFourNamesAndIsForgivenAsADoorsIs(t *testing.T) {
	for _, name := range []string{"manifest.json", "module.json", "system.json", "world.json"} {
		dir := fixture(t)
		write(t, dir, "package.json", plus)
		if _, err := Find(dir); !errors.Is(err, ErrNoManifest) {
			t.Errorf("got %v", err)
		}
		write(t, dir, name, "\uFEFF// mine\r\n"+strings.TrimSuffix(plus, "}")+",}\r\n\x1a")
		if p, problems := Load(dir, options); p == nil || p.File != name {
			t.Errorf("%s: %s", name, problems)
		}
	}
}

func TestTheManifestItselfStaysInside(t *testing.T) {
	dir := fixture(t)
	write(t, dir, "../secret", geogram)
	must(t, os.Symlink("../secret", filepath.Join(dir, "manifest.json")))
	if p, problems := Load(dir, options); p != nil || !strings.Contains(problems.String(), "through a link") {
		t.Error(p, problems)
	}
}

func TestReadRemote(t *testing.T) {
	const urls = `"id": "com.example.quest", "download": "https://example.com/q.zip", "manifest": "https://example.com/m.json"`
	want := Remote{"quest", "com.example.quest", "1.2.0", "https://example.com/q.zip", "https://example.com/m.json"}
	for _, base := range []string{geogram, plus} {
		if got, problems := ReadRemote("m", []byte(with(t, base, urls))); got != want || len(problems) > 0 {
			t.Errorf("%+v\n%s", got, problems)
		}
		if _, problems := ReadRemote("m", []byte(with(t, base, `"version": 2`))); !problems.HasErrors() {
			t.Error("a number passed as a version")
		}
	}
}

func TestEveryDraftLoadsWithNoProblem(t *testing.T) {
	for _, d := range []Draft{{}, {Kind: "library"}, {Extends: "lord"}, {ID: "org.bbs.my-door", Name: `A "<id>" & \ B`}} {
		dir := filepath.Join(t.TempDir(), "My Door")
		names, err := d.Write(dir, options)
		must(t, err)
		p, problems := Load(dir, options)
		if len(problems) > 0 {
			t.Fatal(problems)
		}
		slices.Sort(names)
		if p.FolderName != "my-door" || !slices.Equal(p.Files, names) || d.Name != "" && p.Name != d.Name ||
			p.Library != (d.Kind == "library") || (p.Kind == AddOn) != (d.Extends != "") {
			t.Errorf("%+v gave %+v", d, p)
		}
	}
}

func TestADraftsDoorKeepsCount(t *testing.T) {
	prereq.Program(t, "sh")
	dir := filepath.Join(t.TempDir(), "quest")
	_, err := Draft{}.Write(dir, options)
	must(t, err)
	for _, want := range []string{"ada. This is visit 1.", "ada. This is visit 2."} {
		if out, err := exec.Command("sh", filepath.Join(dir, "door.sh"), "ada", dir).CombinedOutput(); err != nil || !strings.Contains(string(out), want) {
			t.Errorf("%v: %s", err, out)
		}
	}
}

func TestARefusedDraftChangesNothing(t *testing.T) {
	for says, d := range map[string]Draft{
		"door.sh exists": {}, "reverse domain": {ID: "Quest"}, "not a kind": {Kind: "game"},
		"go together": {Kind: "extension"}, "control character": {Name: "a\nb"},
	} {
		dir := filepath.Join(t.TempDir(), "quest")
		write(t, dir, "door.sh", "mine")
		if _, err := d.Write(dir, options); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%+v: %v", d, err)
		}
		entries, _ := os.ReadDir(dir)
		if text, _ := os.ReadFile(filepath.Join(dir, "door.sh")); len(entries) != 1 || string(text) != "mine" {
			t.Errorf("%+v left %v and %q", d, entries, text)
		}
	}
}

// FuzzLoad holds that whatever loads names only files inside, and has no text that steers a terminal.
func FuzzLoad(f *testing.F) {
	dir := fixture(f)
	for _, r := range rules() {
		switch r.in {
		case inDoor:
			f.Add(geogram, with(f, plainDoor, r.pass))
		case inPlus:
			f.Add(with(f, plus, r.pass), plainDoor)
		default:
			f.Add(with(f, geogram, r.pass), plainDoor)
		}
	}
	f.Fuzz(func(t *testing.T, top, door string) {
		write(t, dir, "manifest.json", top)
		write(t, dir, "door.json", door)
		remote, _ := ReadRemote("m", []byte(top))
		p, problems := Load(dir, options)
		if (p == nil) != problems.HasErrors() {
			t.Fatalf("loaded is %v with %s", p != nil, problems)
		}
		if p == nil {
			return
		}
		if remote != (Remote{p.FolderName, p.ID, p.Version, p.Download, p.Manifest}) || FolderNameFault(p.FolderName, nil) != "" {
			t.Errorf("%+v against %+v", remote, p)
		}
		for _, name := range p.Files {
			if f, err := os.OpenInRoot(dir, name); err != nil || f.Close() != nil || isSignatureFile(name) {
				t.Errorf("%q is in Files: %v", name, err)
			}
		}
		checkPlain(t, reflect.ValueOf(*p))
	})
}

func checkPlain(t *testing.T, v reflect.Value) {
	switch v.Kind() {
	case reflect.String:
		if strings.ContainsFunc(v.String(), unicode.IsControl) {
			t.Errorf("%q has a control character", v.String())
		}
	case reflect.Struct:
		for i := range v.NumField() {
			checkPlain(t, v.Field(i))
		}
	case reflect.Slice, reflect.Map:
		for key, item := range v.Seq2() {
			checkPlain(t, key)
			checkPlain(t, item)
		}
	}
}
