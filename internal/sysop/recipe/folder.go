package recipe

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
)

// BackupDir is the folder, within a game's, that has each file as it was before a recipe changed it.
const BackupDir = "LINTEL.OLD"

// folder is a game's. Its names count in any letter case, as under DOS.
type folder struct{ *os.Root }

// spelled gives name in the letter case that it has on the disk, as far as it exists.
func (f folder) spelled(name string) string {
	found := "."
	for part := range strings.SplitSeq(name, "/") {
		entries, _ := fs.ReadDir(f.FS(), found) // whoever uses the name meets the error
		if i := slices.IndexFunc(entries, func(e fs.DirEntry) bool { return strings.EqualFold(e.Name(), part) }); i >= 0 {
			part = entries[i].Name()
		}
		found = path.Join(found, part)
	}
	return found
}

func (f folder) has(name string) bool {
	_, err := f.Lstat(f.spelled(name))
	return err == nil
}

// holdsData reports whether name is a file or folder with something in it. One that cannot be read may be.
func (f folder) holdsData(name string) bool {
	name = f.spelled(name)
	info, err := f.Stat(name)
	switch {
	case err != nil:
		return !errors.Is(err, fs.ErrNotExist)
	case info.IsDir():
		entries, err := fs.ReadDir(f.FS(), name)
		return err != nil || len(entries) > 0
	}
	return info.Size() > 0
}

// read gives nothing for a file that is not there.
func (f folder) read(name string) ([]byte, error) {
	data, err := f.ReadFile(f.spelled(name))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return data, err
}

// backUp copies a file, if it is there, into BackupDir. It replaces no earlier copy.
func (f folder) backUp(name string) error {
	data, err := f.read(name)
	if err != nil || len(data) == 0 {
		return err
	}
	base := f.spelled(path.Join(BackupDir, f.spelled(name)))
	if err := f.MkdirAll(path.Dir(base), 0o755); err != nil {
		return err
	}
	for n, to := 2, base; ; n, to = n+1, fmt.Sprintf("%s.%d", base, n) {
		earlier, err := f.read(to)
		if err != nil || bytes.Equal(earlier, data) {
			return err
		}
		if len(earlier) == 0 {
			return f.WriteFile(to, data, 0o644)
		}
	}
}

// edit gives a file the contents that change makes of its present ones.
func (f folder) edit(name string, change func(old []byte) []byte) error {
	old, err := f.read(name)
	if err != nil {
		return err
	}
	data := change(old)
	if bytes.Equal(data, old) {
		return nil
	}
	if err := f.backUp(name); err != nil {
		return err
	}
	return f.WriteFile(f.spelled(name), data, 0o644)
}
