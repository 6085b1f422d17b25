package drive

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestResolve(t *testing.T) {
	s := mount(t, folder(t, "game/"), folder(t))
	must(t, s.ChangeDir(`C:\GAME`))
	for name, want := range map[string]Path{
		"lord.exe": `C:\GAME\LORD.EXE`, `\a`: `C:\A`, "d:a": `D:\A`, "c:": `C:\GAME`, "..": `C:\`, `./a/../b\\c\`: `C:\GAME\B\C`,
		"muchtoolong.text": `C:\GAME\MUCHTOOL.TEX`, "a.": `C:\GAME\A`, "NODE1   .DAT ": `C:\GAME\NODE1.DAT`,
		"a*z.*": `C:\GAME\A???????.???`, "\x81\x82\xe1\xe5": "C:\\GAME\\\x9a\x90\xe1\xe5",
	} {
		got, err := s.Resolve(name)
		fails(t, err, nil)
		same(t, got, want)
	}
	for name, want := range map[string]Error{
		"": FileNotFound, "a.b.c": FileNotFound, "a|b": FileNotFound, ".a": FileNotFound, "a\x00": FileNotFound,
		`..\..`: PathNotFound, `*\a`: PathNotFound, "q:a": PathNotFound,
		`12345678\12345678\12345678\12345678\12345678\12345678\12345678\12345678\1`: PathNotFound,
	} {
		_, err := s.Resolve(name)
		fails(t, err, want)
	}
}

// FuzzPaths also gives the methods names that Resolve never saw, as a Join may.
func FuzzPaths(f *testing.F) {
	for _, seed := range []string{`a.txt`, `c:\sub\..\*.*`, `C:\../SECRET`, `C:\..\SECRET`, `C:\UP\SECRET`, "\x81/\xff.?", `C:\`, `C:`, `SUB`} {
		f.Add(seed, "b")
		f.Add("a.txt", seed)
	}
	f.Fuzz(func(t *testing.T, a, b string) {
		outside := folder(t, "SECRET", "c/a.txt", "c/sub/a long name")
		must(t, os.Symlink("..", filepath.Join(outside, "c/UP")))
		s := mount(t, filepath.Join(outside, "c"))
		paths := []Path{Path(a), Path(b), rootOf('C').Join(a)}
		for _, name := range []string{a, b} {
			if p, err := s.Resolve(name); err == nil {
				again, _ := s.Resolve(string(p))
				same(t, again, p)
				same(t, p.Dir().Join(p.Base()), p)
				paths = append(paths, p)
			}
		}
		for i, p := range paths {
			_, findErr := s.Find(p, Directory)
			createErr := try(s, p, Write, CreateOrTruncate)
			if _, err := s.Stat(p); createErr == nil && err != nil {
				t.Errorf("%q was created, but: %v", p, err)
			}
			for _, err := range []error{
				findErr, createErr, s.SetAttributes(p, 0), s.Rename(p, paths[(i+1)%len(paths)]), s.Remove(p), s.MakeDir(p), s.RemoveDir(p), s.ChangeDir(p),
			} {
				if err != nil && !errors.As(err, new(Error)) {
					t.Errorf("%q: %v is not an error of DOS", p, err)
				}
			}
		}
		same(t, onHost(t, outside), "SECRET c")
		secret, _ := os.ReadFile(filepath.Join(outside, "SECRET"))
		same(t, string(secret), "SECRET")
	})
}
