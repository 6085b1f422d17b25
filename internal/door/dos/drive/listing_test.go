package drive

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"
)

func TestNames(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs a file system that keeps names as bytes")
	}
	names := map[string]string{
		"Lord.Exe": "LORD.EXE", "über.ans": "\x9aBER.ANS", "\x84rger": "\x8eRGER", "DOOR.SYS": "DOOR.SYS", "Data/Node.dat": `DATA\NODE.DAT`,
		"instructions.txt": "INSTRU~1.TXT", "read me.html": "README~1.HTM", "game.tar.gz": "GAME~1.GZ", ".hidden": "HIDDEN~1",
		"a+b": "A_B~1", "日本.txt": "__~1.TXT", "dot.": "DOT~1", "longna~1": "LONGNA~1", "longname-a": "LONGNA~2", "longname-b": "LONGNA~3",
	}
	hosts := []string{"door.sys"}
	for host := range names {
		hosts = append(hosts, host)
	}
	dir := folder(t, hosts...)
	s := mount(t, dir)
	for host, name := range names {
		p := rootOf('C').Join(name)
		same(t, read(t, s, p), host)
		short, _ := ShortName(filepath.Split(filepath.Join(dir, host)))
		same(t, short, p.Base())
	}
	same(t, found(t, s, `C:\DOOR.*`, 0), "DOOR.SYS")
	_, ok := ShortName(dir, "door.sys")
	same(t, ok, false)
}

func TestNewFilesAreUpperCaseUTF8(t *testing.T) {
	dir := folder(t, "old.dat")
	s := mount(t, dir)
	for _, name := range []string{"old.dat", "\xb0\xe1.dat"} {
		p, _ := s.Resolve(name)
		must(t, try(s, p, Write, CreateOrTruncate))
	}
	same(t, onHost(t, dir), "old.dat ░ß.DAT")
}

func TestAliasesStayWithTheirFiles(t *testing.T) {
	var hosts []string
	for i := range 12 {
		hosts = append(hosts, fmt.Sprintf("longname%02d", i))
	}
	s := mount(t, folder(t, hosts...))
	must(t, s.Remove(`C:\LONGNA~1`))
	fails(t, s.Remove(`C:\LONGNA~1`), FileNotFound)
	same(t, read(t, s, `C:\LONGNA~2`), "longname01")
	same(t, read(t, s, `C:\LONGNA~9`), "longname08")
	same(t, found(t, s, `C:\LONGN~*`, 0), "LONGN~10 LONGN~11 LONGN~12")
}

func TestListingIsKeptOnlyWhileItMustBeTrue(t *testing.T) {
	dir := folder(t, "a")
	s := mount(t, dir)
	d := s.disks['C']
	reused := func(age time.Duration) bool {
		d.now = func() time.Time { return changeTime(d.stat(".")).Add(age) }
		first, _ := d.list(".")
		second, _ := d.list(".")
		return first == second
	}
	same(t, reused(time.Millisecond), false)
	same(t, reused(time.Minute), true)
	for before := changeTime(d.stat(".")); changeTime(d.stat(".")).Equal(before); { // until the clock has ticked, as after a minute
		must(t, os.WriteFile(filepath.Join(dir, "new"), nil, 0o644))
		must(t, os.Rename(filepath.Join(dir, "new"), filepath.Join(dir, "mail")))
	}
	same(t, found(t, s, `C:\MAIL`, 0), "MAIL")
}

func TestFullFolderTakesNoMore(t *testing.T) {
	dir := folder(t, "A")
	for i := range maxEntries - 1 {
		must(t, os.Link(filepath.Join(dir, "A"), filepath.Join(dir, fmt.Sprint("long name ", i))))
	}
	s := mount(t, dir)
	entries, err := s.Find(`C:\*.*`, 0)
	must(t, err)
	same(t, len(entries), maxEntries)
	fails(t, try(s, `C:\B`, Write, CreateNew), AccessDenied)
}

func BenchmarkMissingFile(b *testing.B) {
	var hosts []string
	for i := range 200 {
		hosts = append(hosts, fmt.Sprintf("file%d.dat", i))
	}
	s := mount(b, folder(b, hosts...))
	for name, age := range map[string]time.Duration{"quiet": time.Hour, "changing": -time.Hour} {
		b.Run(name, func(b *testing.B) {
			clear(s.disks['C'].listings)
			s.disks['C'].now = func() time.Time { return time.Now().Add(age) }
			for b.Loop() {
				_ = try(s, `C:\MAIL1.DAT`, Read, OpenExisting)
			}
		})
	}
}
