// Package unpack fills a new folder from an archive or a tree that is not
// trusted. It writes nothing outside the folder, and on failure removes it.
package unpack

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"time"
	"unicode"
)

// Limits bound what is written, whatever the archive claims of itself.
type Limits struct {
	Bytes   int64
	Entries int // files, links and folders, those that a path only implies included
}

// ErrLimit is wrapped by a refusal that higher Limits would cure.
var ErrLimit = errors.New("over the limit")

func (l Limits) tooLarge() error {
	return fmt.Errorf("it goes %w of %d bytes unpacked", ErrLimit, l.Bytes)
}

func (l Limits) tooMany() error {
	return fmt.Errorf("it is %w of %d files and folders", ErrLimit, l.Entries)
}

// Entry is one file, folder or symbolic link.
type Entry struct {
	Name     string // with slashes
	Mode     fs.FileMode
	Modified time.Time // of a file; may be zero
	Link     string    // a link's target
}

// Error names the entry that was refused.
type Error struct {
	Entry string
	Err   error
}

func (e *Error) Error() string { return fmt.Sprintf("entry %q: %v", e.Entry, e.Err) }
func (e *Error) Unwrap() error { return e.Err }

// Folder is a folder being filled.
type Folder struct {
	root   *os.Root
	limits Limits
	bytes  int64
	isDir  map[string]bool // every name taken so far
	links  []Entry         // made last, so that nothing is written through one
}

// Into makes dir, which must not exist, and lets fill add to it.
func Into(dir string, limits Limits, fill func(*Folder) error) (err error) {
	if err := os.Mkdir(dir, 0o755); err != nil {
		return err
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, os.RemoveAll(dir))
		}
	}()
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	f := &Folder{root: root, limits: limits, isDir: map[string]bool{}}
	if err := fill(f); err != nil {
		return err
	}
	return f.makeLinks()
}

// Add writes one entry. content is read only for a file. The owner may always
// read and write what is made, and nobody else may write it.
func (f *Folder) Add(e Entry, content io.Reader) error {
	if err := f.add(e, content); err != nil {
		return &Error{e.Name, err}
	}
	return nil
}

func (f *Folder) add(e Entry, content io.Reader) error {
	name, kind := path.Clean(e.Name), e.Mode.Type()
	hasDrive := len(name) > 2 && name[1:3] == ":/"
	switch {
	case !filepath.IsLocal(name) || hasDrive:
		return errors.New("it would land outside the folder")
	case strings.ContainsFunc(name, unicode.IsControl):
		return errors.New("its name holds a control character")
	case kind != 0 && kind != fs.ModeDir && kind != fs.ModeSymlink:
		return errors.New("it is a device, pipe or socket")
	// On a folder, set-gid only picks the group of new files.
	case kind != fs.ModeDir && e.Mode&(fs.ModeSetuid|fs.ModeSetgid) != 0:
		return errors.New("it is set-uid or set-gid")
	case kind == fs.ModeDir:
		if err := f.folder(name); err != nil || name == "." {
			return err
		}
		return f.root.Chmod(name, e.Mode.Perm()&0o755|0o700)
	case name == ".":
		return errors.New("it has no name")
	}
	if err := f.folder(path.Dir(name)); err != nil {
		return err
	}
	if err := f.claim(name, false); err != nil {
		return err
	}
	if e.Name = name; kind == fs.ModeSymlink {
		f.links = append(f.links, e)
		return nil
	}
	return f.file(e, content)
}

func (f *Folder) claim(name string, isDir bool) error {
	if _, taken := f.isDir[name]; taken {
		return fmt.Errorf("an earlier entry has the name %q", name)
	}
	if len(f.isDir) >= f.limits.Entries {
		return f.limits.tooMany()
	}
	f.isDir[name] = isDir
	return nil
}

func (f *Folder) folder(name string) error {
	const maxDepth = 64
	if name == "." || f.isDir[name] {
		return nil
	}
	if strings.Count(name, "/") >= maxDepth {
		return fmt.Errorf("it lies more than %d folders deep", maxDepth)
	}
	if err := f.folder(path.Dir(name)); err != nil {
		return err
	}
	if err := f.claim(name, true); err != nil {
		return err
	}
	return f.root.Mkdir(name, 0o755)
}

func (f *Folder) file(e Entry, content io.Reader) error {
	out, err := f.root.OpenFile(e.Name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, e.Mode.Perm()&0o755|0o600)
	if err != nil {
		return err
	}
	n, err := io.Copy(out, io.LimitReader(content, f.limits.Bytes-f.bytes))
	f.bytes += n
	if err = errors.Join(err, out.Close()); err != nil {
		return err
	}
	switch _, err := io.ReadFull(content, make([]byte, 1)); {
	case err == nil:
		return f.limits.tooLarge()
	case !errors.Is(err, io.EOF):
		return err
	}
	return f.root.Chtimes(e.Name, time.Time{}, e.Modified)
}

func (f *Folder) makeLinks() error {
	for _, e := range f.links {
		if err := f.root.Symlink(e.Link, e.Name); err != nil {
			return &Error{e.Name, err}
		}
	}
	for _, e := range f.links {
		if err := f.follow(e.Name); err != nil {
			return &Error{e.Name, err}
		}
	}
	return nil
}

// follow walks a link as the kernel would, taking what is missing for a folder
// that somebody may yet make.
func (f *Folder) follow(name string) error {
	const maxLinks = 40
	outside := errors.New("it is a link that leads outside the folder")
	at, followed := ".", 0
	for rest := strings.Split(name, "/"); len(rest) > 0; {
		next := path.Join(at, rest[0])
		if rest = rest[1:]; !filepath.IsLocal(next) {
			return outside
		}
		target, err := f.root.Readlink(next)
		switch {
		case err != nil:
			at = next
		case path.IsAbs(target):
			return outside
		case followed == maxLinks:
			return errors.New("it is a link that leads in a circle")
		default:
			followed++
			rest = append(strings.Split(target, "/"), rest...)
		}
	}
	return nil
}
