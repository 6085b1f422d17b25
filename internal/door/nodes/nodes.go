// Package nodes hands out each door's node numbers, lowest first, and shuts a
// door for maintenance, among all the processes that share a home.
package nodes

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"sync"
	"syscall"
)

// Why a node cannot be had.
var (
	ErrFull = errors.New("every node is taken")
	ErrShut = errors.New("the door is shut for maintenance")
)

// shutter is the number that maintenance takes in place of a node.
const shutter = 0

// Table is this process's share of the nodes. Node N of a door is a lock on
// byte N of the door's file, which the kernel drops if the process dies.
type Table struct {
	mu    sync.Mutex
	doors map[string]*door // by the file's path
}

type door struct {
	users int // guarded by the table's lock; the rest by the door's own
	mu    sync.Mutex
	// Such locks belong to the process, so the file is opened once and own nodes are tracked here.
	file  *os.File
	taken map[int]bool
}

// NewTable returns a table with no node taken.
func NewTable() *Table { return &Table{doors: map[string]*door{}} }

// Take claims the lowest free node of the door whose lock file is path. A limit of 0 is none.
func (t *Table) Take(path string, limit int) (node int, release func(), err error) {
	err = t.with(path, func(d *door) error {
		node, err = d.enter(limit)
		return err
	})
	return node, func() { t.release(path, node) }, err
}

// Free says what Take would, and leaves the node free.
func (t *Table) Free(path string, limit int) error {
	return t.with(path, func(d *door) error {
		node, err := d.enter(limit)
		if err == nil {
			d.give(node)
		}
		return err
	})
}

// Shut keeps new callers out of a door until open is called. Those inside stay; see Occupied.
func (t *Table) Shut(path string) (open func(), err error) {
	err = t.with(path, func(d *door) error {
		got, err := d.take(shutter)
		if err == nil && !got {
			return ErrShut
		}
		return err
	})
	return func() { t.release(path, shutter) }, err
}

// Hold claims one given node, also in a door that is shut; node 0 is
// maintenance. It gives ErrFull if the node is in use.
func (t *Table) Hold(path string, node int) (release func(), err error) {
	err = t.with(path, func(d *door) error {
		got, err := d.take(node)
		if err == nil && !got {
			return ErrFull
		}
		return err
	})
	return func() { t.release(path, node) }, err
}

// Occupied reports whether any node of a door is taken.
func (t *Table) Occupied(path string) (occupied bool, err error) {
	err = t.with(path, func(d *door) error {
		const toTheEnd = 0
		occupied = d.callers() > 0 || d.heldElsewhere(1, toTheEnd)
		return nil
	})
	return occupied, err
}

func (t *Table) release(path string, node int) {
	_ = t.with(path, func(d *door) error { // the file is open, so this cannot fail
		d.give(node)
		return nil
	})
}

// with lends a door's file, which stays open only while it holds a lock. One door's disk delays no other.
func (t *Table) with(path string, use func(*door) error) error {
	t.mu.Lock()
	d := t.doors[path]
	if d == nil {
		d = &door{taken: map[int]bool{}}
		t.doors[path] = d
	}
	d.users++
	t.mu.Unlock()

	d.mu.Lock()
	defer d.mu.Unlock()
	err := d.open(path)
	if err == nil {
		if err = use(d); len(d.taken) == 0 {
			d.file.Close()
			d.file = nil
		}
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if d.users--; d.users == 0 && d.file == nil {
		delete(t.doors, path)
	}
	return err
}

func (d *door) open(path string) (err error) {
	if d.file != nil {
		return nil
	}
	if err = os.MkdirAll(filepath.Dir(path), 0o700); err == nil {
		d.file, err = os.OpenFile(path, os.O_CREATE|os.O_RDWR, 0o600)
	}
	return err
}

func (d *door) enter(limit int) (int, error) {
	node, err := d.takeLowest(limit)
	// The node is taken before the shutter is looked at, and Shut's user
	// does the reverse, so of two processes at least one sees the other.
	if d.taken[shutter] || d.heldElsewhere(shutter, 1) {
		if err == nil {
			d.give(node)
		}
		return 0, ErrShut
	}
	return node, err
}

func (d *door) callers() int {
	if d.taken[shutter] {
		return len(d.taken) - 1
	}
	return len(d.taken)
}

func (d *door) takeLowest(limit int) (int, error) {
	// A lowered limit also counts the callers who are above it.
	for node := 1; limit == 0 || node <= limit && d.callers() < limit; node++ {
		if got, err := d.take(node); got || err != nil {
			return node, err
		}
	}
	return 0, ErrFull
}

func (d *door) take(node int) (bool, error) {
	if d.taken[node] {
		return false, nil
	}
	_, err := d.fcntl(syscall.F_SETLK, syscall.F_WRLCK, node, 1)
	if errors.Is(err, syscall.EAGAIN) || errors.Is(err, syscall.EACCES) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	d.taken[node] = true
	return true, nil
}

func (d *door) give(node int) {
	_, _ = d.fcntl(syscall.F_SETLK, syscall.F_UNLCK, node, 1) // closing the file unlocks too
	delete(d.taken, node)
}

// heldElsewhere errs towards yes.
func (d *door) heldElsewhere(from, count int) bool {
	lock, err := d.fcntl(syscall.F_GETLK, syscall.F_WRLCK, from, count)
	return err != nil || lock.Type != syscall.F_UNLCK
}

func (d *door) fcntl(command int, kind int16, from, count int) (syscall.Flock_t, error) {
	lock := syscall.Flock_t{Type: kind, Whence: io.SeekStart, Start: int64(from), Len: int64(count)}
	err := syscall.FcntlFlock(d.file.Fd(), command, &lock)
	return lock, err
}
