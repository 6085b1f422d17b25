// Package probe runs a door where it can do no harm: on a scratch copy of its
// files, for an emulated terminal whose screen can be read and typed at.
package probe

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/native"
	"lintel/internal/door/sandbox"
	"lintel/internal/files/home"
)

const scratchPrefix = "scratch-"

// Stage is a door with scratch folders in place of its own. Its runs take no
// node of the real door's and leave no record. Close it after its calls.
type Stage struct {
	plan   door.Launch
	copies map[string]string // by the path of what was copied
}

// InFolder makes a stage on which a door runs in its own working_dir, which
// must be a scratch folder already. plan is the launch that its runs are modelled on.
func InFolder(plan *door.Launch) (*Stage, error) {
	removeAbandoned(plan.Home)
	scratch, err := os.MkdirTemp(plan.Home.Data(), scratchPrefix)
	if err != nil {
		return nil, fmt.Errorf("cannot make a scratch folder: %w; run this as the user that serves the board", err)
	}
	s := &Stage{plan: *plan, copies: map[string]string{}}
	s.plan.Scratch, s.plan.Scores = scratch, unsavedScores{plan.Scores}
	return s, nil
}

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
func (s *Stage) Close() error { return door.RemoveTree(s.plan.Scratch) }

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
	return strings.ReplaceAll(text, s.plan.Scratch, s.plan.Home.Dir)
}

// removeAbandoned clears what a command that was killed has left.
func removeAbandoned(h home.Home) {
	const longestUse = 12 * time.Hour
	entries, _ := os.ReadDir(h.Data()) // making a new one fails too, and says why
	for _, e := range entries {
		if info, err := e.Info(); err == nil && strings.HasPrefix(e.Name(), scratchPrefix) && time.Since(info.ModTime()) > longestUse {
			_ = door.RemoveTree(filepath.Join(h.Data(), e.Name())) // the next stage tries again
		}
	}
}

func (s *Stage) copyFolders(plan *door.Launch) error {
	for i, dir := range plan.LastingDirs() {
		if _, err := os.Lstat(dir); err == nil {
			s.copies[dir] = s.plan.LastingDirs()[i]
		}
	}
	own := sandbox.OwnFolders(plan.Home, plan.Manifest, plan.Sandbox)
	slices.Sort(own) // a folder comes before those within it
	for i, dir := range own {
		if s.moved(dir) == dir {
			s.copies[dir] = filepath.Join(s.plan.Scratch, fmt.Sprint(i), filepath.Base(dir))
		}
	}
	c := copier{budget: mostCopied}
	c.board, _ = os.Stat(plan.Home.Dir) // the scratch folder has just been made in it
	if !s.isolated() {
		c.rewrite = s.moved // no sandbox can show it the copy under the real path
	}
	for dir, to := range s.copies {
		if err := c.copy(dir, to); err != nil {
			return fmt.Errorf("cannot make a scratch copy of %s: %w", dir, err)
		}
	}
	return nil
}

func (s *Stage) isolated() bool {
	return s.plan.Sandbox != nil && s.plan.Sandbox.Mode == manifest.SandboxIsolated
}

func longestFirst(copies map[string]string) []string {
	return slices.SortedFunc(maps.Keys(copies), func(a, b string) int { return len(b) - len(a) })
}

// moved puts the copies' paths in text, in place of the real folders'.
func (s *Stage) moved(text string) string {
	var out strings.Builder
	paths := longestFirst(s.copies)
	for text != "" {
		i := slices.IndexFunc(paths, func(path string) bool {
			rest, ok := strings.CutPrefix(text, path)
			return ok && (rest == "" || strings.ContainsAny(rest[:1], "/\"' \t\r\n:;,)"))
		})
		if i < 0 {
			out.WriteByte(text[0])
			text = text[1:]
			continue
		}
		out.WriteString(s.copies[paths[i]])
		text = text[len(paths[i]):]
	}
	return out.String()
}

// redirect has the manifest and the sandbox name the copies.
func (s *Stage) redirect() {
	m := *s.plan.Manifest
	s.plan.Manifest = &m
	m.WorkingDir = s.moved(m.WorkingDir)
	if m.Runtime == manifest.RuntimeDOS {
		m.File = s.moved(m.File) // {manifest_dir} must still be working_dir
	} else {
		m.Command, m.Args, m.Env = s.moved(m.Command), slices.Clone(m.Args), maps.Clone(m.Env)
		for i, arg := range m.Args {
			m.Args[i] = s.movedArg(arg)
		}
		for name, value := range m.Env {
			m.Env[name] = s.moved(value)
		}
	}
	if s.isolated() {
		box := *s.plan.Sandbox
		box.Write = slices.DeleteFunc(slices.Clone(box.Write), func(path string) bool { return s.moved(path) != path })
		box.OwnWrite, box.StandIns = slices.Collect(maps.Values(s.copies)), s.copies
		s.plan.Sandbox = &box
	}
}

func (s *Stage) movedArg(arg string) string {
	spelled := Stage{copies: map[string]string{}}
	for path, to := range s.copies {
		spelled.copies[manifest.Escape(path)] = manifest.Escape(to)
	}
	whole := strings.ReplaceAll(arg, "{manifest_dir}", manifest.Escape(filepath.Dir(s.plan.Manifest.File)))
	if moved := spelled.moved(whole); moved != whole {
		return moved
	}
	return arg
}
