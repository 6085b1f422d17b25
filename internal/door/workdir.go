package door

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"

	"lintel/internal/config/manifest"
	"lintel/internal/door/dropfile"
	"lintel/internal/door/sandbox"
)

// While copies of the dropfiles lie in a game's own folder, these hidden
// files say what to undo, so that the next run can do it after a crash.
const (
	keptPrefix  = ".lintel-kept-"  // before the name of a file that was in the way
	wrotePrefix = ".lintel-wrote-" // before a format whose files are Lintel's
)

// ErrFolderBusy means that another door's dropfiles lie in the same working_dir.
var ErrFolderBusy = errors.New("another single-node door is running in the same working_dir")

// workingDir is a game's folder, locked against other runs.
type workingDir struct {
	root *os.Root
	lock *os.File
}

func lockWorkingDir(dir string, box *sandbox.Box) (w workingDir, err error) {
	if w.root, err = box.OpenWorkingDir(dir); err != nil {
		return w, fmt.Errorf("working_dir: %w", err)
	}
	if w.lock, err = w.root.Open("."); err != nil {
		w.root.Close()
		return w, fmt.Errorf("working_dir: %w", err)
	}
	// A file system without locks gives another error, and goes without.
	if err := syscall.Flock(int(w.lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); errors.Is(err, syscall.EWOULDBLOCK) {
		w.lock.Close()
		w.root.Close()
		return w, ErrFolderBusy
	}
	return w, nil
}

func (w workingDir) release() error {
	defer w.root.Close()
	defer w.lock.Close()
	// A child between fork and exec shares the descriptor, so closing alone may not unlock.
	defer syscall.Flock(int(w.lock.Fd()), syscall.LOCK_UN) //nolint:errcheck // closing unlocks too
	return w.restore()
}

func (r *Run) copyToWorkingDir(l *Launch) error {
	w, err := lockWorkingDir(l.Manifest.WorkingDir, r.box)
	if err != nil {
		return err
	}
	r.undo = append(r.undo, w.release)
	if err := w.restore(); err != nil {
		return err
	}
	for _, d := range l.Manifest.Dropfiles {
		err := w.place(l, d, r.box)
		if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) {
			r.warn("working_dir is not writable, so the dropfiles are in the node folder only")
			return nil
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (w workingDir) place(l *Launch, d manifest.Dropfile, box *sandbox.Box) error {
	for _, name := range dropfile.Names(d.Format, 1, false) {
		if err := w.root.Rename(name, keptPrefix+name); err != nil && w.has(name) {
			return err
		}
	}
	if err := createFile(w.root, wrotePrefix+string(d.Format), nil, nil); err != nil {
		return err
	}
	return writeDropfile(w.root, l, d, box)
}

// restore removes Lintel's copies and puts back the files that were in their way.
func (w workingDir) restore() error {
	var errs []error
	for _, format := range manifest.Formats() {
		names := dropfile.Names(format, 1, false)
		if marker := wrotePrefix + string(format); w.has(marker) {
			for _, name := range append(names, marker) {
				if err := w.root.Remove(name); !errors.Is(err, fs.ErrNotExist) {
					errs = append(errs, err)
				}
			}
		}
		for _, name := range names {
			switch {
			case !w.has(keptPrefix + name):
			case w.has(name):
				errs = append(errs, fmt.Errorf("%s has both %s and %s%[2]s; remove the one that you do not want", w.root.Name(), name, keptPrefix))
			default:
				errs = append(errs, w.root.Rename(keptPrefix+name, name))
			}
		}
	}
	return errors.Join(errs...)
}

func (w workingDir) has(name string) bool {
	_, err := w.root.Lstat(name)
	return err == nil
}
