package probe

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"lintel/internal/files/home"
)

const (
	mostCopied = 2 << 30
	// longestScript is the size of the largest text file in which paths are rewritten.
	longestScript = 64 << 10
)

// ErrTooLarge means that a door's folders hold more than is worth copying.
var ErrTooLarge = fmt.Errorf("the door's folders hold more than %d GB", mostCopied>>30)

// copier copies a live door's files as they are, with modes, owners and
// times. It follows no link, since a caller's game may be changing them.
type copier struct {
	budget  int64
	board   fs.FileInfo         // the home, which is left out of a folder that holds it
	rewrite func(string) string // of links and small text files; may be nil
}

func (c *copier) copy(path, to string) error {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(to), home.Passable); err != nil {
		return err
	}
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		above, err := os.OpenRoot(filepath.Dir(path))
		if err != nil {
			return err
		}
		defer above.Close()
		return c.entry(above, filepath.Base(path), to)
	}
	root, err := os.OpenRoot(path)
	if err != nil {
		return err
	}
	defer root.Close()
	return c.entry(root, ".", to)
}

func (c *copier) entry(root *os.Root, name, to string) error {
	info, err := root.Lstat(name)
	switch {
	case err != nil:
	case os.SameFile(info, c.board):
		return nil
	case info.IsDir():
		err = c.folder(root, name, to)
	case info.Mode().IsRegular():
		err = c.file(root, name, to, info.Size())
	case info.Mode()&fs.ModeSymlink != 0:
		var target string
		if target, err = root.Readlink(name); err == nil {
			if c.rewrite != nil {
				target = c.rewrite(target)
			}
			return os.Symlink(target, to)
		}
	default:
		return nil // a socket or a pipe belongs to a run that is under way
	}
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) {
		return nil // it has just gone, or the door cannot read it either
	} else if err != nil {
		return err
	}
	if owner, ok := info.Sys().(*syscall.Stat_t); ok && os.Geteuid() == 0 {
		err = os.Lchown(to, int(owner.Uid), int(owner.Gid))
	}
	return errors.Join(err, os.Chmod(to, info.Mode().Perm()), os.Chtimes(to, info.ModTime(), info.ModTime()))
}

func (c *copier) folder(root *os.Root, name, to string) error {
	sub, err := root.OpenRoot(name)
	if err != nil {
		return err
	}
	defer sub.Close()
	entries, err := fs.ReadDir(sub.FS(), ".")
	if err != nil {
		return err
	}
	if err := os.Mkdir(to, 0o700); err != nil {
		return err
	}
	for _, e := range entries {
		const block = 4 << 10
		if c.budget -= block; c.budget < 0 {
			return ErrTooLarge
		}
		if err := c.entry(sub, e.Name(), filepath.Join(to, e.Name())); err != nil {
			return err
		}
	}
	return nil
}

func (c *copier) file(root *os.Root, name, to string, size int64) error {
	if c.budget -= size; c.budget < 0 {
		return ErrTooLarge
	}
	in, err := root.OpenFile(name, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return err
	}
	defer in.Close()
	content := io.LimitReader(in, size)
	if c.rewrite != nil && size <= longestScript {
		data, err := io.ReadAll(content)
		if err != nil {
			return err
		}
		if bytes.IndexByte(data, 0) < 0 {
			data = []byte(c.rewrite(string(data)))
		}
		content = bytes.NewReader(data)
	}
	out, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	_, err = io.Copy(out, content)
	return errors.Join(err, out.Close())
}
