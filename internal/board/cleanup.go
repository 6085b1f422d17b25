package board

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"lintel/internal/audit"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/bridge"
	"lintel/internal/door/nodes"
	"lintel/internal/terminal/caller"
)

// cleanupWait is the longest that a caller or a starting server waits for a
// cleanup. Without a wait, whoever came straight back would find the door full.
const cleanupWait = 3 * time.Second

// owedDir has a file for each node of a door whose cleanup has yet to run. The
// file is made before the door starts, so that no crash can lose it.
func (b *Board) owedDir(m *manifest.Manifest) string {
	return filepath.Join(b.home.Data(), "cleanups", filepath.Base(b.home.NodeLocks(m.ID)))
}

func (b *Board) owedFile(m *manifest.Manifest, node int) string {
	return filepath.Join(b.owedDir(m), strconv.Itoa(node))
}

func (b *Board) settleCleanup(m *manifest.Manifest, node int) {
	if err := os.Remove(b.owedFile(m, node)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		b.log.Error("cannot note that a cleanup is done", "door", m.Slug, "error", err)
	}
}

// hostOnNode is host for a launch that holds a node. Unless it fails, the door's cleanup is owed.
func (b *Board) hostOnNode(ctx context.Context, terminal *caller.Caller, launch *door.Launch, record *audit.Record, o bridge.Options) error {
	m, node := launch.Manifest, record.Node
	if m.Cleanup == nil {
		return b.host(ctx, terminal, launch, record, o)
	}
	if _, err := os.Stat(b.owedFile(m, node)); err == nil { // the command that last had the node was killed
		b.cleanUp(m, node)
	}
	if err := errors.Join(os.MkdirAll(b.owedDir(m), 0o700), os.WriteFile(b.owedFile(m, node), nil, 0o600)); err != nil {
		b.log.Error("cannot note a cleanup, so a crash would skip it", "door", m.Slug, "error", err)
	}
	err := b.host(ctx, terminal, launch, record, o)
	if err != nil { // what lies in the game's folder may be another door's
		b.settleCleanup(m, node)
	}
	return err
}

// cleanUp hands the run's node to the door's cleanup, and waits a little for it.
func (r *run) cleanUp() {
	if r.door.Cleanup == nil {
		return
	}
	done := r.call.board.startCleanup(r.door, r.node, r.release)
	r.release = func() {}
	awaitCleanups(done)
}

// makeUpCleanups runs those that a crash or a stop left owed.
func (b *Board) makeUpCleanups() {
	var started []<-chan struct{}
	for _, m := range b.catalog.Doors() {
		owed, _ := os.ReadDir(b.owedDir(m)) // most doors have no such folder
		for _, file := range owed {
			node, err := strconv.Atoi(file.Name())
			if err != nil {
				continue
			}
			switch release, err := b.nodes.Hold(b.home.NodeLocks(m.ID), node); {
			case errors.Is(err, nodes.ErrFull): // a live command will run its own
			case err != nil:
				b.log.Error("cannot hold a node for its cleanup", "door", m.Slug, "error", err)
			default:
				started = append(started, b.startCleanup(m, node, release))
			}
		}
	}
	awaitCleanups(started...)
}

func (b *Board) startCleanup(m *manifest.Manifest, node int, release func()) <-chan struct{} {
	done := make(chan struct{})
	b.open.Go(func() {
		defer close(done)
		defer release()
		b.cleanUp(m, node)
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

// cleanUp runs a door's cleanup, if it has one, on a node that is held.
func (b *Board) cleanUp(m *manifest.Manifest, node int) {
	if m.Cleanup == nil {
		return
	}
	path := b.home.RunLog(m.Slug, "cleanup-node"+strconv.Itoa(node))
	if err := b.runCleanup(m, node, path); err != nil {
		b.log.Error("cleanup failed", "door", m.Slug, "node", node, "error", err, "log", path)
		b.mu.Lock()
		stopping := b.stopping
		b.mu.Unlock()
		if stopping { // the stop may have killed it, so the next start tries again
			return
		}
	}
	b.settleCleanup(m, node)
}

// runCleanup is no door opened, so it stores no audit record. Only its timeout ends it.
func (b *Board) runCleanup(m *manifest.Manifest, node int, logPath string) error {
	_ = os.Remove(logPath) // there may be none
	log := door.NewLog(logPath, int64(b.Settings().Retention.LogRunKB)<<10)
	defer log.Close()
	launch := b.jobLaunch(m, *m.Cleanup, strings.ToLower(rand.Text()), log)
	launch.Call.Node = node
	started, err := door.Start(launch)
	if err != nil {
		return err
	}
	terminal := caller.New(strings.NewReader(""), log, caller.Info{})
	defer terminal.HangUp()
	end := bridge.Run(context.Background(), terminal, started, bridge.Options{Charset: door.Charset(m), Timeout: m.Cleanup.Timeout.Duration(), Pacer: b.pacer})
	if end.Outcome != audit.Exited || end.Status != 0 {
		err = fmt.Errorf("%s with status %d", end.Outcome, end.Status)
	}
	return errors.Join(err, started.Clear())
}
