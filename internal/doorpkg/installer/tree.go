package installer

import (
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"lintel/internal/files/home"
)

// walk visits what is below dir by its relative name, each folder before its contents. It follows no link below dir.
func walk(dir string, visit func(name string, info fs.FileInfo) error) error {
	return filepath.Walk(dir+"/", func(path string, info fs.FileInfo, err error) error {
		if err != nil {
			return err
		}
		name, err := filepath.Rel(dir, path)
		if err != nil || name == "." {
			return err
		}
		return visit(name, info)
	})
}

// digests describes each entry below dir, so that a change to it shows.
func digests(dir string) (map[string]string, error) {
	sums := map[string]string{}
	return sums, walk(dir, func(name string, info fs.FileInfo) (err error) {
		sums[name], err = digest(filepath.Join(dir, name), info)
		return err
	})
}

func digest(path string, info fs.FileInfo) (string, error) {
	if info.Mode().Type() == fs.ModeSymlink {
		target, err := os.Readlink(path)
		return "link " + target, err
	} else if !info.Mode().IsRegular() {
		return info.Mode().Type().String(), nil
	}
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	sum := sha256.New()
	_, err = io.Copy(sum, f)
	return fmt.Sprintf("%x %o", sum.Sum(nil), info.Mode()&0o100), err
}

// syncTree makes a new folder outlast a power cut, as the state that names it will.
func syncTree(dir string) error {
	err := walk(dir, func(name string, info fs.FileInfo) error {
		if !info.IsDir() && !info.Mode().IsRegular() {
			return nil
		}
		return home.SyncDir(filepath.Join(dir, name))
	})
	if err != nil {
		return err
	}
	if err := home.SyncDir(dir); err != nil {
		return err
	}
	return home.SyncDir(filepath.Dir(dir))
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
