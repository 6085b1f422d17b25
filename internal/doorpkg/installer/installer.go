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

// Options are what an Installer works with. Reading it takes only Home and Spec.Manifest.
type Options struct {
	Home     home.Home
	Spec     spec.Options
	Own      []*manifest.Manifest // the sysop's own doors
	MaxBytes int64                // of one package, unpacked
	Progress io.Writer            // takes downloads' progress, warnings and what is waited for
}

// Installer keeps the packages of one home.
type Installer struct {
	Options
	nodes *nodes.Table
}

// New opens nothing and creates nothing.
func New(o Options) *Installer { return &Installer{Options: o, nodes: nodes.NewTable()} }

func (in *Installer) releases() string { return filepath.Join(in.Home.Packages(), "releases") }
func (in *Installer) staging() string  { return filepath.Join(in.Home.Packages(), "staging") }

// Dir is the folder of a release's files.
func (in *Installer) Dir(r Release) string { return filepath.Join(in.releases(), r.Folder) }

// Storage is the folder of all that a package's doors have saved.
func (in *Installer) Storage(name string) string {
	return filepath.Dir(in.Home.DataDir(home.PackageStorageID(name)))
}

// List gives the installed packages by name.
func (in *Installer) List() (list []Installed, err error) {
	st, err := in.read()
	for _, name := range st.names() {
		list = append(list, st.Packages[name])
	}
	return list, err
}

// Find gives the package with a folder name or id.
func (in *Installer) Find(name string) (Installed, error) {
	st, err := in.read()
	if err != nil {
		return Installed{}, err
	}
	return st.require(name)
}

// change is one command's work, done while no other holds the lock on packages.
type change struct {
	*Installer
	ctx       context.Context
	old, next state
	held      []string // the ids of the doors that it has shut
	reopen    []func()
}

func (in *Installer) change(ctx context.Context, work func(*change) error) (err error) {
	if err := errors.Join(in.Home.Create(), os.MkdirAll(in.releases(), 0o755)); err != nil {
		return err
	}
	unlock, err := in.Home.LockPackages(ctx, func() { fmt.Fprintln(in.Progress, "Waiting for another pkg command or a backup to end.") })
	if err != nil {
		return err
	}
	defer unlock()
	c := &change{Installer: in, ctx: ctx}
	if c.old, err = in.sweep(); err != nil {
		return err
	}
	c.next = c.old.clone()
	err = work(c)
	// A replaced play copy goes before its doors open, so that nobody saves in it.
	if st, readErr := in.read(); readErr == nil {
		in.warn(in.sweepPlayCopies(st))
	}
	for _, open := range c.reopen {
		open()
	}
	_, sweepErr := in.sweep()
	in.warn(sweepErr)
	return err
}

func (in *Installer) warn(err error) {
	if err != nil {
		fmt.Fprintln(in.Progress, "warning: cannot clear up:", err)
	}
}

// commit makes the next state the board's.
func (c *change) commit() error {
	if err := c.ctx.Err(); err != nil {
		return err
	}
	return c.write(c.next)
}
