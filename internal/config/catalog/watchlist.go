package catalog

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"

	"github.com/fsnotify/fsnotify"

	"lintel/internal/config/manifest"
)

// maxLinks ends a loop of links, at the count where Linux does.
const maxLinks = 40

// watchList is every place where a change can alter the catalog. Folders are
// watched, never files, since editors save by putting a new file in place.
type watchList struct {
	doors   string          // the doors folder, links resolved; "" while it is missing
	folders map[string]bool // to be watched
	paths   map[string]bool // the entries that matter in them, besides manifests
}

func listWatches(dir string) watchList {
	l := watchList{folders: map[string]bool{}, paths: map[string]bool{}}
	abs, err := filepath.Abs(dir)
	if err != nil {
		return l // the current folder has gone, and dir with it
	}
	if l.doors = l.trace("/", abs); l.doors == "" {
		return l
	}
	l.folders[l.doors] = true
	entries, _ := os.ReadDir(l.doors) // the reload reports a failure
	for _, e := range entries {
		if e.Type()&fs.ModeSymlink != 0 && manifest.IsFileName(e.Name()) {
			l.trace(l.doors, e.Name())
		}
	}
	return l
}

// trace resolves path from the folder at, noting each link on the way and
// where it ends: at its target, which it returns, or at the first missing part.
func (l watchList) trace(at, path string) string {
	parts := strings.Split(path, "/")
	for links := 0; len(parts) > 0; {
		next := filepath.Join(at, parts[0])
		parts = parts[1:]
		info, err := os.Lstat(next)
		if err == nil && info.Mode()&fs.ModeSymlink == 0 {
			at = next
			continue
		}
		l.note(next)
		target, err := os.Readlink(next)
		if links++; err != nil || links > maxLinks {
			return ""
		}
		if filepath.IsAbs(target) {
			at = "/"
		}
		parts = append(strings.Split(target, "/"), parts...)
	}
	l.note(at)
	return at
}

func (l watchList) note(path string) {
	l.paths[path] = true
	l.folders[filepath.Dir(path)] = true
}

func (l watchList) concerns(path string) bool {
	path = filepath.Clean(path)
	return l.paths[path] || l.folders[path] ||
		filepath.Dir(path) == l.doors && manifest.IsFileName(filepath.Base(path))
}

func (l watchList) equal(other watchList) bool {
	return l.doors == other.doors && maps.Equal(l.paths, other.paths)
}

// arm makes w watch exactly the list's folders. Each is added afresh, as it
// may be a new folder under an old name.
func (l watchList) arm(w *fsnotify.Watcher) error {
	for _, folder := range w.WatchList() {
		if !l.folders[folder] {
			_ = w.Remove(folder) // fails only if the watch has gone already
		}
	}
	var errs []error
	for folder := range l.folders {
		if err := w.Add(folder); err != nil {
			errs = append(errs, fmt.Errorf("%s: %w", folder, err))
		}
	}
	return errors.Join(errs...)
}
