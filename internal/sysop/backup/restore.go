package backup

import (
	"archive/tar"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"lintel/internal/files/home"
	"lintel/internal/store"
	"lintel/internal/terminal/progress"
)

// Restore makes a home from a backup: all of it, or nothing. The home must be empty or missing.
func Restore(ctx context.Context, h home.Home, file string, show io.Writer) (report Report, err error) {
	f, err := os.Open(file)
	if err != nil {
		return Report{}, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return Report{}, err
	}
	existed, err := checkEmpty(h.Dir)
	if err != nil {
		return Report{}, err
	}
	if err := os.MkdirAll(h.Dir, 0o755); err != nil {
		return Report{}, err
	}
	meter := progress.Start(show, "Restoring", info.Size())
	defer meter.Stop()
	l, report, err := restore(ctx, h.Dir, interruptible{ctx, io.TeeReader(f, meter)})
	if err != nil {
		if !existed {
			_ = os.Remove(h.Dir) // it is empty again
		}
		return Report{}, fmt.Errorf("nothing was restored from %s: %w", file, err)
	}
	report.Warnings = append(report.Warnings, moved(h, l)...)
	return report, nil
}

func checkEmpty(dir string) (exists bool, err error) {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	for _, e := range entries {
		if e.Name() != "lost+found" { // the home may be a disk of its own
			return true, fmt.Errorf("%s is not empty (it has %q); stop its server and move it away, or name a new home with --home", dir, e.Name())
		}
	}
	return true, err
}

// restore stages inside the home, which may be a mount point or lie in a folder that is not ours to write.
func restore(ctx context.Context, dir string, backup io.Reader) (label, Report, error) {
	staging, err := os.MkdirTemp(dir, ".restoring-")
	if err != nil {
		return label{}, Report{}, err
	}
	defer os.RemoveAll(staging)
	u, err := newUnpacker(staging, dir)
	if err != nil {
		return label{}, Report{}, err
	}
	defer u.root.Close()
	if err := u.unpack(backup); err != nil {
		return label{}, Report{}, err
	}
	if info, err := u.root.Lstat(databaseName); err != nil || !info.Mode().IsRegular() {
		return label{}, Report{}, errors.New("it has no database; use another backup")
	}
	if err := store.Verify(ctx, filepath.Join(staging, databaseName)); err != nil {
		return label{}, Report{}, err
	}
	report := u.report
	// The runs that were in progress are taken to have ended when a server was last seen.
	if err := u.place(&tar.Header{Typeflag: tar.TypeReg, Name: serverName, Mode: 0o600, ModTime: u.label.Taken}, bytes.NewReader(nil)); err != nil {
		return label{}, Report{}, err
	}
	return u.label, report, moveIn(staging, dir)
}

func moveIn(staging, dir string) error {
	entries, err := os.ReadDir(staging)
	if err != nil {
		return err
	}
	for i, e := range entries {
		if err := os.Rename(filepath.Join(staging, e.Name()), filepath.Join(dir, e.Name())); err != nil {
			for _, done := range entries[:i] {
				err = errors.Join(err, os.RemoveAll(filepath.Join(dir, done.Name())))
			}
			return err
		}
	}
	return home.SyncDir(dir)
}

// moved warns of what still points at the place that the backup was taken from.
func moved(h home.Home, l label) (warnings []string) {
	doors := filepath.Join(h.Dir, "doors")
	if h.Doors != doors || l.Doors != filepath.Join(l.Home, "doors") {
		warnings = append(warnings, fmt.Sprintf("the doors are now in %s; serve without --doors and FOGLET_DOOR_MANIFEST_DIR", doors))
	}
	gone := slices.DeleteFunc([]string{l.Home, l.Doors}, func(old string) bool { return old == h.Dir || old == doors })
	entries, _ := os.ReadDir(doors) // a home need not have the folder
	for _, e := range entries {
		if filepath.Ext(e.Name()) != ".json" {
			continue
		}
		text, _ := os.ReadFile(filepath.Join(doors, e.Name())) // door check reports what cannot be read
		if i := slices.IndexFunc(gone, func(old string) bool {
			return bytes.Contains(text, []byte(old+"/")) || bytes.Contains(text, []byte(old+`"`))
		}); i >= 0 {
			warnings = append(warnings, fmt.Sprintf("%q names the old place %q; correct it", "doors/"+e.Name(), gone[i]))
		}
	}
	return warnings
}
