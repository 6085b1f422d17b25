package door

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"

	"lintel/internal/files/home"
)

// RunDir is a node folder, or one that a run keeps beside it.
type RunDir struct {
	Slug string
	Node int
	Path string
}

var runDirName = regexp.MustCompile(`^node(\d{1,9})(\..+)?$`)

// RunDirs lists the folders of a home's runs, whether or not those still run.
func RunDirs(h home.Home) (dirs []RunDir, err error) {
	doors, err := os.ReadDir(h.Dropfiles())
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, d := range doors {
		if !d.IsDir() {
			continue
		}
		folder := filepath.Join(h.Dropfiles(), d.Name())
		entries, readErr := os.ReadDir(folder)
		err = errors.Join(err, readErr)
		for _, entry := range entries {
			if match := runDirName.FindStringSubmatch(entry.Name()); match != nil {
				node, _ := strconv.Atoi(match[1]) // nine digits fit
				dirs = append(dirs, RunDir{Slug: d.Name(), Node: node, Path: filepath.Join(folder, entry.Name())})
			}
		}
	}
	return dirs, err
}

// RestoreWorkingDir undoes the copying of dropfiles to a game's own folder,
// unless the run that made them is still going.
func RestoreWorkingDir(dir string) error {
	w, err := lockWorkingDir(dir, nil)
	if errors.Is(err, ErrFolderBusy) || errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	return w.release()
}
