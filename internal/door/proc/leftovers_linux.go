package proc

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"
)

const (
	// A door learns of the crash from its line, and may be saving already.
	settleWait = 500 * time.Millisecond
	// The board takes no calls while leftovers are ended, so they get less than Grace.
	crashGrace = 2 * time.Second
	// unready starts the name of an instance's file until it is locked.
	unready = "."
)

// register leaves an empty file in dir, locked until this process ends, from
// which a later one can work out its tag.
func register(dir string) (*os.File, tag, error) {
	name := rand.Text()
	instance, err := tagOfFile(dir, name)
	if err != nil {
		return nil, 0, err
	}
	f, err := os.OpenFile(filepath.Join(dir, unready+name), os.O_CREATE|os.O_EXCL|os.O_RDWR, 0o600)
	if err != nil {
		return nil, 0, err
	}
	// Unlike flock, this lock is not shared with a child between fork and exec.
	if err = syscall.FcntlFlock(f.Fd(), syscall.F_SETLK, &syscall.Flock_t{Type: syscall.F_WRLCK}); err == nil {
		err = os.Rename(f.Name(), filepath.Join(dir, name))
	}
	if err != nil {
		f.Close()
		return nil, 0, fmt.Errorf("cannot lock a file in %s: %w", dir, err)
	}
	return f, instance, nil
}

// tagOfFile depends on the folder's inode, so that the files in a copy of a
// home name none of the original's processes.
func tagOfFile(dir, name string) (tag, error) {
	var folder syscall.Stat_t
	if err := syscall.Stat(dir, &folder); err != nil {
		return 0, &fs.PathError{Op: "stat", Path: dir, Err: err}
	}
	return instanceTag(fmt.Sprint(folder.Dev, " ", folder.Ino, " ", name)), nil
}

// abandoned errs towards no.
func abandoned(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	lock := syscall.Flock_t{Type: syscall.F_WRLCK}
	return syscall.FcntlFlock(f.Fd(), syscall.F_GETLK, &lock) == nil && lock.Type == syscall.F_UNLCK
}

// endLeftovers ends the processes of the instances in dir that have died.
func endLeftovers(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	l := leftovers{instances: map[tag]bool{}}
	var files []string
	for _, entry := range entries {
		if path := filepath.Join(dir, entry.Name()); !strings.HasPrefix(entry.Name(), unready) && abandoned(path) {
			instance, err := tagOfFile(dir, entry.Name())
			if err != nil {
				return err
			}
			l.instances[instance], files = true, append(files, path)
		}
	}
	if len(files) == 0 || !l.end() {
		return nil // what outlives SIGKILL is tried again at the next start
	}
	for _, path := range files {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// leftovers are the processes that carry a dead instance's tag, and their descendants.
type leftovers struct {
	instances map[tag]bool
	known     []identity
}

// end reports whether all are gone.
func (l *leftovers) end() bool {
	if poll(settleWait, nil, l.gone) {
		return true
	}
	for _, sig := range []syscall.Signal{syscall.SIGHUP, syscall.SIGTERM} {
		for _, id := range l.find(func(task) {}) {
			id.signal(sig)
		}
		if poll(crashGrace, nil, l.gone) {
			return true
		}
	}
	return poll(Grace, nil, func() bool {
		l.find(func(t task) { t.signal(syscall.SIGKILL) })
		return l.gone()
	})
}

// gone looks twice, since a process that forks and exits can slip through one listing.
func (l *leftovers) gone() bool {
	for range 2 {
		if len(l.find(func(task) {})) > 0 {
			return false
		}
	}
	return true
}

// find lists the living leftovers, and visits each as it is found.
func (l *leftovers) find(visit func(task)) []identity {
	var found []identity
	seen := map[identity]bool{}
	if self, ok := readTask(os.Getpid()); ok {
		seen[self.identity] = true // the sysop may have started it from a door
	}
	add := func(t task) {
		if !t.dead {
			visit(t)
			found = append(found, t.identity)
		}
	}
	for _, id := range l.known {
		tree(id, seen, add)
	}
	for _, pid := range numbered("/proc") {
		if !l.instances[readTag(pid).instance()] {
			continue
		}
		// The second reading shows that the tag and the identity are one process's.
		if t, ok := readTask(pid); ok && l.instances[readTag(pid).instance()] {
			tree(t.identity, seen, add)
		}
	}
	l.known = found
	return found
}
