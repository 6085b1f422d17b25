package installer

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"lintel/internal/files/home"
)

// A play copy is a folder in the package's lasting one. A file beside it, out
// of the game's reach, has the digest of all that the release put there.
const (
	playPrefix    = "play-"
	shippedSuffix = ".json"
	// touched stands for the digest once the game has changed or deleted a file, for good.
	touched = "touched"
)

// playCopy is a new play copy in the making.
type playCopy struct {
	dir     string
	anyCase bool
	shipped map[string]string
	games   map[string]bool // the names that are the game's, by key
}

// newPlayCopy makes a folder of the release's files and whatever the game has done
// in the old copy, which may be "". The old one stays as it is, so that nothing
// has changed until the state names the new.
func newPlayCopy(storage, old, release string, anyCase bool) (name string, err error) {
	name = playPrefix + unique()
	p := playCopy{filepath.Join(storage, name), anyCase, map[string]string{}, map[string]bool{}}
	if err := errors.Join(os.MkdirAll(storage, home.Passable), os.Mkdir(p.dir, 0o700)); err != nil {
		return "", err
	}
	if old == "" || !exists(filepath.Join(storage, old)) {
		old = newestPlayCopy(storage)
	}
	if old != "" {
		if err := p.carryOver(filepath.Join(storage, old)); err != nil {
			return "", err
		}
	}
	if err := p.fill(release); err != nil {
		return "", err
	}
	data, err := json.Marshal(p.shipped)
	if err != nil {
		return "", err
	}
	return name, errors.Join(syncTree(p.dir), home.WriteFile(p.dir+shippedSuffix, data, 0o600))
}

// newestPlayCopy finds a whole copy that the state does not name, as when saves were brought from another board.
func newestPlayCopy(storage string) (name string) {
	var newest time.Time
	entries, _ := os.ReadDir(storage) // the caller has just written there
	for _, e := range entries {
		info, err := os.Stat(filepath.Join(storage, e.Name()+shippedSuffix))
		if err == nil && e.IsDir() && strings.HasPrefix(e.Name(), playPrefix) && info.ModTime().After(newest) {
			name, newest = e.Name(), info.ModTime()
		}
	}
	return name
}

func (p playCopy) key(name string) string {
	if p.anyCase {
		return strings.ToLower(name)
	}
	return name
}

// carryOver takes what the game has made or changed, and notes what it has deleted.
func (p playCopy) carryOver(old string) error {
	var shipped map[string]string
	// Without the digests, every file counts as the game's.
	if data, err := os.ReadFile(old + shippedSuffix); err == nil && json.Unmarshal(data, &shipped) != nil {
		shipped = nil
	}
	err := walk(old, func(name string, info fs.FileInfo) error {
		from, to := filepath.Join(old, name), filepath.Join(p.dir, name)
		was := shipped[name]
		delete(shipped, name)
		if sum, err := digest(from, info); err != nil || sum == was {
			return err
		}
		if info.IsDir() {
			return os.MkdirAll(to, 0o755)
		}
		p.games[p.key(name)], p.shipped[name] = true, touched
		if err := os.MkdirAll(filepath.Dir(to), 0o755); err != nil {
			return err
		}
		if info.Mode().IsRegular() {
			return os.Link(from, to)
		}
		return copyLink(from, to, info)
	})
	for name := range shipped {
		p.games[p.key(name)], p.shipped[name] = true, touched
	}
	return err
}

// fill adds the release's files wherever the game has left the name alone.
func (p playCopy) fill(release string) error {
	root, err := os.OpenRoot(p.dir)
	if err != nil {
		return err
	}
	defer root.Close()
	return walk(release, func(name string, info fs.FileInfo) (err error) {
		from, to := filepath.Join(release, name), filepath.Join(p.dir, name)
		there, _ := os.Lstat(to)
		merges := info.IsDir() && there != nil && there.IsDir()
		if !merges && (there != nil || p.games[p.key(name)]) {
			if info.IsDir() {
				return fs.SkipDir
			}
			return nil
		}
		switch p.shipped[name], err = digest(from, info); {
		case err != nil || merges:
			return err
		case info.IsDir():
			return root.Mkdir(name, 0o755)
		case info.Mode().IsRegular():
			return copyFile(root, name, from)
		}
		return copyLink(from, to, info)
	})
}

// copyLink passes over sockets and FIFOs, which hold nothing.
func copyLink(from, to string, info fs.FileInfo) error {
	if info.Mode().Type() != fs.ModeSymlink {
		return nil
	}
	target, err := os.Readlink(from)
	if err != nil {
		return err
	}
	return os.Symlink(target, to)
}
