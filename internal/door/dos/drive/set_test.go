package drive

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// folder makes a host's folder in which each file holds its own name. A name that ends in a slash is a folder.
func folder(t testing.TB, names ...string) string {
	dir := t.TempDir()
	for _, name := range names {
		parent, base := filepath.Split(name)
		must(t, os.MkdirAll(filepath.Join(dir, parent), 0o755))
		if base != "" {
			must(t, os.WriteFile(filepath.Join(dir, name), []byte(name), 0o644))
		}
	}
	return dir
}

// mount makes drives from C: on.
func mount(t testing.TB, dirs ...string) *Set {
	letters := map[byte]string{}
	for i, dir := range dirs {
		letters['C'+byte(i)] = dir
	}
	s, err := Mount(letters)
	must(t, err)
	t.Cleanup(s.Close)
	return s
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func fails(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("got %v, want %v", err, want)
	}
}

func same[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got %#v, want %#v", got, want)
	}
}

func open(t *testing.T, s *Set, p Path, mode byte) *File {
	t.Helper()
	f, _, err := s.Open(p, mode, OpenExisting, 0)
	must(t, err)
	return f
}

func try(s *Set, p Path, mode byte, action Action) error {
	f, _, err := s.Open(p, mode, action, 0)
	if err == nil {
		f.Close()
	}
	return err
}

func read(t *testing.T, s *Set, p Path) string {
	t.Helper()
	f := open(t, s, p, Read)
	defer f.Close()
	data := make([]byte, 100)
	n, err := f.ReadAt(data, 0)
	must(t, err)
	return string(data[:n])
}

func found(t *testing.T, s *Set, pattern Path, attributes byte) string {
	t.Helper()
	entries, err := s.Find(pattern, attributes)
	must(t, err)
	var names []string
	for _, e := range entries {
		names = append(names, e.Name)
	}
	return strings.Join(names, " ")
}

func onHost(t *testing.T, dir string) string {
	entries, err := os.ReadDir(dir)
	must(t, err)
	var names []string
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return strings.Join(names, " ")
}

func TestMount(t *testing.T) {
	s := mount(t, folder(t), folder(t))
	same(t, s.Current(), 'C')
	same(t, s.Select('E'), false)
	same(t, s.Select('D'), true)
	same(t, s.Current(), 'D')
	if free, total := s.Space('C'); free == 0 || free > total {
		t.Errorf("%d of %d bytes are free", free, total)
	}
	_, err := Mount(map[byte]string{'C': filepath.Join(t.TempDir(), "missing")})
	fails(t, err, os.ErrNotExist)
}

func TestFind(t *testing.T) {
	s := mount(t, folder(t, "a", "ab.c", "B.DAT", "sub/x.dat"))
	for pattern, want := range map[Path]string{
		`C:\*.*`: "A AB.C B.DAT", `C:\*`: "A", `C:\A?.?`: "A AB.C", `C:\?.D*`: "B.DAT", `C:\AB.C`: "AB.C", `C:\SUB`: "", `C:\Z*.*`: "",
	} {
		same(t, found(t, s, pattern, 0), want)
	}
	same(t, found(t, s, `C:\*`, Directory), "A SUB")
	same(t, found(t, s, `C:\SUB\*.*`, Directory), ". .. X.DAT")
	same(t, found(t, s, `C:\SUB\*.DAT`, Directory), "X.DAT")
	same(t, found(t, s, `C:\*.*`, Volume), "")
	_, err := s.Find(`C:\A\*.*`, 0)
	fails(t, err, PathNotFound)
}

func TestOpenActions(t *testing.T) {
	for _, c := range []struct {
		action           Action
		missing, present error
		left             string
	}{
		{OpenExisting, FileNotFound, nil, "old"},
		{CreateOrTruncate, nil, nil, ""},
		{CreateNew, nil, FileExists, "old"},
		{OpenOrCreate, nil, nil, "old"},
		{TruncateExisting, FileNotFound, nil, ""},
	} {
		s := mount(t, folder(t, "old"))
		_, created, err := s.Open(`C:\NEW`, ReadWrite, c.action, 0)
		fails(t, err, c.missing)
		same(t, created, c.missing == nil)
		_, created, err = s.Open(`C:\OLD`, ReadWrite, c.action, 0)
		fails(t, err, c.present)
		same(t, created, false)
		same(t, read(t, s, `C:\OLD`), c.left)
		fails(t, try(s, `C:\NONE\NEW`, ReadWrite, c.action), PathNotFound)
	}
}

func TestAccess(t *testing.T) {
	s := mount(t, folder(t, "a", "sub/"))
	_, err := open(t, s, `C:\A`, Read).WriteAt([]byte("x"), 0)
	fails(t, err, AccessDenied)
	_, err = open(t, s, `C:\A`, Write).ReadAt(make([]byte, 1), 0)
	fails(t, err, AccessDenied)
	fails(t, try(s, `C:\A`, 3, OpenExisting), InvalidAccess)
	fails(t, try(s, `C:\A`, 0x50, OpenExisting), InvalidAccess)
	fails(t, try(s, `C:\SUB`, Read, OpenExisting), AccessDenied)
	fails(t, try(s, `C:\A?`, Write, CreateNew), PathNotFound)
}

func TestAccessCode4WritesWhereItCan(t *testing.T) {
	s := mount(t, folder(t, "free", "fixed", "guarded"))
	must(t, s.SetAttributes(`C:\FIXED`, ReadOnly))
	open(t, s, `C:\GUARDED`, Read|DenyWrite)
	for p, want := range map[Path]error{`C:\FREE`: nil, `C:\FIXED`: AccessDenied, `C:\GUARDED`: AccessDenied} {
		_, err := open(t, s, p, 0x44).WriteAt([]byte("x"), 0)
		fails(t, err, want)
	}
}

func TestReadOnly(t *testing.T) {
	s := mount(t, folder(t))
	f, _, err := s.Open(`C:\A`, Write, CreateNew, ReadOnly)
	must(t, err)
	_, err = f.WriteAt([]byte("kept"), 0)
	must(t, err)
	f.Close()
	e, _ := s.Stat(`C:\A`)
	same(t, e.Attributes, ReadOnly|Archive)
	fails(t, try(s, `C:\A`, Write, OpenExisting), AccessDenied)
	fails(t, try(s, `C:\A`, Read, CreateOrTruncate), AccessDenied)
	fails(t, s.Remove(`C:\A`), AccessDenied)
	same(t, read(t, s, `C:\A`), "kept")
	must(t, s.SetAttributes(`C:\A`, Archive))
	must(t, s.Remove(`C:\A`))
}

func TestTimeOutlastsWrites(t *testing.T) {
	s := mount(t, folder(t, "a"))
	then := time.Date(1994, 3, 4, 5, 6, 8, 0, time.UTC)
	f := open(t, s, `C:\A`, Write)
	f.SetModified(then)
	_, err := f.WriteAt([]byte("abc"), 2)
	must(t, err)
	f.Close()
	e, _ := s.Stat(`C:\A`)
	same(t, e.Modified.UTC(), then)
	same(t, read(t, s, `C:\A`), "a\x00abc")
}

func TestFolders(t *testing.T) {
	s := mount(t, folder(t, "full/a"))
	fails(t, s.MakeDir(`C:\FULL`), AccessDenied)
	fails(t, s.MakeDir(`C:\A\B`), PathNotFound)
	must(t, s.MakeDir(`C:\FULL\B`))
	must(t, s.ChangeDir(`C:\FULL\B`))
	fails(t, s.ChangeDir(`C:\FULL\A`), PathNotFound)
	fails(t, s.RemoveDir(`C:\FULL\B`), CurrentDirectory)
	fails(t, s.Rename(`C:\FULL`, `C:\OTHER`), AccessDenied)
	must(t, s.ChangeDir(`C:\`))
	fails(t, s.RemoveDir(`C:\FULL`), AccessDenied)
	fails(t, s.Remove(`C:\FULL\B`), AccessDenied)
	fails(t, s.Rename(`C:\FULL\B`, `C:\B`), AccessDenied)
	must(t, s.RemoveDir(`C:\FULL\B`))
	must(t, s.Rename(`C:\FULL`, `C:\OTHER`))
	same(t, found(t, s, `C:\OTHER\*.*`, Directory), ". .. A")
}

func TestRenameNeverReplaces(t *testing.T) {
	s := mount(t, folder(t, "a", "b", "sub/"), folder(t))
	fails(t, s.Rename(`C:\A`, `C:\B`), AccessDenied)
	fails(t, s.Rename(`C:\A`, `D:\A`), NotSameDevice)
	fails(t, s.Rename(`C:\Z`, `C:\Y`), FileNotFound)
	must(t, s.Rename(`C:\A`, `C:\SUB\B`))
	same(t, read(t, s, `C:\SUB\B`)+read(t, s, `C:\B`), "ab")
}

func TestOnlyFilesAndFoldersWithinTheDrive(t *testing.T) {
	outside, dir := folder(t, "secret"), folder(t, "sub/a")
	for name, target := range map[string]string{
		"OUT": outside, "FILE": filepath.Join(outside, "secret"), "UP": "..", "LOOP": "LOOP", "IN": "sub",
		"DANGLING": filepath.Join("..", filepath.Base(outside), "new"),
	} {
		must(t, os.Symlink(target, filepath.Join(dir, name)))
	}
	must(t, syscall.Mkfifo(filepath.Join(dir, "PIPE"), 0o644))
	s := mount(t, dir)
	same(t, found(t, s, `C:\*.*`, Directory), "IN SUB")
	same(t, read(t, s, `C:\IN\A`), "sub/a")
	same(t, s.SameFile(`C:\IN\A`, `C:\SUB\A`), true)
	fails(t, s.RemoveDir(`C:\IN`), PathNotFound)
	for _, p := range []Path{`C:\FILE`, `C:\DANGLING`, `C:\PIPE`, `C:\LOOP`} {
		fails(t, try(s, p, Read, OpenExisting), FileNotFound)
		fails(t, try(s, p, Write, CreateOrTruncate), AccessDenied)
		fails(t, s.Rename(`C:\SUB\A`, p), AccessDenied)
	}
	fails(t, try(s, `C:\OUT\SECRET`, Read, OpenExisting), PathNotFound)
	fails(t, s.ChangeDir(`C:\UP`), PathNotFound)
	same(t, onHost(t, outside), "secret")
}

func TestBounds(t *testing.T) {
	s := mount(t, folder(t, "a"))
	f := open(t, s, `C:\A`, ReadWrite)
	_, err := f.WriteAt([]byte("x"), maxSize)
	fails(t, err, DiskFull)
	fails(t, f.Truncate(maxSize+1), DiskFull)
	for i := range uint32(maxLocks) {
		must(t, f.Lock(i, 1))
	}
	other := open(t, s, `C:\A`, Read)
	fails(t, other.Lock(maxLocks, 1), SharingBufferFull)
	for range maxFiles - 2 {
		open(t, s, `C:\A`, Read)
	}
	fails(t, try(s, `C:\A`, Read, OpenExisting), TooManyFiles)
	f.Close()
	must(t, try(s, `C:\A`, Read, OpenExisting))
	must(t, other.Lock(maxLocks, 1))
}
