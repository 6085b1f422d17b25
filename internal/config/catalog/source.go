package catalog

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"lintel/internal/config/jsonfile"
	"lintel/internal/config/manifest"
)

// A Source gives doors from somewhere other than the folder, given the
// folder's valid ones. While nothing has changed it returns the same manifests.
type Source func(own []*manifest.Manifest) []manifest.Report

// Draw adds a source's doors to the catalog. changed is asked twice a second
// while the catalog is watched, and must be cheap. Call Draw before Watch.
func (c *Catalog) Draw(source Source, changed func() bool) {
	c.source, c.sourceChanged = source, changed
	c.Reload()
}

// withSource puts the source's doors after the folder's. Where they share an
// id or slug the earlier wins, so that a source can never hide the sysop's own door.
func (c *Catalog) withSource(reports []manifest.Report) []manifest.Report {
	if c.source == nil {
		return reports
	}
	var own []*manifest.Manifest
	holders := map[string]string{}
	names := func(m *manifest.Manifest) []string { return []string{"id " + m.ID, "slug " + strings.ToLower(m.Slug)} }
	hold := func(m *manifest.Manifest) {
		for _, name := range names(m) {
			holders[name] = m.File
		}
	}
	for _, r := range reports {
		if r.Manifest != nil {
			own = append(own, r.Manifest)
			hold(r.Manifest)
		}
	}
	for _, r := range c.source(own) {
		if m := r.Manifest; m != nil {
			if i := slices.IndexFunc(names(m), func(name string) bool { return holders[name] != "" }); i >= 0 {
				taken := names(m)[i]
				r.Manifest, r.Problems = nil, append(slices.Clip(r.Problems), jsonfile.Problem{
					File: r.File, Message: fmt.Sprintf("the %s belongs to %s, so this door is not offered; change that one", taken, holders[taken]),
				})
			} else {
				hold(m)
			}
		}
		reports = append(reports, r)
	}
	return reports
}

func (c *Catalog) watchSource(ctx context.Context, changed func()) {
	tick := time.NewTicker(pollEvery)
	defer tick.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
		}
		if c.sourceChanged() {
			if c.Reload(); changed != nil {
				changed()
			}
		}
	}
}

// Hooks returns the hooks that extend the door with this slug.
func (c *Catalog) Hooks(slug string) []*manifest.Manifest {
	return c.current.Load().hooks[strings.ToLower(slug)]
}
