package sandbox

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
)

// tree is a folder that holds a home and a game.
type tree struct {
	t   *testing.T
	top string
}

// newTree also gives the spec of an isolated run of the game.
func newTree(t *testing.T) (tree, Spec) {
	d := tree{t, resolve(t.TempDir()).real}
	for _, name := range []string{
		"srv/home/lintel.json", "srv/home/hostkeys/key", "srv/home/data/lintel.db", "srv/home/doors/game.json",
		"srv/home/data/doors/game/save", "srv/home/data/doors/other/save", "srv/home/dropfiles/game/node1/DOOR.SYS",
		"srv/home/packages/quest/run", "srv/home/doors/inner/save", "bin/lintel", "game/run", "art/logo", "scores/top",
	} {
		d.write(name)
	}
	return d, Spec{
		Sandbox: manifest.Sandbox{Mode: manifest.SandboxIsolated},
		Home:    home.Home{Dir: d.path("srv/home"), Doors: d.path("srv/home/doors")},
		Lintel:  d.path("bin/lintel"), WorkingDir: d.path("game"), Programs: d.paths("game/run"),
		RunDirs: d.paths("srv/home/dropfiles/game/node1"), Storage: d.paths("srv/home/data/doors/game"),
	}
}

func (d tree) path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(d.top, name)
}

func (d tree) paths(name string) []string { return []string{d.path(name)} }

func (d tree) write(name string) {
	must(d.t, os.MkdirAll(filepath.Dir(d.path(name)), 0o755))
	must(d.t, os.WriteFile(d.path(name), nil, 0o644))
}

// link puts a link in place of whatever has the name, and gives its path.
func (d tree) link(name, to string) string {
	must(d.t, os.RemoveAll(d.path(name)))
	must(d.t, os.Symlink(d.path(to), d.path(name)))
	return d.path(name)
}

func TestWhatADoorSees(t *testing.T) {
	for name, c := range map[string]struct {
		change             func(tree, *Spec)
		write, read, never string // the paths that it may write, only read, and not see
	}{
		"by default": {
			change: func(tree, *Spec) {},
			write:  "game/save srv/home/data/doors/game/save srv/home/dropfiles/game/node1/DOOR.SYS",
			read:   "game/run /usr/bin/env",
			never:  "art bin/lintel /etc/shadow /etc/hosts srv/home/doors srv/home/hostkeys/key srv/home/data/lintel.db srv/home/data/doors/other",
		},
		"with a network": {change: func(_ tree, s *Spec) { s.Network = true }, read: "/etc/hosts", never: "/etc/shadow"},
		"with grants": {
			change: func(d tree, s *Spec) { s.Read, s.Write = d.paths("art"), d.paths("scores") },
			write:  "scores/top", read: "art/logo", never: "bin",
		},
		"with a grant above the home": {
			change: func(d tree, s *Spec) { s.Write = d.paths(".") },
			write:  "art/logo srv/home/data/doors/game/save", read: "bin/lintel game/run",
			never: "srv/home/lintel.json srv/home/doors/game.json srv/home/hostkeys/key srv/home/data/lintel.db",
		},
		"with a grant of the doors folder": {
			change: func(_ tree, s *Spec) { s.Write = []string{s.Home.Doors} },
			read:   "srv/home/doors/game.json", never: "srv/home/lintel.json",
		},
		"working inside the doors folder": {
			change: func(d tree, s *Spec) { s.WorkingDir = d.path("srv/home/doors/inner") },
			write:  "srv/home/doors/inner/save", read: "game/run", never: "game/save srv/home/doors/game.json",
		},
		"as a package with no storage": {
			change: func(d tree, s *Spec) {
				s.WorkingDir, s.Programs = d.path("srv/home/packages/quest"), d.paths("srv/home/packages/quest/run")
				s.OwnRead, s.ReadOnlyWorkingDir, s.ReadOnlyStorage = []string{s.WorkingDir}, true, true
			},
			write: "srv/home/dropfiles/game/node1", read: "srv/home/packages/quest srv/home/data/doors/game", never: "srv/home/packages",
		},
		"as an extension": {
			change: func(d tree, s *Spec) {
				s.Hosts = []manifest.Host{
					{WorkingDir: d.path("art")}, {WorkingDir: d.path("srv/home/packages/quest"), Packaged: true},
					{WorkingDir: d.path("srv/home/data")}, {WorkingDir: "/etc"}, {WorkingDir: d.link("game/link", "scores")},
				}
			},
			read: "art/logo srv/home/packages/quest/run", never: "srv/home/data/lintel.db /etc/shadow scores/top",
		},
		"through a link that the sysop made": {
			change: func(d tree, s *Spec) { s.Read = []string{d.link("srv/home/doors/art", "art")} },
			read:   "art/logo",
		},
		"where the board's files are links into its folder": {
			change: func(d tree, _ *Spec) {
				d.write("game/key")
				d.write("game/door.json")
				d.link("srv/home/hostkeys/key", "game/key")
				d.link("srv/home/doors/game.json", "game/door.json")
			},
			write: "game/save", read: "game/door.json", never: "game/key",
		},
		"where a link leads to lintel": {
			change: func(d tree, s *Spec) {
				d.write("game/bin/other")
				s.Lintel = d.link("game/bin/lintel", "bin/lintel")
			},
			write: "game/save", read: "game/bin",
		},
	} {
		t.Run(name, func(t *testing.T) {
			d, s := newTree(t)
			c.change(d, &s)
			v, err := newView(s)
			must(t, err)
			for want, names := range map[string]string{"write": c.write, "read": c.read, "never": c.never} {
				for name := range strings.FieldsSeq(names) {
					got := "never"
					if a := v.at(resolve(d.path(name)).real); a == writable {
						got = "write"
					} else if a.showsHost() {
						got = "read"
					}
					if got != want {
						t.Errorf("%s: %s, want %s", name, got, want)
					}
				}
			}
			if v.warning != "" {
				t.Error(v.warning)
			}
		})
	}
}

func TestWhatADoorIsRefused(t *testing.T) {
	for name, c := range map[string]struct {
		change func(tree, *Spec)
		want   string
	}{
		"the host keys":                            {func(_ tree, s *Spec) { s.Read = []string{s.Home.HostKeys()} }, "private files"},
		"another's saves":                          {func(d tree, s *Spec) { s.Write = d.paths("srv/home/data/doors/other") }, "private files"},
		"a package's folder":                       {func(d tree, s *Spec) { s.WorkingDir = d.path("srv/home/packages/quest") }, "private files"},
		"a missing grant":                          {func(d tree, s *Spec) { s.Read = d.paths("gone") }, "no such file"},
		"a grant by a link":                        {func(d tree, s *Spec) { s.Read = []string{d.link("game/link", "art")} }, "is a link"},
		"a loop of links":                          {func(d tree, s *Spec) { s.Read = []string{d.link("loop", "loop")} }, "too many levels"},
		"a command by a link":                      {func(d tree, _ *Spec) { d.link("game/run", "art/logo") }, "is a link"},
		"a folder to run":                          {func(d tree, s *Spec) { s.Programs = d.paths("art") }, "not a program"},
		"the database to run":                      {func(_ tree, s *Spec) { s.Programs = []string{s.Home.Database()} }, "not a program"},
		"a manifest that it could write":           {func(d tree, _ *Spec) { d.link("srv/home/doors/new.json", "game/new.json") }, "could create"},
		"a link to the home that it could replace": {func(d tree, s *Spec) { s.Home.Dir = d.link("game/home", "srv/home") }, "could replace the link"},
	} {
		d, s := newTree(t)
		c.change(d, &s)
		if _, err := newView(s); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: %v, want %q", name, err, c.want)
		}
	}
}

func TestASharedWorkingDirIsNotWritable(t *testing.T) {
	d, s := newTree(t)
	for _, dir := range []string{"/", "/usr", "/usr/bin", "/dev", s.Home.Dir} {
		s.WorkingDir = dir
		v, err := newView(s)
		must(t, err)
		if v.at(dir) == writable || v.at(d.path("art")).showsHost() || !strings.Contains(v.warning, "not the door's own") {
			t.Errorf("%s has access %d, and the warning %q", dir, v.at(dir), v.warning)
		}
	}
}

func TestTheFoldersAboveTheHomeCannotBeMoved(t *testing.T) {
	d, s := newTree(t)
	s.Write = d.paths(".")
	v, err := newView(s)
	must(t, err)
	for name, want := range map[string]access{"srv": writable, "bin": writable, "art": absent} {
		if got := v.mounts[d.path(name)]; got != want {
			t.Errorf("the mount at %s has access %d, want %d", name, got, want)
		}
	}
}

func TestAWorkingDirThatBecameALinkIsNotOpened(t *testing.T) {
	d, s := newTree(t)
	b := &Box{spec: s}
	root, err := b.OpenWorkingDir(s.WorkingDir)
	must(t, err)
	root.Close()
	d.link("game", "srv/home/hostkeys")
	if _, err := b.OpenWorkingDir(s.WorkingDir); err == nil || !strings.Contains(err.Error(), "is a link") {
		t.Errorf("got %v", err)
	}
}
