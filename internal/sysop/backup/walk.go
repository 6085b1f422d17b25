package backup

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

// maxDepth bounds the descriptors that a walk holds.
const maxDepth = 100

// entry is an open file or folder, or else a link.
type entry struct {
	name   string
	file   *os.File
	info   fs.FileInfo
	target string
}

func (e entry) size() int64 {
	if e.file == nil || e.info.IsDir() {
		return 0
	}
	return e.info.Size()
}

// folder is an open folder. Doors write in it during the walk, so everything in it is
// reached from its descriptor: by path, a folder swapped for a link would lead anywhere.
type folder struct {
	fd   int
	path string
}

func (d folder) stat(name string) (st unix.Stat_t, err error) {
	err = unix.Fstatat(d.fd, name, &st, unix.AT_SYMLINK_NOFOLLOW)
	return st, err
}

func (d folder) has(name string) bool {
	_, err := d.stat(name)
	return err == nil
}

// open does not wait, should the name have become a FIFO's.
func (d folder) open(name string, flags int) (*os.File, error) {
	fd, err := unix.Openat(d.fd, name, unix.O_RDONLY|unix.O_NONBLOCK|unix.O_NOCTTY|unix.O_CLOEXEC|flags, 0)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(fd), filepath.Join(d.path, name)), nil
}

// walker visits what a plan takes, each folder before its contents.
type walker struct {
	ctx      context.Context
	plan     *plan
	avoided  []fs.FileInfo // wherever they turn up below the top
	visit    func(entry) error
	warnings []string
	// strayLinks are the names of links out of the backup, by target. A door may make the same for every caller.
	strayLinks map[string][]string
}

func (w *walker) avoid(paths ...string) {
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			w.avoided = append(w.avoided, info)
		}
	}
}

func (w *walker) walk(visit func(entry) error) error {
	w.visit, w.warnings, w.strayLinks = visit, nil, map[string][]string{}
	for _, s := range w.plan.sources {
		// A home that has yet to get the starter doors has no folder for them.
		if _, err := os.Lstat(s.path); errors.Is(err, fs.ErrNotExist) && filepath.Dir(s.path) == w.plan.home.Dir {
			continue
		}
		if err := w.child(folder{fd: unix.AT_FDCWD}, s.path, s.name); err != nil {
			return err
		}
	}
	for _, target := range slices.Sorted(maps.Keys(w.strayLinks)) {
		names := w.strayLinks[target]
		why := fmt.Sprintf("it is a link to %q, which is not in the backup", target)
		if len(names) > 1 {
			why += fmt.Sprintf(" (and %d more like it)", len(names)-1)
		}
		w.leaveOut(names[0], why)
	}
	return nil
}

func (w *walker) leaveOut(name, why string) {
	w.warnings = append(w.warnings, fmt.Sprintf("left out %q: %s", name, why))
}

// failed lets the walk go on past what a door may have done to its own files.
func (w *walker) failed(name string, err error) error {
	switch {
	case name == topOf(name) || topOf(name) == "hostkeys":
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case slices.ContainsFunc([]error{fs.ErrPermission, unix.ELOOP, unix.ENXIO, unix.EINVAL, unix.EAGAIN}, func(e error) bool { return errors.Is(err, e) }):
		w.leaveOut(name, err.Error())
		return nil
	}
	return fmt.Errorf("cannot read %q: %w", name, err)
}

// child visits the entry base of dir, under the given name.
func (w *walker) child(dir folder, base, name string) error {
	if err := w.ctx.Err(); err != nil || isTransient(name) {
		return err
	}
	st, err := dir.stat(base)
	if err != nil {
		return w.failed(name, err)
	}
	flags := unix.O_NOFOLLOW
	switch st.Mode & unix.S_IFMT {
	case unix.S_IFREG, unix.S_IFDIR:
	case unix.S_IFLNK:
		if !w.follows(dir, base, name, st.Uid) {
			return w.link(dir, base, name)
		}
		flags = 0
	default: // sockets and FIFOs hold nothing
		return nil
	}
	f, err := dir.open(base, flags)
	if err != nil {
		return w.failed(name, err)
	}
	return w.opened(f, name)
}

// follows says whether a link is the sysop's way to keep part of the home elsewhere.
// Root follows another user's link only to that user's own files.
func (w *walker) follows(dir folder, base, name string, owner uint32) bool {
	if name != topOf(name) && filepath.Dir(name) != "hostkeys" && !slices.Contains(w.plan.followed, name) {
		return false
	}
	var target unix.Stat_t
	return os.Geteuid() != 0 || owner == 0 || unix.Fstatat(dir.fd, base, &target, 0) == nil && target.Uid == owner
}

func (w *walker) link(dir folder, base, name string) error {
	buffer := make([]byte, unix.PathMax)
	n, err := unix.Readlinkat(dir.fd, base, buffer)
	if err != nil {
		return w.failed(name, err)
	}
	target := string(buffer[:n])
	if !filepath.IsAbs(target) {
		target = filepath.Join(dir.path, target)
	}
	if inside, ok := w.plan.nameOf(target); ok {
		if relative, err := filepath.Rel(filepath.Dir(name), inside); err == nil {
			return w.visit(entry{name: name, target: relative})
		}
	}
	if name == topOf(name) {
		return fmt.Errorf("%s is a link to a file of another user, which root does not follow; give the link to root with chown -h", base)
	}
	if !w.plan.remade(name, target) {
		w.strayLinks[target] = append(w.strayLinks[target], name)
	}
	return nil
}

// opened visits f and what is in it, and closes it.
func (w *walker) opened(f *os.File, name string) error {
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return err
	}
	depth := strings.Count(name, "/")
	switch {
	case depth > 0 && slices.ContainsFunc(w.avoided, func(a fs.FileInfo) bool { return os.SameFile(a, info) }):
		return nil
	case info.Mode().IsRegular():
		return w.visit(entry{name: name, file: f, info: info})
	case !info.IsDir():
		return nil
	case depth >= maxDepth:
		w.leaveOut(name, "it lies too deep")
		return nil
	}
	if err := w.visit(entry{name: name, file: f, info: info}); err != nil {
		return err
	}
	listed, err := f.Readdirnames(0)
	if err != nil {
		return w.failed(name, err)
	}
	slices.Sort(listed)
	dir := folder{int(f.Fd()), f.Name()}
	rest, err := w.dropfiles(dir, name, listed)
	for _, base := range rest {
		if err == nil {
			err = w.child(dir, base, name+"/"+base)
		}
	}
	return err
}
