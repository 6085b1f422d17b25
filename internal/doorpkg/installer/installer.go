// Package installer keeps a board's installed packages and gives the catalog their doors.
//
// Releases lie in folders that never change. A change prepares new folders,
// and then replaces one state file: that is the only moment at which it counts.
// Whatever the state does not name is swept away by the next change.
package installer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"lintel/internal/config/manifest"
	"lintel/internal/door/nodes"
	"lintel/internal/doorpkg/spec"
	"lintel/internal/files/home"
)

// Options are what a Shelf works with. Reading it takes only Home and Spec.Manifest.
type Options struct {
	Home     home.Home
	Spec     spec.Options
	Own      []*manifest.Manifest // the sysop's own doors
	MaxBytes int64                // of one package, unpacked
	Progress io.Writer            // takes downloads' progress, warnings and what is waited for
}

// Shelf is the packages of one home.
type Shelf struct {
	Options
	nodes *nodes.Table
}

// New opens nothing and creates nothing.
func New(o Options) *Shelf { return &Shelf{Options: o, nodes: nodes.NewTable()} }

func (s *Shelf) releases() string { return filepath.Join(s.Home.Packages(), "releases") }
func (s *Shelf) staging() string  { return filepath.Join(s.Home.Packages(), "staging") }

// Dir is the folder of a release's files.
func (s *Shelf) Dir(r Release) string { return filepath.Join(s.releases(), r.Folder) }

// Storage is the folder of all that a package's doors have saved.
func (s *Shelf) Storage(name string) string {
	return filepath.Dir(s.Home.DataDir(home.PackageStorageID(name)))
}

// List gives the installed packages by name.
func (s *Shelf) List() (list []Installed, err error) {
	st, err := s.read()
	for _, name := range st.names() {
		list = append(list, st.Packages[name])
	}
	return list, err
}

// Find gives the package with a folder name or id.
func (s *Shelf) Find(name string) (Installed, error) {
	st, err := s.read()
	if err != nil {
		return Installed{}, err
	}
	return st.need(name)
}

// change is one command's work, done while no other has the shelf.
type change struct {
	*Shelf
	ctx       context.Context
	old, next state
	held      []string // the ids of the doors that it has shut
	reopen    []func()
}

func (s *Shelf) change(ctx context.Context, work func(*change) error) (err error) {
	if err := errors.Join(s.Home.Create(), os.MkdirAll(s.releases(), 0o755)); err != nil {
		return err
	}
	unlock, err := s.Home.LockPackages(ctx, func() { fmt.Fprintln(s.Progress, "Waiting for another pkg command or a backup to end.") })
	if err != nil {
		return err
	}
	defer unlock()
	c := &change{Shelf: s, ctx: ctx}
	if c.old, err = s.sweep(); err != nil {
		return err
	}
	c.next = c.old.clone()
	err = work(c)
	// A replaced play copy goes before its doors open, so that nobody saves in it.
	if st, readErr := s.read(); readErr == nil {
		s.warn(s.sweepPlayCopies(st))
	}
	for _, open := range c.reopen {
		open()
	}
	_, sweepErr := s.sweep()
	s.warn(sweepErr)
	return err
}

func (s *Shelf) warn(err error) {
	if err != nil {
		fmt.Fprintln(s.Progress, "warning: cannot clear up:", err)
	}
}

// commit makes the next state the board's.
func (c *change) commit() error {
	if err := c.ctx.Err(); err != nil {
		return err
	}
	return c.write(c.next)
}
