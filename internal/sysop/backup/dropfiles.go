package backup

import (
	"errors"
	"io/fs"
	"os"
	"slices"

	"golang.org/x/sys/unix"

	"lintel/internal/config/manifest"
	"lintel/internal/door/dropfile"
)

// The marks that package door leaves in a working_dir while a caller's dropfiles lie there.
const (
	keptPrefix  = ".lintel-kept-"
	wrotePrefix = ".lintel-wrote-"
)

// dropfiles visits the files in dir that are named as dropfiles, as they will be
// once no door runs there, and returns the rest of the listing.
func (w *walker) dropfiles(dir folder, dirName string, listed []string) (rest []string, err error) {
	var settled []string
	for _, format := range manifest.Formats() {
		marker := wrotePrefix + string(format)
		settled = append(settled, marker)
		for _, base := range dropfile.Names(format, 1, false) {
			plain, kept := slices.Contains(listed, base), slices.Contains(listed, keptPrefix+base)
			// With both and no run, the sysop has yet to choose between them.
			if !plain && !kept || plain && kept && !slices.Contains(listed, marker) {
				continue
			}
			f, err := original(dir, base, marker)
			if err != nil && !errors.Is(err, fs.ErrNotExist) {
				continue // the walk deals with what is no readable file
			}
			settled = append(settled, base, keptPrefix+base)
			if f == nil {
				continue
			}
			if err := w.opened(f, dirName+"/"+base); err != nil {
				return nil, err
			}
		}
	}
	return slices.DeleteFunc(listed, func(base string) bool { return slices.Contains(settled, base) }), nil
}

// original opens the game's own file called base. A run may begin or end at any step, hence the further looks.
func original(dir folder, base, marker string) (*os.File, error) {
	for range 3 {
		if f, err := dir.open(keptPrefix+base, unix.O_NOFOLLOW); !errors.Is(err, fs.ErrNotExist) {
			return f, err
		}
		f, err := dir.open(base, unix.O_NOFOLLOW)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return nil, err
		}
		// A copy is removed before its marker, so a file that outlives the marker is no copy.
		var st unix.Stat_t
		if !dir.has(marker) && unix.Fstat(int(f.Fd()), &st) == nil && st.Nlink > 0 {
			return f, nil
		}
		f.Close()
	}
	return nil, fs.ErrNotExist
}
