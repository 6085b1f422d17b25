package fetch

import (
	"archive/zip"
	"bytes"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/files/unpack"
)

const sampleManifest = `{"kind": "app", "id": "org.example.dice", "folder_name": "dice", "name": "Dice", "description": "Dice.",
	"version": "1.0.0", "library": true, "platforms": ["any"], "permissions": [], "download": "http://server/v1/dice.zip"}`

type item struct {
	name, content string
	mode          fs.FileMode
}

func sample(top string, more ...item) []item {
	return append([]item{{top + "manifest.json", sampleManifest, 0o644}, {top + "bin/play", "echo\n", 0o755},
		{top + "latest", "bin/play", fs.ModeSymlink | 0o777}}, more...)
}

func noise(n int) string {
	b := make([]byte, n)
	rand.Read(b)
	return string(b)
}

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func zipOf(t *testing.T, items []item) string {
	var b bytes.Buffer
	z := zip.NewWriter(&b)
	for _, it := range items {
		h := &zip.FileHeader{Name: it.name, Method: zip.Deflate}
		h.SetMode(it.mode)
		w, err := z.CreateHeader(h)
		must(t, err)
		_, err = w.Write([]byte(it.content))
		must(t, err)
	}
	must(t, z.Close())
	return b.String()
}

func zipFile(t *testing.T, items []item) string {
	return filepath.Join(folderOf(t, []item{{"p.zip", zipOf(t, items), 0o644}}), "p.zip")
}

func folderOf(t *testing.T, items []item) string {
	dir := t.TempDir()
	for _, it := range items {
		name := filepath.Join(dir, it.name)
		must(t, os.MkdirAll(filepath.Dir(name), 0o755))
		if it.mode.Type() == fs.ModeSymlink {
			must(t, os.Symlink(it.content, name))
		} else {
			must(t, os.WriteFile(name, []byte(it.content), it.mode))
		}
	}
	return dir
}

// fetches wants the sample at source, and returns where it went.
func fetches(t *testing.T, source string) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "out")
	_, err := Into(t.Context(), dir, source, Options{})
	must(t, err)
	content, err := os.ReadFile(filepath.Join(dir, "latest"))
	must(t, err)
	play, err1 := os.Stat(filepath.Join(dir, "bin/play"))
	manifest, err2 := os.Stat(filepath.Join(dir, "manifest.json"))
	must(t, err1, err2)
	if string(content) != "echo\n" || play.Mode()&0o100 == 0 || manifest.Mode()&0o111 != 0 {
		t.Errorf("%s: play holds %q; modes %v and %v", source, content, play.Mode(), manifest.Mode())
	}
	if _, err := os.Lstat(filepath.Join(dir, ".git")); err == nil {
		t.Errorf("%s: .git came too", source)
	}
	return dir
}

func refuses(t *testing.T, source string, o Options, want string) {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "out")
	_, err := Into(t.Context(), dir, source, o)
	if err == nil || !strings.Contains(err.Error(), want) || errors.Is(err, unpack.ErrLimit) != strings.Contains(want, "limit") {
		t.Errorf("%s: %v; want %q", source, err, want)
	}
	if _, err := os.Lstat(dir); err == nil {
		t.Errorf("%s: the folder was left", source)
	}
}

func TestFoldersAndZips(t *testing.T) {
	git := item{".git/config", "", 0o644}
	fetches(t, folderOf(t, sample("", git)))
	fetches(t, zipFile(t, sample("", git)))
	fetches(t, zipFile(t, sample("./")))
	fetches(t, zipFile(t, sample("dice-1.0/", item{"dice-1.0/", "", fs.ModeDir | 0o755}, item{"__MACOSX/._dice", "", 0o644})))
}

func TestOriginIsAbsolute(t *testing.T) {
	dir := folderOf(t, sample("a #1/"))
	t.Chdir(dir)
	if origin, err := Into(t.Context(), "out", "./a #1", Options{}); origin != filepath.Join(dir, "a #1") {
		t.Error(origin, err)
	}
}

func TestFolderIsNotCopiedIntoItself(t *testing.T) {
	t.Chdir(folderOf(t, sample("")))
	if _, err := Into(t.Context(), "bin/out", ".", Options{}); err == nil || !strings.Contains(err.Error(), "into itself") {
		t.Error(err)
	}
}

func TestRulesForAnArchiveHold(t *testing.T) {
	small := Options{MaxBytes: 5000}
	for want, items := range map[string][]item{
		"land outside":   sample("../"),
		"leads outside":  sample("top/", item{"top/up", "../top", fs.ModeSymlink | 0o777}),
		"set-uid":        sample("", item{"su", "", fs.ModeSetuid | 0o755}),
		"device":         sample("", item{"pipe", "", fs.ModeNamedPipe | 0o644}),
		"over the limit": sample("", item{"big", strings.Repeat("x", 5000), 0o644}),
	} {
		refuses(t, zipFile(t, items), small, want)
	}
	refuses(t, folderOf(t, sample("", item{"up", "..", fs.ModeSymlink})), small, "leads outside")
	dir := folderOf(t, sample(""))
	refuses(t, filepath.Join(dir, "bin/play"), small, "no zip")
	refuses(t, filepath.Join(dir, "manifest.json"), small, "name the folder")
	refuses(t, filepath.Join(dir, "absent"), small, "no such file")
	for _, source := range []string{dir, zipFile(t, sample("")), "git+file://" + dir} {
		refuses(t, source, Options{NamedBy: "http://127.0.0.1/p.zip"}, "may not point to a file")
	}
}

// These sources are only parsed.
func TestBadSources(t *testing.T) {
	for source, want := range map[string]string{
		"":                            "empty",
		"a\nb":                        "control character",
		"http://doors.example/p.zip":  "loopback only",
		"git+http://doors.example/p":  "loopback only",
		"http://localhost.example/":   "loopback only",
		"git+ext://x":                 "is not known",
		"git+ssh://-x/p":              "cannot start with -",
		"git+ssh://-x@localhost/p":    "cannot start with -",
		"git+file:///p#--depth=2":     "no branch",
		"git+file:///p#main:refs/x":   "no branch",
		"git+file://relative/path":    "must be absolute",
		"git://doors.example/p":       "loopback only",
		"-x@localhost:p":              "cannot start with -",
		"localhost:-p":                "cannot start with -",
		"https:///p":                  "no host",
		"ftp://ann:secret@localhost/": "ann:xxxxx@",
	} {
		if _, err := parse(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v; want %q", source, err, want)
		}
	}
}

func FuzzSource(f *testing.F) {
	for _, source := range []string{"door", "git+ssh://git@localhost/p#v1", "http://[::1]:80/p.zip", "git+file:///p", "git@localhost:p#v1"} {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		u, err := parse(source)
		if err == nil && (u.Scheme == "" && !filepath.IsAbs(u.Path) ||
			strings.HasSuffix(u.Scheme, "http") && !isLoopback(u.Hostname()) || isGit(u) && strings.HasPrefix(u.Fragment, "-")) {
			t.Errorf("took %q", source)
		}
	})
}

func FuzzTreeLine(f *testing.F) {
	f.Add("100755 blob 0a1b\tbin/play")
	f.Add("100644 blob 0a1b\t.GIT/config")
	f.Fuzz(func(t *testing.T, line string) {
		if b, ok := parseBlob(line); ok && (strings.Contains(b.id, "\n") || strings.Contains("/"+b.Name+"/", "/.git/")) {
			t.Errorf("took %q", line)
		}
	})
}
