// Package probe runs a door where it can do no harm: on a scratch copy of its
// files, for an emulated terminal whose screen can be read and typed at.
package probe

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/native"
	"lintel/internal/files/home"
)

// These begin the names of a stage's folders in the home.
const scratchPrefix, nodesPrefix = "scratch-", "_"

// Stage is a door with scratch folders in place of its own. Its runs take no
// node of the real door's and leave no record. Close it after its calls.
type Stage struct {
	plan   door.Launch
	copies map[string]string // by the path of what was copied
}

// InFolder makes a stage on which a door runs in its own working_dir, which
// must be a scratch folder already. plan is the launch that its runs are modelled on.
func InFolder(plan *door.Launch) (*Stage, error) {
	removeAbandoned(plan.Home.Data(), scratchPrefix)
	removeAbandoned(plan.Home.Dropfiles(), nodesPrefix)
	scratch, err := os.MkdirTemp(plan.Home.Data(), scratchPrefix)
	if err != nil {
		return nil, fmt.Errorf("cannot make a scratch folder: %w; run this as the user that serves the board", err)
	}
	s := &Stage{plan: *plan, copies: map[string]string{}}
	s.plan.Scratch, s.plan.Scores = scratch, unsavedScores{plan.Scores}
	if s.plan.NodesName, err = makeNodesFolder(plan.Home, len(plan.Manifest.Slug)); err != nil {
		return nil, errors.Join(err, os.Remove(scratch))
	}
	return s, nil
}

// makeNodesFolder gives a name that no slug can be. It is as long as the
// door's own where it can be, since many doors cut a dropfile's path short,
// and in lower case, since some fold the whole path before they open it.
func makeNodesFolder(h home.Home, length int) (name string, err error) {
	const shortest, longest = 3, 26
	if err := os.MkdirAll(h.Dropfiles(), home.Passable); err != nil {
		return "", err
	}
	for ; ; length++ {
		name = nodesPrefix + strings.Repeat("0", max(0, length-1-longest)) + strings.ToLower(rand.Text())[:min(max(length, shortest)-1, longest)]
		if err := os.Mkdir(filepath.Join(h.Dropfiles(), name), home.Passable); !errors.Is(err, fs.ErrExist) {
			return name, err
		}
	}
}

func (s *Stage) nodesFolder() string { return filepath.Join(s.plan.Home.Dropfiles(), s.plan.NodesName) }

// unsavedScores shows a native door its real scores, and keeps no new one.
type unsavedScores struct{ native.Scores }

func (unsavedScores) Add(int64, string) error { return nil }

// OnCopy makes a stage with a copy of every folder that the door may write in.
func OnCopy(plan *door.Launch) (*Stage, error) {
	s, err := InFolder(plan)
	if err != nil {
		return nil, err
	}
	// Or a sandbox that refuses the real door could take its copy.
	if err := plan.CheckSandbox(); err != nil && plan.Sandbox.FailClosed {
		return nil, errors.Join(&StartError{err}, s.Close())
	}
	if err := s.copyFolders(plan); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	s.redirect()
	return s, nil
}

// Close removes the scratch folders.
func (s *Stage) Close() error {
	return errors.Join(door.RemoveTree(s.plan.Scratch), door.RemoveTree(s.nodesFolder()))
}

// Door is the manifest by which the door runs here.
func (s *Stage) Door() *manifest.Manifest { return s.plan.Manifest }

// Sandbox is the one that the door runs in here, or nil.
func (s *Stage) Sandbox() *manifest.Sandbox { return s.plan.Sandbox }

// Dir is the folder that the door has for its working_dir.
func (s *Stage) Dir() string { return s.plan.Manifest.WorkingDir }

// CallerID is the user number of a caller who is given none.
func (s *Stage) CallerID() int64 { return s.plan.Call.UserID }

// Names gives the board's name and its sysop's.
func (s *Stage) Names() (board, sysop string) { return s.plan.Call.BoardName, s.plan.Call.SysopName }

// Real puts the real folders' paths in text, in place of their copies'.
func (s *Stage) Real(text string) string {
	for _, path := range longestFirst(s.copies) {
		text = strings.ReplaceAll(text, s.copies[path], path)
	}
	text = strings.ReplaceAll(text, s.nodesFolder(), filepath.Join(s.plan.Home.Dropfiles(), s.plan.Manifest.Slug))
	return strings.ReplaceAll(text, s.plan.Scratch, s.plan.Home.Dir)
}

// removeAbandoned clears what a command that was killed has left.
func removeAbandoned(dir, prefix string) {
	const longestUse = 12 * time.Hour
	entries, _ := os.ReadDir(dir) // making a new one fails too, and says why
	for _, e := range entries {
		if info, err := e.Info(); err == nil && strings.HasPrefix(e.Name(), prefix) && time.Since(info.ModTime()) > longestUse {
			_ = door.RemoveTree(filepath.Join(dir, e.Name())) // the next stage tries again
		}
	}
}
