package backup

import (
	"archive/tar"
	"bufio"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"lintel/internal/config/manifest"
	"lintel/internal/config/version"
	"lintel/internal/files/home"
	"lintel/internal/store"
	"lintel/internal/terminal/progress"
)

// Options say what to back up and where to.
type Options struct {
	Home     home.Home
	Doors    []*manifest.Manifest
	File     string
	Replace  bool // a file that is there already
	Progress io.Writer
}

// Create writes a backup. The file gets its name only once all of it is on the disk.
func Create(ctx context.Context, o Options) (Report, error) {
	if _, err := os.Stat(o.Home.Database()); errors.Is(err, fs.ErrNotExist) {
		return Report{}, fmt.Errorf("there is no board in %s; name its home with --home", o.Home.Dir)
	}
	file, err := filepath.Abs(o.File)
	if err != nil {
		return Report{}, err
	}
	if err := checkFree(file, o.Replace); err != nil {
		return Report{}, err
	}
	// A change meanwhile could leave the backup with a state that names folders it lacks.
	unlock, err := o.Home.LockPackages(ctx, func() { fmt.Fprintln(o.Progress, "Waiting for a pkg command or another backup to end.") })
	if err != nil {
		return Report{}, err
	}
	defer unlock()
	p, err := newPlan(o.Home, o.Doors)
	if err != nil {
		return Report{}, err
	}
	scratch, err := os.MkdirTemp(filepath.Dir(file), ".lintel-backup-")
	if err != nil {
		return Report{}, fmt.Errorf("cannot write in %s: %w", filepath.Dir(file), errors.Unwrap(err))
	}
	defer os.RemoveAll(scratch)
	f, err := os.OpenFile(filepath.Join(scratch, "partial"), os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if err != nil {
		return Report{}, err
	}
	meter := progress.Start(o.Progress, "Backing up", 0)
	defer meter.Stop()
	report, err := write(ctx, f, p, meter, scratch, file)
	if err == nil {
		err = f.Sync()
	}
	if err := errors.Join(err, f.Close()); err != nil {
		return Report{}, fmt.Errorf("no backup was made: %w", err)
	}
	return report, publish(f.Name(), file, o.Replace)
}

func checkFree(file string, replace bool) error {
	switch info, err := os.Lstat(file); {
	case err != nil:
		return nil // making the file will tell
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s is not a plain file; name a new one, such as board.tar.gz", file)
	case !replace:
		return fmt.Errorf("%s exists; choose another name, or add --force to replace it", file)
	}
	return nil
}

func publish(partial, file string, replace bool) error {
	// Unlike a rename, a link cannot replace a file that came meanwhile; but not every file system has links.
	if replace || os.Link(partial, file) != nil {
		if err := checkFree(file, replace); err != nil {
			return err
		}
		if err := os.Rename(partial, file); err != nil {
			return err
		}
	}
	return home.SyncDir(filepath.Dir(file))
}

func write(ctx context.Context, out io.Writer, p *plan, meter *progress.Meter, scratch, file string) (Report, error) {
	report := Report{Taken: time.Now(), Outside: p.outside}
	h := p.home
	w := &walker{ctx: ctx, plan: p}
	w.avoid(scratch, file, h.Dir, h.Data(), h.HostKeys(), h.Dropfiles())

	database, err := os.Stat(h.Database())
	if err != nil {
		return report, err
	}
	total := database.Size()
	if err := w.walk(func(e entry) error { total += e.size(); return nil }); err != nil {
		return report, err
	}
	meter.SetTotal(total)

	buffered := bufio.NewWriterSize(out, 256<<10)
	zipped, _ := gzip.NewWriterLevel(buffered, gzip.BestSpeed) // the level is valid
	a := &archive{ctx: ctx, tar: tar.NewWriter(zipped), meter: meter, report: &report, owner: ownerOf(database), names: map[int]string{}}
	text, err := json.MarshalIndent(label{format, version.Number, report.Taken, h.Dir, h.Doors, p.outside}, "", "  ")
	if err != nil {
		return report, err
	}
	if err := a.addBytes(&tar.Header{Name: labelName, Mode: 0o600, ModTime: report.Taken}, text); err != nil {
		return report, err
	}
	if err := w.walk(a.add); err != nil {
		return report, err
	}
	report.Warnings = append(report.Warnings, w.warnings...)
	// The database comes last, so that it knows every caller who has a saved game.
	// Otherwise a later caller would be given that number, and the game with it.
	if err := addDatabase(ctx, a, h.Database(), filepath.Join(scratch, "lintel.db")); err != nil {
		return report, err
	}
	for _, finish := range []func() error{a.tar.Close, zipped.Close, buffered.Flush} {
		if err := finish(); err != nil {
			return report, err
		}
	}
	return report, nil
}

func addDatabase(ctx context.Context, a *archive, database, snapshot string) error {
	if err := store.Snapshot(ctx, database, snapshot); err != nil {
		return err
	}
	f, err := os.Open(snapshot)
	if err != nil {
		return err
	}
	defer f.Close()
	return a.addFile(&tar.Header{Name: databaseName, Mode: 0o600}, f)
}
