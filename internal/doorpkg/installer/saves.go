package installer

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
)

// furnish readies a package's lasting folders for its release in the next state.
func (c *change) furnish(p Installed) error {
	name, pkg := p.Name(), p.Current.Package
	kept := c.next.Saves[name]
	kept.ID, kept.Title, kept.Signer = pkg.ID, pkg.Name, p.Trusted
	doors := c.makeDoors(c.next, c.Own).of(name)
	for _, m := range doors {
		kept.Doors = union(kept.Doors, []string{m.ID})
	}
	if slices.ContainsFunc(doors, func(m *manifest.Manifest) bool { return playsInCopy(p.Current, m) }) {
		err := c.awaitEmpty(name, kept.Doors)
		if err != nil {
			return err
		}
		anyCase := slices.ContainsFunc(doors, func(m *manifest.Manifest) bool { return m.Runtime == manifest.RuntimeDOS })
		if kept.Play, err = newPlayCopy(c.Storage(name), kept.Play, c.Dir(p.Current), anyCase); err != nil {
			return fmt.Errorf("cannot make the copy that %s plays in: %w", name, err)
		}
	}
	for _, pack := range pkg.Packs {
		if slices.Contains(kept.Packs, pack.Name) {
			continue
		}
		if err := seed(c.Home.DataDir(home.PackageStorageID(name)), filepath.Join(c.Dir(p.Current), pack.Path)); err != nil {
			return fmt.Errorf("cannot copy the pack %s of %s: %w", pack.Name, name, err)
		}
		kept.Packs = union(kept.Packs, []string{pack.Name})
	}
	c.next.Saves[name] = kept
	return nil
}

// seed copies a file, or what is in a folder, to the data folder, wherever nothing is in the way.
func seed(dataDir, pack string) error {
	if err := errors.Join(os.MkdirAll(filepath.Dir(dataDir), home.Passable), os.MkdirAll(dataDir, 0o700)); err != nil {
		return err
	}
	root, err := os.OpenRoot(dataDir)
	if err != nil {
		return err
	}
	defer root.Close()
	if info, err := os.Stat(pack); err != nil {
		return err
	} else if !info.IsDir() {
		return seedFile(root, filepath.Base(pack), pack)
	}
	return walk(pack, func(name string, info fs.FileInfo) error {
		if !info.IsDir() {
			return seedFile(root, name, filepath.Join(pack, name))
		}
		if err := root.Mkdir(name, 0o755); !errors.Is(err, fs.ErrExist) {
			return err
		}
		if there, err := root.Lstat(name); err != nil || !there.IsDir() {
			return fs.SkipDir
		}
		return nil
	})
}

// seedFile links a whole file into place, which unlike renaming replaces nothing.
func seedFile(root *os.Root, name, from string) error {
	const temp = ".lintel-pack"
	if info, err := os.Stat(from); err != nil || !info.Mode().IsRegular() {
		return nil // a link to a folder, or to nothing
	}
	if err := errors.Join(root.RemoveAll(temp), copyFile(root, temp, from)); err != nil {
		return err
	}
	err := root.Link(temp, name)
	if errors.Is(err, fs.ErrExist) {
		err = nil
	}
	return errors.Join(err, root.Remove(temp))
}

// copyFile makes a new file that its owner can write, with the time of the original.
func copyFile(root *os.Root, name, from string) error {
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer in.Close()
	info, err := in.Stat()
	if err != nil {
		return err
	}
	out, err := root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, info.Mode().Perm()|0o600)
	if err != nil {
		return err
	}
	_, err = io.Copy(out, in)
	return errors.Join(err, out.Sync(), out.Close(), root.Chtimes(name, info.ModTime(), info.ModTime()))
}
