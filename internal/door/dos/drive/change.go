package drive

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// MakeDir makes a folder.
func (s *Set) MakeDir(p Path) error {
	defer s.takeTurn(p.Drive())()
	at, err := s.locate(p)
	switch {
	case err != nil:
		return err
	case p.HasWildcard() || len(p) > maxDir:
		return PathNotFound
	case !at.creatable:
		return AccessDenied
	}
	return fromHost(at.disk.root.Mkdir(at.host(), 0o777))
}

// RemoveDir removes an empty folder.
func (s *Set) RemoveDir(p Path) error {
	defer s.takeTurn(p.Drive())()
	at, err := s.locate(p)
	switch {
	case err != nil || !at.isDir():
		return PathNotFound
	case p == at.disk.current:
		return CurrentDirectory
	case p.IsRoot():
		return AccessDenied
	}
	folder, err := at.disk.openFolder(at.dir)
	if err != nil {
		return fromHost(err)
	}
	defer folder.Close()
	// Root.Remove would also take a link to a folder that is not empty.
	return fromHost(unix.Unlinkat(int(folder.Fd()), at.name, unix.AT_REMOVEDIR))
}

// Remove deletes a file that is neither read-only nor open elsewhere.
func (s *Set) Remove(p Path) error {
	defer s.takeTurn(p.Drive())()
	at, err := s.existing(p)
	if err != nil {
		return err
	}
	if at.isDir() || isReadOnly(at.info) {
		return AccessDenied
	}
	if err := s.checkClosed(at); err != nil {
		return err
	}
	return fromHost(at.disk.root.Remove(at.host()))
}

// Rename moves a file that is not open elsewhere within its drive, or renames a folder where it is. It never replaces.
func (s *Set) Rename(from, to Path) error {
	defer s.takeTurn(from.Drive())()
	source, err := s.existing(from)
	if err != nil {
		return err
	}
	target, err := s.locate(to)
	switch {
	case err != nil:
		return err
	case source.disk != target.disk:
		return NotSameDevice
	case !target.creatable:
		return AccessDenied
	case !source.isDir():
		if err := s.checkClosed(source); err != nil {
			return err
		}
	case from.Dir() != to.Dir() || source.disk.current.within(from):
		return AccessDenied
	}
	return fromHost(move(source, target))
}

func move(source, target place) error {
	from, err := source.disk.openFolder(source.dir)
	if err != nil {
		return err
	}
	defer from.Close()
	to, err := target.disk.openFolder(target.dir)
	if err != nil {
		return err
	}
	defer to.Close()
	err = renameExclusive(int(from.Fd()), source.name, int(to.Fd()), target.name)
	if !errors.Is(err, unix.EINVAL) && !errors.Is(err, unix.ENOTSUP) && !errors.Is(err, unix.ENOSYS) {
		return err
	}
	// On a file system without that call, only our turn keeps other nodes from taking the name.
	if _, err := target.disk.root.Lstat(target.host()); err == nil {
		return os.ErrExist
	}
	return unix.Renameat(int(from.Fd()), source.name, int(to.Fd()), target.name)
}
