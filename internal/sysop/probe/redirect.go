package probe

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/sandbox"
)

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
func (s *Stage) moved(text string) string { return replacePaths(text, s.copies) }

// replacePaths replaces whole paths only, so that /games/lord2 is not taken for a part of /games/lord.
func replacePaths(text string, by map[string]string) string {
	var out strings.Builder
	paths := longestFirst(by)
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
		out.WriteString(by[paths[i]])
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
	spelled := map[string]string{}
	for path, to := range s.copies {
		spelled[manifest.Escape(path)] = manifest.Escape(to)
	}
	whole := strings.ReplaceAll(arg, "{manifest_dir}", manifest.Escape(filepath.Dir(s.plan.Manifest.File)))
	if moved := replacePaths(whole, spelled); moved != whole {
		return moved
	}
	return arg
}
