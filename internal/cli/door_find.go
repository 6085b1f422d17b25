package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/server"
	"lintel/internal/sysop/removal"
)

// manifests is every manifest that a board has: valid, invalid or removed.
type manifests struct {
	present, removed []*manifest.Manifest
	options          manifest.Options
}

func (a *app) manifests() (all manifests, err error) {
	doors, err := a.catalog()
	if err != nil {
		return all, err
	}
	if all.options, err = server.ManifestOptions(); err != nil {
		return all, err
	}
	h, err := a.home()
	if err != nil {
		return all, err
	}
	for _, r := range doors.Reports() {
		if r.Manifest != nil {
			all.present = append(all.present, r.Manifest)
		} else if filepath.Dir(r.File) == h.Doors { // not a package's
			all.present = append(all.present, manifest.Partial(r.File, all.options))
		}
	}
	all.removed, err = removal.Removed(h, all.options)
	return all, err
}

// find gives the door that name means, and the others. name is a slug, or a
// manifest's name or path; for a manifest with no slug it may leave out ".json".
func (all manifests) find(name string) (m *manifest.Manifest, others []*manifest.Manifest, err error) {
	bySlug := func(m *manifest.Manifest) bool { return m.Slug != "" && strings.EqualFold(m.Slug, name) }
	byFile := func(m *manifest.Manifest) bool { return m.Origin == nil && namesFile(name, m) }
	for _, doors := range [][]*manifest.Manifest{all.present, all.removed} {
		for _, named := range []func(*manifest.Manifest) bool{bySlug, byFile} {
			var files []string
			for _, door := range doors {
				if named(door) {
					m, files = door, append(files, door.File)
				}
			}
			if len(files) > 1 {
				return nil, nil, fmt.Errorf("%q could mean %s; name the file in place of the slug", name, strings.Join(files, " or "))
			} else if m != nil {
				return m, slices.DeleteFunc(slices.Concat(all.present, all.removed), func(o *manifest.Manifest) bool { return o == m }), nil
			}
		}
	}
	return nil, nil, fmt.Errorf("the board has no door or manifest called %q; `lintel door list` shows the doors", name)
}

func namesFile(name string, m *manifest.Manifest) bool {
	base := filepath.Base(m.File)
	if stem, _, _ := strings.Cut(base, ".json"); name == base || name == stem && m.Slug == "" {
		return true
	}
	given, _ := os.Lstat(name) // SameFile is false for what is missing
	own, _ := os.Lstat(m.File)
	return os.SameFile(given, own)
}
