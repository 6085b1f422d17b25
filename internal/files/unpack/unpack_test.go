package unpack

import (
	"archive/zip"
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

type item struct {
	name string
	mode fs.FileMode
	body string
}

const link = fs.ModeSymlink | 0o777

var small = Limits{Bytes: 100, Entries: 8}

func zipped(t testing.TB, items ...item) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for _, it := range items {
		h := &zip.FileHeader{Name: it.name, Method: zip.Deflate}
		if it.mode != 0 {
			h.SetMode(it.mode)
		}
		f, err := w.CreateHeader(h)
		if err != nil {
			t.Skip(err)
		}
		_, _ = f.Write([]byte(it.body)) // a folder takes none
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

// unzip also checks what must hold of any archive.
func unzip(t *testing.T, data []byte) (string, error) {
	r, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if r == nil {
		return "", err
	}
	parent, _ := filepath.EvalSymlinks(t.TempDir())
	dir := filepath.Join(parent, "out")
	err = Zip(dir, r, small)
	if left, _ := os.ReadDir(parent); len(left) > 1 || err != nil && len(left) > 0 {
		t.Fatalf("left %v after error %v", left, err)
	}
	size, count := int64(0), -1
	_ = filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
		if err != nil {
			return nil
		}
		count++
		if target, err := filepath.EvalSymlinks(path); err == nil && !strings.HasPrefix(target+"/", dir+"/") {
			t.Errorf("%s leads to %s", path, target)
		}
		if info.Mode()&^(fs.ModePerm|fs.ModeDir|fs.ModeSymlink) != 0 {
			t.Errorf("%s has mode %v", path, info.Mode())
		}
		if info.Mode().IsRegular() {
			size += info.Size()
		}
		return nil
	})
	if size > small.Bytes || count > small.Entries {
		t.Errorf("wrote %d bytes in %d entries", size, count)
	}
	return dir, err
}

func TestRefusalsNameTheEntry(t *testing.T) {
	for _, c := range []struct {
		entry, why string
		items      []item
	}{
		{"../x", "outside", []item{{name: `..\x`}}},
		{"a/../../x", "outside", []item{{name: "a/../../x"}}},
		{"/x", "outside", []item{{name: "/x"}}},
		{"C:/x", "outside", []item{{name: `C:\x`}}},
		{"a\x1b", "control", []item{{name: "a\x1b"}}},
		{"l", "outside", []item{{"l", link, "/missing"}}},
		{"l", "outside", []item{{"l", link, "missing/../.."}}},
		{"l", "outside", []item{{"l", link, "a/up/.."}, {"a/up", link, ".."}}},
		{"a", "circle", []item{{"a", link, "b"}, {"b", link, "a"}}},
		{"l/x", "earlier", []item{{"l", link, ".."}, {name: "l/x"}}},
		{"./x", "earlier", []item{{name: "x"}, {name: "./x"}}},
		{"d", "device", []item{{"d", fs.ModeDevice | 0o644, ""}}},
		{"p", "pipe", []item{{"p", fs.ModeNamedPipe | 0o644, ""}}},
		{"s", "set-uid", []item{{"s", fs.ModeSetuid | 0o755, ""}}},
		{"b", "100 bytes", []item{{"a", 0, strings.Repeat("x", 100)}, {"b", 0, "x"}}},
		{"1/2/3/4/5/6/7/8/9", "8 files", []item{{name: "1/2/3/4/5/6/7/8/9"}}},
	} {
		var refusal *Error
		if _, err := unzip(t, zipped(t, c.items...)); !errors.As(err, &refusal) || refusal.Entry != c.entry || !strings.Contains(err.Error(), c.why) {
			t.Errorf("%v: got %v, want %q refused as %s", c.items, err, c.entry, c.why)
		}
	}
}

func TestDOSNamesAndInnerLinksSurviveZipAndCopy(t *testing.T) {
	dir, err := unzip(t, zipped(t, item{name: `Game\`}, item{"Game\\CAF\x90.ANS", 0, "art"}, item{"l", link, "Game/CAFÉ.ANS"}, item{"run", 0o555, "#!"}))
	if err != nil {
		t.Fatal(err)
	}
	copied := filepath.Join(t.TempDir(), "copy")
	if err := Copy(copied, dir, small); err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile(filepath.Join(copied, "l")); string(got) != "art" {
		t.Errorf("read %q, %v", got, err)
	}
	if info, err := os.Stat(filepath.Join(copied, "run")); err != nil || info.Mode()&0o700 != 0o700 {
		t.Errorf("run is %v, %v", info, err)
	}
	if err := Copy(copied, dir, small); !errors.Is(err, fs.ErrExist) {
		t.Errorf("copying over a folder gave %v", err)
	}
	if _, err := os.Stat(filepath.Join(copied, "run")); err != nil {
		t.Errorf("the refusal cost the folder: %v", err)
	}
}

func TestOldMethodsAndDamage(t *testing.T) {
	for field, want := range map[int]string{10: "Implode, as PKZIP 1 did; unpack it with unzip", 16: "checksum"} {
		data := zipped(t, item{"A.EXE", 0, "MZ"})
		data[bytes.Index(data, []byte("PK\x01\x02"))+field] = 6 // the method, or the checksum
		if _, err := unzip(t, data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzZip(f *testing.F) {
	f.Add(zipped(f, item{"a/b", 0o755, "text"}, item{"l", link, "a/b"}))
	f.Fuzz(func(t *testing.T, data []byte) { _, _ = unzip(t, data) })
}

func FuzzNamesAndLinks(f *testing.F) {
	f.Add("a/up", "..", "l", "a/up/a", "a/x")
	f.Fuzz(func(t *testing.T, first, to, second, secondTo, file string) {
		_, _ = unzip(t, zipped(t, item{first, link, to}, item{second, link, secondTo}, item{file, 0o644, "x"}))
	})
}
