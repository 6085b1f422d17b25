package backup

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
)

// Under data/ everything is taken but these, which describe running processes or are bulky and expire.
var transient = []string{"server.lock", "control", "locks", "hosts", "logs", "recordings"}

func isTransient(name string) bool {
	inData, ok := strings.CutPrefix(name, "data/")
	// The database's own files give way to its snapshot.
	return ok && slices.Contains(transient, inData) || name == "packages/staging" || strings.HasPrefix(name, databaseName)
}

// source is a file or folder at the top of a backup.
type source struct {
	name string // in the backup
	path string // on this machine
}

// plan says what of a home goes into a backup. A home may be a checkout, or a
// user's own home folder, so its top level is taken by name.
type plan struct {
	home    home.Home
	sources []source
	outside []WorkingDir
	// followed are the names at which a link can only be the sysop's.
	followed []string
	doors    []*manifest.Manifest
}

func newPlan(h home.Home, doors []*manifest.Manifest) (*plan, error) {
	p := &plan{home: h, sources: []source{{"doors", h.Doors}}, followed: []string{"data/doors"}, doors: doors}
	entries, err := os.ReadDir(h.Dir)
	if err != nil {
		return nil, err
	}
	for _, e := range entries {
		if name := e.Name(); slices.Contains([]string{"lintel.json", "hostkeys", "packages", "data"}, name) || strings.EqualFold(name, "welcome.ans") || strings.EqualFold(name, "header.ans") {
			p.take(name)
		}
	}
	for _, m := range doors {
		if m.Origin != nil {
			continue // all of it is under packages/ and data/
		}
		p.followed = append(p.followed, "doors/"+filepath.Base(m.File))
		if m.WorkingDir == "" || p.holds(m.WorkingDir) {
			continue
		}
		if name, ok := below(resolved(h.Dir), resolved(m.WorkingDir)); ok && !slices.Contains([]string{".", "doors", "dropfiles", labelName}, topOf(name)) {
			p.take(topOf(name))
		}
		if !p.holds(m.WorkingDir) {
			p.outside = append(p.outside, WorkingDir{m.Slug, resolved(m.WorkingDir)})
		}
	}
	return p, nil
}

func (p *plan) take(name string) {
	if s := (source{name, filepath.Join(p.home.Dir, name)}); !slices.Contains(p.sources, s) {
		p.sources = append(p.sources, s)
	}
}

func (p *plan) holds(path string) bool {
	_, ok := p.nameOf(resolved(path))
	return ok
}

// nameOf gives the name in the backup of an absolute path, if it has one.
func (p *plan) nameOf(path string) (string, bool) {
	for _, s := range p.sources {
		for _, dir := range []string{s.path, resolved(s.path)} {
			if name, ok := below(dir, path); ok {
				return filepath.Join(s.name, name), true
			}
		}
	}
	return "", false
}

// remade reports whether the link at name is one that its door makes at every
// start, in a caller's folder and with a line of shell, as NetHack's recipe does.
func (p *plan) remade(name, target string) bool {
	users := filepath.Join(p.home.Dir, filepath.Dir(filepath.Dir(name)))
	makesIt := func(arg string) bool {
		return strings.Contains(arg, "ln -sf "+filepath.Dir(target)+"/") && strings.Contains(arg, filepath.Base(name))
	}
	return slices.ContainsFunc(p.doors, func(m *manifest.Manifest) bool {
		return filepath.Dir(p.home.UserDir(m.ID, 1)) == users && slices.ContainsFunc(m.Args, makesIt)
	})
}

func resolved(path string) string {
	if plain, err := filepath.EvalSymlinks(path); err == nil {
		return plain
	}
	return path
}
