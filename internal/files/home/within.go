package home

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"strings"
	"syscall"
)

// ReadWithin reads at most n bytes of a file that a door may have put in dir, or
// with a negative n its last -n. The name may be in any letter case, as DOS
// games' are. No link leads out of dir, and a pipe or a device is refused unread.
func ReadWithin(dir, name string, n int64) ([]byte, error) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	f, err := root.OpenFile(spelled(root, name), os.O_RDONLY|syscall.O_NONBLOCK|syscall.O_NOCTTY, 0)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file", name)
	}
	from := int64(0)
	if n < 0 {
		from, n = max(0, info.Size()+n), -n
	}
	return io.ReadAll(io.NewSectionReader(f, from, n))
}

// spelled gives a path in the letter case in which it exists, as far as it does.
func spelled(root *os.Root, name string) string {
	if _, err := root.Lstat(name); err == nil || name == "." || !fs.ValidPath(name) {
		return name
	}
	const mostEntries = 10_000
	dir := spelled(root, path.Dir(name))
	if f, err := root.OpenFile(dir, os.O_RDONLY|syscall.O_DIRECTORY, 0); err == nil {
		defer f.Close()
		names, _ := f.Readdirnames(mostEntries) // opening the file says what is wrong
		for _, found := range names {
			if strings.EqualFold(found, path.Base(name)) {
				return path.Join(dir, found)
			}
		}
	}
	return name
}
