package upkeep

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"lintel/internal/audit"
	"lintel/internal/door"
	"lintel/internal/door/nodes"
	"lintel/internal/files/home"
)

// ServerFile is locked by the server, and its modification time says when a server was last seen alive.
func ServerFile(h home.Home) string { return filepath.Join(h.Data(), "server.lock") }

var processBegan = time.Now()

// seat is a node of a door, as its folder names it.
type seat struct {
	slug string
	node int
}

// Recover clears up after runs whose process died, and closes their records as
// host_crash. Their programs must be gone already. A run of a live command
// holds its node, and is left alone. A file that cannot be cleared is only
// logged, since it must not keep the whole board down.
func (k *Keeper) Recover() error {
	// A run is recorded before its folder is made, so each live folder's record is in the later list.
	dirs, err := door.RunDirs(k.base.Home)
	if err != nil {
		k.base.Log.Error("cannot list the node folders", "error", err)
	}
	open, err := k.base.Store.OpenRuns()
	if err != nil {
		return fmt.Errorf("cannot read the open runs: %w", err)
	}
	crashed, live, err := k.sortOut(open)
	if err != nil {
		return err
	}
	for _, dir := range dirs {
		if live[seat{dir.Slug, dir.Node}] {
			continue
		}
		if err := k.clearRunDir(dir); err != nil {
			k.base.Log.Error("cannot clear a node folder", "folder", dir.Path, "error", err)
		}
	}
	k.restoreWorkingDirs()
	lastSeen := k.lastSeenAlive()
	for _, r := range crashed {
		// The outage is not the caller's time.
		k.launcher.CloseCrashed(r, slices.MaxFunc([]time.Time{r.StartedAt, lastSeen}, time.Time.Compare))
	}
	k.makeUpCleanups()
	return nil
}

// sortOut takes the open runs, newest first. Of those on a node that is held, only the newest is live.
func (k *Keeper) sortOut(open []audit.Record) (crashed []audit.Record, live map[seat]bool, err error) {
	live = map[seat]bool{}
	for _, r := range open {
		release, err := k.nodes.Hold(k.base.Home.NodeLocks(r.DoorID), r.Node)
		switch at := (seat{r.Slug, r.Node}); {
		case err == nil:
			release()
		case !errors.Is(err, nodes.ErrFull):
			return nil, nil, fmt.Errorf("cannot tell whether %s is running: %w", r.Slug, err)
		case !live[at]:
			live[at] = true
			continue
		}
		crashed = append(crashed, r)
	}
	return crashed, live, nil
}

// clearRunDir holds the node meanwhile, so that no command starts a run in the folder.
func (k *Keeper) clearRunDir(dir door.RunDir) error {
	if m := k.base.Catalog.Find(dir.Slug); m != nil {
		release, err := k.nodes.Hold(k.base.Home.NodeLocks(m.ID), dir.Node)
		if errors.Is(err, nodes.ErrFull) {
			return nil
		} else if err != nil {
			return err
		}
		defer release()
	}
	return door.RemoveTree(dir.Path)
}

func (k *Keeper) restoreWorkingDirs() {
	for _, m := range k.base.Catalog.Doors() {
		if len(m.Dropfiles) == 0 || m.StartsInNodeDir() {
			continue
		}
		if err := door.RestoreWorkingDir(m.WorkingDir); err != nil {
			k.base.Log.Error("cannot take the dropfiles out of a working_dir", "door", m.Slug, "error", err)
		}
	}
}

// lastSeenAlive is zero if the only sign of life is this process's own.
func (k *Keeper) lastSeenAlive() time.Time {
	info, err := os.Stat(ServerFile(k.base.Home))
	if err != nil || info.ModTime().After(processBegan) {
		return time.Time{}
	}
	return info.ModTime()
}
