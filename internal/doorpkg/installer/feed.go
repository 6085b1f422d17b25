package installer

import (
	"io/fs"
	"os"
	"reflect"
	"sync"

	"lintel/internal/config/jsonfile"
	"lintel/internal/config/manifest"
)

// Feed gives a catalog the installed packages' doors.
type Feed struct {
	installer *Installer

	mu    sync.Mutex
	seen  fs.FileInfo // of the state file; nil if there was none
	given map[string]*manifest.Manifest
}

// Feed returns a feed that has given nothing yet.
func (in *Installer) Feed() *Feed { return &Feed{installer: in} }

// Doors is a catalog.Source.
func (f *Feed) Doors(own []*manifest.Manifest) (reports []manifest.Report) {
	f.mu.Lock()
	defer f.mu.Unlock()
	file := f.installer.stateFile()
	f.seen, _ = os.Stat(file) // before reading, so that no change is missed
	st, err := f.installer.read()
	if err != nil {
		return []manifest.Report{{File: file, Problems: jsonfile.Problems{{File: file, Message: err.Error()}}}}
	}
	given := map[string]*manifest.Manifest{}
	for _, d := range f.installer.makeDoors(st, own).doors {
		if m := d.Manifest; m != nil {
			if reflect.DeepEqual(m, f.given[m.ID]) {
				d.Manifest = f.given[m.ID]
			}
			given[m.ID] = d.Manifest
		}
		reports = append(reports, d.Report)
	}
	f.given = given
	return reports
}

// Changed reports whether the packages have changed since Doors was called.
func (f *Feed) Changed() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	now, _ := os.Stat(f.installer.stateFile())
	if now == nil || f.seen == nil {
		return (now == nil) != (f.seen == nil)
	}
	return !os.SameFile(now, f.seen) || !now.ModTime().Equal(f.seen.ModTime()) || now.Size() != f.seen.Size()
}

// Doors gives what has come of each of a package's door manifests.
func (in *Installer) Doors(p Installed) (reports []manifest.Report, err error) {
	st, err := in.read()
	if err != nil {
		return nil, err
	}
	for _, d := range in.makeDoors(st, in.Own).doors {
		if d.pkg == p.Name() {
			reports = append(reports, d.Report)
		}
	}
	return reports, nil
}
