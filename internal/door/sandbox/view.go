package sandbox

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

type access int

const (
	absent   access = iota
	fresh           // made anew for the run: /tmp, /dev, /proc
	hidden          // covered with an empty folder or an unreadable file
	system          // read-only, and no door could have changed the way to it
	readOnly        // a host path
	writable        // a host path
)

func (a access) showsHost() bool { return a >= system }

// view is the file system as an isolated door sees it. Everything is mounted
// at its real path, and the links by which it was named are made again.
type view struct {
	layout
	mounts  map[string]access
	links   map[string]string
	sources map[string]string // of the mounts that show another path of the host
	warning string
}

// sharedDirs are working folders that a manifest names for want of one of its
// own. Writing there would be a way out, so naming them grants nothing.
var sharedDirs = append([]string{"/tmp", "/var/tmp", "/run", "/dev", "/proc", "/sys"}, systemDirs...)

func newView(s Spec) (*view, error) {
	v := &view{
		layout: newLayout(s), links: map[string]string{}, sources: map[string]string{},
		mounts: map[string]access{"/tmp": fresh, "/dev": fresh, "/proc": fresh},
	}
	v.addSystem(systemPaths)
	if s.Network {
		v.addSystem(networkPaths)
	}
	v.addHosts(s)
	if err := v.addGrants(s); err != nil {
		return nil, err
	}
	v.addSettings(settingsOf(s.Programs))
	v.hideBoard()
	v.addOwn(s.OwnRead, readOnly)
	v.addOwn(slices.Concat(s.OwnWrite, s.RunDirs), writable)
	v.addOwn(s.Storage, writableUnless(s.ReadOnlyStorage))
	for path, standIn := range s.StandIns {
		at, source := resolve(path), resolve(standIn).real
		v.add(at, v.at(source))
		v.sources[at.real] = source
	}

	guarded := []resolved{v.doors, v.lintel}
	if bwrap, err := exec.LookPath("bwrap"); err == nil {
		guarded = append(guarded, resolve(bwrap))
	}
	for _, path := range linksIn(s.Home.Doors) {
		if strings.EqualFold(filepath.Ext(path), ".json") {
			guarded = append(guarded, resolve(path))
		}
	}
	for _, path := range s.Programs {
		program, err := v.addProgram(s, path)
		if err != nil {
			return nil, err
		}
		guarded = append(guarded, program)
	}
	for _, r := range guarded {
		if v.at(r.real) == writable {
			if r.err != nil {
				return nil, fmt.Errorf("sandbox: the door could create %s, which the board would then use; remove the link to it", r.real)
			}
			v.mounts[r.real] = readOnly
		}
	}
	for _, r := range slices.Concat(guarded, v.secrets, []resolved{v.home}) {
		if err := v.guardLinks(r); err != nil {
			return nil, err
		}
	}
	v.pin()
	v.linkScores(s.DataDir)
	return v, nil
}

// linkScores lets a system's game, whose score file has a fixed path, keep it in
// the door's data folder. A door that is granted any of the real ones gets no link.
func (v *view) linkScores(dataDir string) {
	const scores = "/var/games"
	taken := slices.Concat(v.paths(), slices.Collect(maps.Keys(v.links)))
	if dataDir != "" && v.at(scores) == absent && !slices.ContainsFunc(taken, func(path string) bool { return within(path, scores) || within(scores, path) }) {
		v.links[scores] = filepath.Join(dataDir, "games")
	}
}

func writableUnless(locked bool) access {
	if locked {
		return readOnly
	}
	return writable
}

// at says what the door may do at a path, by the nearest mount at or above it.
func (v *view) at(path string) access {
	for ; ; path = filepath.Dir(path) {
		if a, ok := v.mounts[path]; ok || path == "/" {
			return a
		}
	}
}

func (v *view) add(r resolved, a access) {
	v.mounts[r.real] = a
	v.addLinks(r)
}

func (v *view) addLinks(r resolved) {
	for _, k := range r.links {
		v.links[k.at] = k.to
	}
}

func (v *view) addSystem(paths []string) {
	for _, path := range paths {
		if r := resolve(path); r.err == nil && v.at(r.real) == system {
			v.addLinks(r)
		} else if r.err == nil {
			v.add(r, system)
		}
	}
}

func (v *view) addOwn(paths []string, a access) {
	for _, path := range paths {
		v.add(resolve(path), a)
	}
}

// addHosts shows the working folders of extended doors, but for one that is
// missing, is not that door's own, or lies behind a link that it could have made.
func (v *view) addHosts(s Spec) {
	for _, h := range s.Hosts {
		r, err := v.granted("working_dir", h.WorkingDir)
		if err == nil && !v.shared(r.real) && (h.Packaged || !v.secret(r.real)) {
			v.add(r, readOnly)
		}
	}
}

// madeByLintel reports whether path is in a folder that Lintel itself gives the run.
func madeByLintel(s Spec, path string) bool {
	return slices.ContainsFunc(slices.Concat(s.OwnRead, s.OwnWrite, s.Storage), func(own string) bool { return within(path, resolve(own).real) })
}

func (v *view) addGrants(s Spec) error {
	grant := func(field, path string, a access) error {
		r, err := v.granted(field, path)
		switch {
		case err != nil:
			return err
		case v.secret(r.real) && !madeByLintel(s, r.real):
			return fmt.Errorf("%s: %s is among the board's private files, which no isolated door may see; name a folder elsewhere", field, path)
		case field != "working_dir":
		case v.shared(r.real):
			v.warning = fmt.Sprintf("working_dir %s is not the door's own, so nothing can be saved there; give the door a folder", path)
			if a = v.at(r.real); a == absent && r.real != "/" {
				v.add(r, hidden)
			}
			v.addLinks(r)
			return nil
		}
		v.add(r, a)
		return nil
	}
	for _, path := range s.Read {
		if err := grant("sandbox.read", path, readOnly); err != nil {
			return err
		}
	}
	if err := grant("working_dir", s.WorkingDir, writableUnless(s.ReadOnlyWorkingDir)); err != nil {
		return err
	}
	for _, path := range s.Write {
		if err := grant("sandbox.write", path, writable); err != nil {
			return err
		}
	}
	return nil
}

func (v *view) hideBoard() {
	// Where the manifests lie in the home itself, they go with it.
	v.add(v.home, hidden)
	for _, s := range v.secrets {
		if s.err == nil && v.at(s.real).showsHost() {
			v.mounts[s.real] = hidden
		}
	}
}

func (v *view) addProgram(s Spec, path string) (resolved, error) {
	r := resolve(path)
	if r.err == nil && v.at(r.real).showsHost() {
		v.addLinks(r) // wherever they came from, they show nothing new
		return r, nil
	}
	r, err := v.granted("command", path)
	if err != nil {
		return r, err
	}
	if info, err := os.Stat(r.real); err != nil || !info.Mode().IsRegular() || v.secret(r.real) && !madeByLintel(s, r.real) {
		return r, fmt.Errorf("command: %s is not a program that a door may run; name the game's own", path)
	}
	v.add(r, readOnly)
	return r, nil
}

// guardLinks keeps the door from replacing a link on the way to r. Nothing can
// be mounted on a link, so the folder that holds it becomes read-only.
func (v *view) guardLinks(r resolved) error {
	for _, k := range r.links {
		dir := filepath.Dir(k.at)
		if v.mounts[dir] == writable {
			return fmt.Errorf("sandbox: the door could replace the link %s, since it may write in %s; name %s itself", k.at, dir, r.real)
		}
		if v.at(dir) == writable {
			v.mounts[dir] = readOnly
		}
	}
	return nil
}

// pin mounts each writable folder above a mount on itself, since a mount point
// cannot be renamed: else a door could move the home away and put its own there.
func (v *view) pin() {
	for _, path := range v.paths() {
		for dir := filepath.Dir(path); dir != "/"; dir = filepath.Dir(dir) {
			if v.at(dir) == writable {
				v.mounts[dir] = writable
			}
		}
	}
}

// source is the host's path of what the door finds at path.
func (v *view) source(path string) string {
	for at, source := range v.sources {
		if within(path, at) {
			return source + path[len(at):]
		}
	}
	return path
}

// paths lists the mounts, each after those above it.
func (v *view) paths() []string { return slices.Sorted(maps.Keys(v.mounts)) }
