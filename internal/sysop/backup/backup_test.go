package backup

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
	"lintel/internal/store"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func homeAt(dir string) home.Home { return home.Home{Dir: dir, Doors: filepath.Join(dir, "doors")} }

// lay makes files, and links of the contents that begin with "-> ".
func lay(t testing.TB, dir string, files map[string]string) {
	for name, content := range files {
		path := filepath.Join(dir, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o755))
		if target, ok := strings.CutPrefix(content, "-> "); ok {
			must(t, os.Symlink(target, path))
		} else {
			must(t, os.WriteFile(path, []byte(content), 0o644))
		}
	}
}

// laid is the reverse of lay, without the database.
func laid(t testing.TB, dir string) map[string]string {
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() || name == databaseName || name == serverName {
			return err
		}
		if target, err := os.Readlink(filepath.Join(dir, name)); err == nil {
			files[name] = "-> " + target
			return nil
		}
		content, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(content)
		return err
	}))
	return files
}

func newHome(t testing.TB, files map[string]string) home.Home {
	h := homeAt(resolved(t.TempDir()))
	must(t, h.Create())
	db, err := store.Open(h.Database())
	must(t, err)
	must(t, db.Close())
	lay(t, h.Dir, files)
	return h
}

func roundTrip(t *testing.T, o Options) (Report, string) {
	t.Helper()
	if o.Progress = io.Discard; o.File == "" {
		o.File = filepath.Join(t.TempDir(), "b")
	}
	report, err := Create(t.Context(), o)
	must(t, err)
	to := homeAt(filepath.Join(t.TempDir(), "new"))
	_, err = Restore(t.Context(), to, o.File, io.Discard)
	must(t, err)
	return report, to.Dir
}

func TestWhatIsTaken(t *testing.T) {
	want := map[string]string{
		"lintel.json": "{}", "WELCOME.ANS": "art", "hostkeys/key": "k", "packages/p/file": "p", "games/lord/save": "in a working_dir",
		"data/doors/d/users/1/save": "s", "data/doors/d/data/logs/x": "a door's own", "data/new/x": "unforeseen",
		"doors/g/run": "#!", "doors/g/link": "-> run", "doors/g/" + strings.Repeat("long", 50): "", "doors/idle/DOOR.SYS": "the game's own",
	}
	h, elsewhere := newHome(t, want), resolved(t.TempDir())
	lay(t, elsewhere, map[string]string{"secret": "secret", "m.json": "manifest"})
	lay(t, h.Dir, map[string]string{
		"data/logs/d/1.log": "", "data/recordings/r": "", "data/hosts/1": "", "data/locks/d": "", "data/server.lock": "", "data/lintel.db.v1.backup": "",
		"dropfiles/d/node1/DOOR.SYS": "", "go.mod": "", "doors/old.tgz": "the last backup",
		"doors/g/.lintel-wrote-door_sys": "", "doors/g/DOOR.SYS": "a caller's", "doors/g/door.sys": "a caller's", "doors/g/.lintel-kept-DOOR.SYS": "original",
		"doors/g/absolute": "-> " + h.Dir + "/games/lord", "doors/m.json": "-> " + elsewhere + "/m.json",
		"data/doors/d/data/out": "-> " + elsewhere, "data/doors/d/users/1/out": "-> " + elsewhere, "doors/planted.json": "-> " + elsewhere + "/secret",
	})
	maps.Copy(want, map[string]string{"doors/g/DOOR.SYS": "original", "doors/g/absolute": "-> ../../games/lord", "doors/m.json": "manifest"})
	must(t, syscall.Mkfifo(filepath.Join(h.Doors, "g/fifo"), 0o600))
	must(t, syscall.Mkfifo(filepath.Join(h.Doors, "g/CHAIN.TXT"), 0o600))
	must(t, os.Chmod(filepath.Join(h.Doors, "g/run"), 0o750|fs.ModeSetuid))

	report, dir := roundTrip(t, Options{Home: h, File: filepath.Join(h.Doors, "old.tgz"), Replace: true, Doors: []*manifest.Manifest{
		{Slug: "in", WorkingDir: h.Dir + "/games/lord"}, {Slug: "g", WorkingDir: h.Doors + "/g"}, {Slug: "out", WorkingDir: elsewhere, File: h.Doors + "/m.json"},
	}})
	if got := laid(t, dir); !maps.Equal(got, want) {
		t.Errorf("restored %q\nwant %q", got, want)
	}
	if !slices.Equal(report.Outside, []WorkingDir{{"out", elsewhere}}) || len(report.Warnings) != 2 {
		t.Errorf("reported %q and %q; want the one working_dir and a warning for each target of a link", report.Outside, report.Warnings)
	}
	if info, err := os.Stat(filepath.Join(dir, "doors/g/run")); err != nil || info.Mode() != 0o750 {
		t.Errorf("the program came back as %v, %v", info, err)
	}
}

func TestDoorsElsewhereAndLargeFiles(t *testing.T) {
	h := newHome(t, nil)
	h.Doors = t.TempDir()
	large := strings.Repeat("x", smallFile+1)
	lay(t, h.Doors, map[string]string{"a/large": large})
	if _, dir := roundTrip(t, Options{Home: h}); !maps.Equal(laid(t, dir), map[string]string{"doors/a/large": large}) {
		t.Error("the doors folder did not come back")
	}
}

func TestADoorThatKeepsChangingItsFolder(t *testing.T) {
	h, elsewhere := newHome(t, map[string]string{"doors/g/steady": "steady"}), t.TempDir()
	lay(t, elsewhere, map[string]string{"file": "secret"})
	ctx, stop := context.WithCancel(t.Context())
	var door sync.WaitGroup
	defer door.Wait()
	defer stop()
	door.Go(func() {
		for path := filepath.Join(h.Doors, "g/shifty"); ctx.Err() == nil; {
			err := errors.Join(os.Mkdir(path, 0o755), os.WriteFile(path+"/file", []byte("save"), 0o644), os.RemoveAll(path),
				os.Symlink(elsewhere, path), os.Remove(path), syscall.Mkfifo(path, 0o600), os.Remove(path))
			if err != nil {
				t.Error(err)
				return
			}
		}
	})
	for range 15 {
		_, dir := roundTrip(t, Options{Home: h})
		if got := laid(t, dir); got["doors/g/steady"] != "steady" || strings.Contains(fmt.Sprint(got), "secret") {
			t.Fatalf("restored %q", got)
		}
	}
}

func TestAnInterruptedBackupLeavesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	dir := t.TempDir()
	_, err := Create(ctx, Options{Home: newHome(t, nil), File: filepath.Join(dir, "b"), Progress: io.Discard})
	if left, _ := os.ReadDir(dir); !errors.Is(err, context.Canceled) || len(left) > 0 {
		t.Errorf("got %v, and left %v", err, left)
	}
}

// forged is a tar with the given label and entries. An entry's Gname is its content.
func forged(t testing.TB, label string, entries ...tar.Header) []byte {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for _, h := range append([]tar.Header{{Name: labelName, Gname: label}}, entries...) {
		content := h.Gname
		h.Gname, h.Size = "", int64(len(content))
		must(t, w.WriteHeader(&h))
		_, err := io.WriteString(w, content)
		must(t, err)
	}
	must(t, w.Close())
	return out.Bytes()
}

func zipped(plain []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write(plain) // a buffer cannot fail
	w.Close()
	return out.Bytes()
}

const plainLabel = `{"format": 1}`

func link(name, target string) tar.Header {
	return tar.Header{Typeflag: tar.TypeSymlink, Name: name, Linkname: target}
}

func TestUnsoundBackupsRestoreNothing(t *testing.T) {
	file := filepath.Join(t.TempDir(), "b")
	h := newHome(t, map[string]string{"doors/a": "a"})
	roundTrip(t, Options{Home: h, File: file})
	good, err := os.ReadFile(file)
	must(t, err)
	database, err := os.ReadFile(h.Database())
	must(t, err)
	clear(database[len(database)-4096:])
	flipped := slices.Clone(good)
	flipped[len(good)-6] ^= 1
	with := func(entries ...tar.Header) []byte { return zipped(forged(t, plainLabel, entries...)) }
	data := tar.Header{Name: "data/", Typeflag: tar.TypeDir}
	for name, c := range map[string]struct {
		content []byte
		want    string
	}{
		"empty":            {nil, "not a file that lintel backup made"},
		"text":             {[]byte("some other kind of file"), "not a file that lintel backup made"},
		"half":             {good[:len(good)/2], "cut short"},
		"all but one byte": {good[:len(good)-1], "cut short"},
		"a wrong checksum": {flipped, "damaged"},
		"newer":            {zipped(forged(t, `{"format": 2, "release": "9.0"}`)), "newer release"},
		"no database":      {with(data), "no database"},
		"empty database":   {with(data, tar.Header{Name: databaseName}), "not a Lintel database"},
		"damaged database": {with(data, tar.Header{Name: databaseName, Gname: string(database)}), "damaged"},
		"a journal":        {with(data, tar.Header{Name: databaseName + "-wal"}), "no backup has"},
		"climbing":         {with(tar.Header{Name: "../../x"}), "leaves the home"},
		"absolute":         {with(tar.Header{Name: file + "2"}), "leaves the home"},
		"a link out":       {with(data, link("data/l", "../..")), "leaves the home"},
		"an absolute link": {with(link("l", file)), "leaves the home"},
		"chained links":    {with(link("a", "."), link("b", "a/..")), "leaves the home"},
		"through a link":   {with(link("a", "."), link("a/b", "..")), "in no folder"},
		"twice":            {with(link("a", "b"), tar.Header{Name: "a"}), "exists"},
		"a device":         {with(tar.Header{Name: "d", Typeflag: tar.TypeChar}), "no file, folder"},
		"a hard link":      {with(tar.Header{Name: "d", Typeflag: tar.TypeLink, Linkname: file}), "no file, folder"},
	} {
		must(t, os.WriteFile(file, c.content, 0o600))
		parent := t.TempDir()
		_, err := Restore(t.Context(), homeAt(filepath.Join(parent, "new")), file, io.Discard)
		if left, _ := os.ReadDir(parent); err == nil || !strings.Contains(err.Error(), c.want) || len(left) > 0 {
			t.Errorf("%s: got %v and left %v; want %q and nothing", name, err, left, c.want)
		}
	}
}

func FuzzUnpackStaysInTheHome(f *testing.F) {
	f.Add(forged(f, plainLabel, tar.Header{Name: "d/", Typeflag: tar.TypeDir}, link("d/l", "../f"), tar.Header{Name: "f", Mode: 0o6755, Gname: "x"}))
	f.Add(forged(f, plainLabel, link("a", "."), link("b", "a/..")))
	f.Fuzz(func(t *testing.T, plain []byte) {
		parent := resolved(t.TempDir())
		dir := filepath.Join(parent, "home")
		must(t, os.Mkdir(dir, 0o700))
		u, err := newUnpacker(dir, dir)
		must(t, err)
		defer u.root.Close()
		_ = u.unpack(bytes.NewReader(zipped(plain))) // what it wrote before failing counts too
		must(t, filepath.Walk(parent, func(path string, info fs.FileInfo, err error) error {
			if _, inside := below(dir, resolved(path)); err == nil && path != parent && (!inside || info.Mode()&^(fs.ModePerm|fs.ModeDir|fs.ModeSymlink) != 0) {
				t.Errorf("made %q with mode %v", path, info.Mode())
			}
			return nil
		}))
	})
}

func TestOnlyLinksThatTheirDoorRemakesGoUnmentioned(t *testing.T) {
	h := newHome(t, map[string]string{
		"data/doors/hack/users/1/nhdat": "-> /usr/lib/hack/nhdat", "data/doors/hack/users/1/bones": "-> /usr/lib/hack/bones",
		"data/doors/other/users/1/nhdat": "-> /usr/lib/hack/nhdat",
	})
	report, _ := roundTrip(t, Options{Home: h, Doors: []*manifest.Manifest{
		{ID: "hack", Args: []string{"-c", "for f in nhdat; do ln -sf /usr/lib/hack/$f .; done"}}, {ID: "other"},
	}})
	if said := strings.Join(report.Warnings, "\n"); len(report.Warnings) != 2 || !strings.Contains(said, "hack/users/1/bones") || strings.Contains(said, "hack/users/1/nhdat") {
		t.Errorf("warned:\n%s", said)
	}
}
