package installer

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/nodes"
	"lintel/internal/files/home"
)

var errInUse = errors.New("a door is running")

// shut keeps callers out of some doors until open is called. It gives errInUse
// unless all are empty.
func (in *Installer) shut(ids []string) (open func(), err error) {
	var opens []func()
	open = func() {
		for _, one := range opens {
			one()
		}
	}
	for _, id := range union(ids) {
		path, occupied := in.Home.NodeLocks(id), false
		one, err := in.nodes.Shut(path)
		if err == nil {
			opens = append(opens, one)
			occupied, err = in.nodes.Occupied(path)
		}
		if occupied || errors.Is(err, nodes.ErrShut) {
			err = errInUse
		}
		if err != nil {
			open()
			return nil, err
		}
	}
	return open, nil
}

// awaitEmpty shuts a package's doors, and those that read its folders, for the
// rest of the change, once nobody is inside.
func (c *change) awaitEmpty(name string, ids []string) error {
	reads := func(h manifest.Host) bool { return h.StorageID == home.PackageStorageID(name) }
	for _, d := range c.makeDoors(c.old, c.Own).doors {
		if d.Manifest != nil && slices.ContainsFunc(d.Manifest.Origin.Hosts, reads) {
			ids = union(ids, []string{d.Manifest.ID})
		}
	}
	ids = slices.DeleteFunc(union(ids), func(id string) bool { return slices.Contains(c.held, id) })
	c.held = union(c.held, ids)
	for first := true; ; first = false {
		open, err := c.shut(ids)
		if err == nil {
			c.reopen = append(c.reopen, open)
		}
		if !errors.Is(err, errInUse) {
			return err
		}
		if first {
			fmt.Fprintf(c.Progress, "Waiting until nobody is in %s. Ctrl+C gives up, and changes nothing.\n", name)
		}
		select {
		case <-c.ctx.Done():
			return c.ctx.Err()
		case <-time.After(250 * time.Millisecond):
		}
	}
}

// sweep deletes what the state does not name or has given up, and returns the state.
func (in *Installer) sweep() (state, error) {
	st, err := in.read()
	if err != nil {
		return st, err
	}
	pending := len(st.Doomed) + len(st.Retired)
	for _, name := range st.Doomed {
		if err := door.RemoveTree(in.Storage(name)); err != nil {
			return st, fmt.Errorf("cannot purge the saved games of %s: %w", name, err)
		}
	}
	st.Doomed = nil
	st.Retired = slices.DeleteFunc(st.Retired, func(r Release) bool {
		open, err := in.shut(r.Readers)
		if err != nil {
			return false
		}
		defer open()
		return door.RemoveTree(in.Dir(r)) == nil
	})
	if len(st.Retired) != pending {
		if err := in.write(st); err != nil {
			return st, err
		}
	}
	named := slices.Concat(st.kept(), st.Retired)
	in.warn(errors.Join(
		in.sweepPlayCopies(st),
		removeFrom(in.Home.Packages(), func(name string) bool { return name == filepath.Base(in.staging()) || strings.HasPrefix(name, ".new-") }),
		removeFrom(in.releases(), func(name string) bool {
			return !slices.ContainsFunc(named, func(r Release) bool { return r.Folder == name })
		}),
	))
	return st, nil
}

func (in *Installer) sweepPlayCopies(st state) (err error) {
	for name, kept := range st.Saves {
		// Without a copy of its own, as when the state was lost, another may hold the only saves.
		if kept.Play == "" || !exists(filepath.Join(in.Storage(name), kept.Play)) {
			continue
		}
		err = errors.Join(err, removeFrom(in.Storage(name), func(entry string) bool {
			return strings.HasPrefix(entry, playPrefix) && strings.TrimSuffix(entry, shippedSuffix) != kept.Play
		}))
	}
	return err
}

func removeFrom(dir string, stale func(name string) bool) error {
	entries, err := os.ReadDir(dir)
	for _, e := range entries {
		if stale(e.Name()) {
			err = errors.Join(err, door.RemoveTree(filepath.Join(dir, e.Name())))
		}
	}
	return err
}

func union(lists ...[]string) []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(lists...))))
}
