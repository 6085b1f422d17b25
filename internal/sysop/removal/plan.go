package removal

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"lintel/internal/config/jsonfile"
	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
)

// Item is a file or folder that a door has used.
type Item struct{ Path, About string }

// Plan sorts what a door leaves behind, apart from its manifest.
type Plan struct {
	Own    []Item // what a purge deletes
	Spared []Item // what it does not, with the reason
	OwnsID bool   // the scores and verdicts under its id are its alone

	door *manifest.Manifest
}

// NewPlan looks at the disk. others are all the board's other manifests, invalid and removed ones too.
func NewPlan(h home.Home, m *manifest.Manifest, others []*manifest.Manifest) Plan {
	p := Plan{door: m}
	if m.ID != "" {
		// These are this same door, from before it was added again.
		earlier := func(o *manifest.Manifest) bool { return IsRemoved(o) && o.ID == m.ID }
		for _, o := range others {
			if earlier(o) {
				p.add(o.File, "an earlier manifest", nil)
			}
		}
		others = slices.DeleteFunc(slices.Clone(others), earlier)
	}
	first := func(match func(*manifest.Manifest) bool) *manifest.Manifest {
		if i := slices.IndexFunc(others, match); i >= 0 {
			return others[i]
		}
		return nil
	}

	dir := gameFolder(h, m)
	if dir != "" {
		p.add(dir, "the game, with any games saved in its folder", first(func(o *manifest.Manifest) bool { return uses(o, dir, filepath.Base(dir)) }))
	}
	if m.WorkingDir != "" && !within(m.WorkingDir, dir) && !within(h.Doors, m.WorkingDir) {
		p.Spared = append(p.Spared, Item{m.WorkingDir, "the door ran there in place"})
	}
	if m.ID != "" {
		sameID := func(o *manifest.Manifest) bool {
			return o.ID == m.ID || o.ID == "" && mentions(o, regexp.QuoteMeta(`"`+m.ID+`"`))
		}
		p.OwnsID = first(sameID) == nil
		storage := filepath.Dir(h.DataDir(m.ID))
		p.add(storage, "its saved games", first(func(o *manifest.Manifest) bool {
			return sameID(o) || uses(o, storage, "data/doors/"+filepath.Base(storage))
		}))
	}
	if manifest.CheckSlug(m.Slug) == nil { // an invalid manifest's slug could name any folder
		sharer := first(func(o *manifest.Manifest) bool { return strings.EqualFold(o.Slug, m.Slug) })
		p.add(filepath.Join(h.Logs(), m.Slug), "its logs", sharer)
		p.add(filepath.Join(h.Recordings(), m.Slug), "its recordings", sharer)
		p.add(filepath.Join(h.Dropfiles(), m.Slug), "its node folders", sharer)
	}
	return p
}

func (p *Plan) add(path, about string, sharer *manifest.Manifest) {
	switch info, err := os.Lstat(path); {
	case err != nil:
	case sharer != nil:
		p.Spared = append(p.Spared, Item{path, filepath.Base(sharer.File) + " may use it too"})
	case info.Mode()&os.ModeSymlink != 0:
		p.Own = append(p.Own, Item{path, "the link to " + about + ", but not what it points to"})
	default:
		p.Own = append(p.Own, Item{path, about})
	}
}

// gameFolder gives doors/SLUG if the door runs from there, or else "". The id is the slug that a renamed door was added with.
func gameFolder(h home.Home, m *manifest.Manifest) string {
	for _, name := range []string{m.Slug, m.ID} {
		dir := filepath.Join(h.Doors, name)
		if info, err := os.Lstat(dir); err != nil || !info.IsDir() || manifest.CheckSlug(name) != nil {
			continue
		}
		// The home may lie within the doors folder, or be it.
		holdsBoard := slices.ContainsFunc([]string{h.Data(), h.HostKeys(), h.Packages(), h.Dropfiles()}, func(path string) bool { return within(path, dir) })
		if !holdsBoard && (within(m.WorkingDir, dir) || within(m.Command, dir)) {
			return dir
		}
	}
	return ""
}

// uses errs towards yes. Since an argument can hold a path in any form, it
// also counts a manifest whose text has name as a part of some path.
func uses(m *manifest.Manifest, dir, name string) bool {
	paths := []string{m.File, m.WorkingDir, m.Command}
	if m.Sandbox != nil {
		paths = slices.Concat(paths, m.Sandbox.Read, m.Sandbox.Write)
	}
	if slices.ContainsFunc(paths, func(path string) bool { return within(path, dir) }) {
		return true
	}
	name = regexp.QuoteMeta(name)
	return m.Origin == nil && mentions(m, `(?i)[^\w.-]`+name+`[/\\]|[/\\]`+name+`[^\w.-]`)
}

// mentions reports whether a manifest's text matches pattern, or cannot be read.
func mentions(m *manifest.Manifest, pattern string) bool {
	data, problems := jsonfile.ReadFile(m.File)
	return problems != nil || regexp.MustCompile(pattern).MatchString(jsonfile.Decode(data))
}

// within reports whether path is dir or lies in it, once links are followed.
func within(path, dir string) bool {
	if !filepath.IsAbs(path) || dir == "" {
		return false
	}
	rel, err := filepath.Rel(resolved(dir), resolved(path))
	return err == nil && filepath.IsLocal(rel)
}

func resolved(path string) string {
	if plain, err := filepath.EvalSymlinks(path); err == nil {
		return plain
	}
	return path
}
