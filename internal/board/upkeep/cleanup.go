package upkeep

import (
	"context"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"lintel/internal/board/runs"
	"lintel/internal/config/manifest"
	"lintel/internal/door/nodes"
)

// cleanupWait is the longest that a caller or a starting server waits for a
// cleanup. Without a wait, whoever came straight back would find the door full.
const cleanupWait = 3 * time.Second

// owedDir has a file for each node of a door whose cleanup has yet to run. The
// file is made before the door starts, so that no crash can lose it.
func (k *Keeper) owedDir(m *manifest.Manifest) string {
	return filepath.Join(k.base.Home.Data(), "cleanups", filepath.Base(k.base.Home.NodeLocks(m.ID)))
}

func (k *Keeper) owedFile(m *manifest.Manifest, node int) string {
	return filepath.Join(k.owedDir(m), strconv.Itoa(node))
}

func (k *Keeper) settleCleanup(m *manifest.Manifest, node int) {
	if err := os.Remove(k.owedFile(m, node)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		k.base.Log.Error("cannot note that a cleanup is done", "door", m.Slug, "error", err)
	}
}

// OweCleanup calls play, which runs a door on a node that is held. Unless play
// fails, the door's cleanup is owed from then on.
func (k *Keeper) OweCleanup(m *manifest.Manifest, node int, play func() error) error {
	if m.Cleanup == nil {
		return play()
	}
	if _, err := os.Stat(k.owedFile(m, node)); err == nil { // the command that last had the node was killed
		k.CleanUp(m, node)
	}
	if err := errors.Join(os.MkdirAll(k.owedDir(m), 0o700), os.WriteFile(k.owedFile(m, node), nil, 0o600)); err != nil {
		k.base.Log.Error("cannot note a cleanup, so a crash would skip it", "door", m.Slug, "error", err)
	}
	err := play()
	if err != nil { // what lies in the game's folder may be another door's
		k.settleCleanup(m, node)
	}
	return err
}

// CleanUpAfter hands a run's node to the door's cleanup, and waits a little for it.
func (k *Keeper) CleanUpAfter(r *runs.Run) {
	if r.Door.Cleanup != nil {
		awaitCleanups(k.startCleanup(r.Door, r.Node, r.KeepNode()))
	}
}

// makeUpCleanups runs those that a crash or a stop left owed.
func (k *Keeper) makeUpCleanups() {
	var started []<-chan struct{}
	for _, m := range k.base.Catalog.Doors() {
		owed, _ := os.ReadDir(k.owedDir(m)) // most doors have no such folder
		for _, file := range owed {
			node, err := strconv.Atoi(file.Name())
			if err != nil {
				continue
			}
			switch release, err := k.nodes.Hold(k.base.Home.NodeLocks(m.ID), node); {
			case errors.Is(err, nodes.ErrFull): // a live command will run its own
			case err != nil:
				k.base.Log.Error("cannot hold a node for its cleanup", "door", m.Slug, "error", err)
			default:
				started = append(started, k.startCleanup(m, node, release))
			}
		}
	}
	awaitCleanups(started...)
}

func (k *Keeper) startCleanup(m *manifest.Manifest, node int, release func()) <-chan struct{} {
	done := make(chan struct{})
	k.lines.Go(func() {
		defer close(done)
		defer release()
		k.CleanUp(m, node)
	})
	return done
}

func awaitCleanups(started ...<-chan struct{}) {
	limit := time.After(cleanupWait)
	for _, done := range started {
		select {
		case <-done:
		case <-limit:
			return
		}
	}
}

// CleanUp runs a door's cleanup, if it has one, on a node that is held. Only its timeout ends it.
func (k *Keeper) CleanUp(m *manifest.Manifest, node int) {
	if m.Cleanup == nil {
		return
	}
	name := "cleanup-node" + strconv.Itoa(node)
	path := k.base.Home.RunLog(m.Slug, name)
	_ = os.Remove(path) // there may be none
	log := k.launcher.OpenLog(m.Slug, name)
	defer log.Close()
	plan := k.launcher.ForJob(m, *m.Cleanup, strings.ToLower(rand.Text()), log)
	plan.Call.Node = node
	if err := k.launcher.RunUnrecorded(context.Background(), plan, log, m.Cleanup.Timeout.Duration()); err != nil {
		k.base.Log.Error("cleanup failed", "door", m.Slug, "node", node, "error", err, "log", path)
		if k.lines.Stopping() { // the stop may have killed it, so the next start tries again
			return
		}
	}
	k.settleCleanup(m, node)
}
