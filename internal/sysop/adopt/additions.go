package adopt

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
)

// Added names what Install adds to the game's folder.
func (s Setup) Added() (added []string) {
	for _, path := range s.old.homes {
		added = append(added, "the link "+path)
	}
	if s.old.dropDir != "" {
		added = append(added, "the batch file "+wrapper)
	}
	for _, name := range s.empty {
		added = append(added, "the empty file "+name)
	}
	return added
}

// addTo makes those in dir, which is the door's working folder. It replaces nothing.
func (s Setup) addTo(dir string) error {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	for _, path := range s.old.homes {
		target := filepath.Clean(strings.Repeat("../", strings.Count(path, "/")))
		if err := errors.Join(root.MkdirAll(filepath.Dir(path), 0o755), root.Symlink(target, path)); err != nil {
			return err
		}
	}
	for _, name := range s.empty {
		if err := create(root, name, ""); err != nil {
			return err
		}
	}
	if s.old.dropDir == "" {
		return nil
	}
	return create(root, wrapper, s.wrapperText())
}

func create(root *os.Root, name, text string) error {
	f, err := root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return err
	}
	_, err = f.WriteString(text)
	return errors.Join(err, f.Close())
}

// newEmptyFiles names the empty files in a copy of the game's folder that the folder itself lacks.
func newEmptyFiles(copied, dir string) (names []string) {
	entries, _ := os.ReadDir(copied) // the game may have removed it
	for _, e := range entries {
		if info, err := e.Info(); err == nil && info.Mode().IsRegular() && info.Size() == 0 && !hasPath(dir, e.Name()) {
			names = append(names, e.Name())
		}
	}
	return names
}

// workingDir is the folder in which a program starts, until the door is installed.
func (g *Game) workingDir(p Program) string {
	if p.Kind.IsDOS() {
		return filepath.Dir(filepath.Join(g.dir, p.Name))
	}
	return g.here()
}
