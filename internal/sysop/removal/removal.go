// Package removal takes a door off a board, and works out which files are that door's alone.
package removal

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/nodes"
	"lintel/internal/files/home"
)

// A removed door's manifest stays in the doors folder, so that a link or {manifest_dir} in it keeps its meaning.
var removedName = regexp.MustCompile(`(?i)\.json\.removed(-\d+)?$`)

// Removed reads the manifests of the doors that were removed and not purged.
func Removed(h home.Home, o manifest.Options) (doors []*manifest.Manifest, err error) {
	entries, err := os.ReadDir(h.Doors)
	for _, e := range entries {
		if !e.IsDir() && removedName.MatchString(e.Name()) {
			doors = append(doors, manifest.Partial(filepath.Join(h.Doors, e.Name()), o))
		}
	}
	return doors, err
}

// IsRemoved reports whether m is one of those that Removed gives.
func IsRemoved(m *manifest.Manifest) bool { return removedName.MatchString(m.File) }

// Shut keeps callers and maintenance out of a door until open is called. It fails if either is inside.
func Shut(h home.Home, m *manifest.Manifest) (open func(), err error) {
	table, path := nodes.NewTable(), h.NodeLocks(m.ID)
	if open, err = table.Shut(path); errors.Is(err, nodes.ErrShut) {
		return nil, errors.New("the door's maintenance is running; try again when it has ended")
	} else if err != nil {
		return nil, err
	}
	occupied, err := table.Occupied(path)
	if err == nil && !occupied {
		return open, nil
	}
	open()
	if err != nil {
		return nil, err
	}
	return nil, errors.New("someone is playing the door; keep new callers out with `lintel door disable`, and try again once `lintel who` shows it empty")
}

// SetAside takes a door off the board by renaming its manifest, and gives the new name.
func SetAside(file string) (string, error) {
	for n, aside := 2, file+".removed"; ; n, aside = n+1, fmt.Sprintf("%s.removed-%d", file, n) {
		if _, err := os.Lstat(aside); err == nil {
			continue
		} else if !errors.Is(err, fs.ErrNotExist) {
			return "", err
		}
		if err := os.Rename(file, aside); err != nil {
			return "", fmt.Errorf("%w; run this as a user who may write in %s", err, filepath.Dir(file))
		}
		return aside, home.SyncDir(filepath.Dir(file))
	}
}

// Purge deletes the door's own files, and calls forget for what the database holds.
// The manifest is set aside first and goes last, so that a purge that fails can be run again.
func (p Plan) Purge(forget func(id string) error) (err error) {
	file := p.door.File
	if !IsRemoved(p.door) {
		if file, err = SetAside(file); err != nil {
			return err
		}
	}
	for _, item := range p.Own {
		err = errors.Join(err, door.RemoveTree(item.Path))
	}
	if p.OwnsID {
		err = errors.Join(err, forget(p.door.ID))
	}
	if err != nil {
		return fmt.Errorf("the door is removed, but not all of it could be deleted: %w; mend that, and run the command again", err)
	}
	return os.Remove(file)
}
