package unpack

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"
)

// RestoreCP437 gives the files in dir, which came out of the zip at path, the
// names that DOS wrote there, byte for byte. Names that the zip has in UTF-8
// stay. It returns the names that it changed, as they were in dir.
func RestoreCP437(dir, path string) (renamed []string, err error) {
	r, err := OpenZip(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	original := map[string]string{}
	for _, file := range r.File {
		for part := range strings.SplitSeq(strings.ReplaceAll(file.Name, `\`, "/"), "/") {
			if !utf8.ValidString(part) {
				original[zipName(part)] = part
			}
		}
	}
	var paths []string
	err = filepath.WalkDir(dir, func(path string, e fs.DirEntry, err error) error {
		if err == nil && path != dir && original[e.Name()] != "" {
			paths, renamed = append(paths, path), append(renamed, e.Name())
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	for _, path := range slices.Backward(paths) { // a folder after what is in it
		parent, name := filepath.Split(path)
		if err := os.Rename(path, parent+original[name]); err != nil {
			return nil, err
		}
	}
	return renamed, nil
}
