package unpack

import (
	"io/fs"
	"os"
	"path/filepath"
)

// Copy copies the contents of a folder, or one file, into dir, which must not
// exist, under the rules for an archive.
func Copy(dir, source string, limits Limits) error {
	return CopyExcept(dir, source, limits, func(string) bool { return false })
}

// CopyExcept is Copy without the files and folders whose own names skip picks.
func CopyExcept(dir, source string, limits Limits, skip func(name string) bool) error {
	return Into(dir, limits, func(f *Folder) error {
		return filepath.Walk(source, func(path string, info fs.FileInfo, err error) error {
			if err != nil {
				return err
			}
			if path != source && skip(info.Name()) {
				if info.IsDir() {
					return filepath.SkipDir
				}
				return nil
			}
			e := Entry{Name: info.Name(), Mode: info.Mode(), Modified: info.ModTime()}
			if path != source || info.IsDir() {
				if e.Name, err = filepath.Rel(source, path); err != nil {
					return err
				}
			}
			return f.addFromDisk(e, path)
		})
	})
}

func (f *Folder) addFromDisk(e Entry, path string) (err error) {
	if e.Mode.Type() == fs.ModeSymlink {
		if e.Link, err = os.Readlink(path); err != nil {
			return err
		}
	}
	if !e.Mode.IsRegular() {
		return f.Add(e, nil)
	}
	content, err := os.Open(path)
	if err != nil {
		return err
	}
	defer content.Close()
	return f.Add(e, content)
}
