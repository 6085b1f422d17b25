package adopt

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"

	"lintel/internal/sysop/draft"
)

// CheckSlug says why a new door cannot have this slug.
func (g *Game) CheckSlug(slug string) error { return draft.CheckSlug(g.Home, slug, g.own != "") }

// FreeSlug gives slug, or if that is taken the like of "slug-2"; failing both, "".
func (g *Game) FreeSlug(slug string) string { return draft.FreeSlug(g.Home, slug, g.own != "") }

// Check says what is wrong with the manifest that d would have.
func (g *Game) Check(d Door) error {
	_, err := g.draft(d, g.here()).Parse(g.Home, g.Manifest)
	return err
}

// Install puts the door's folder and then its manifest in place, both or neither,
// and returns the manifest's path.
func (g *Game) Install(d Door) (string, error) {
	if err := g.makeStaging(); err != nil {
		return "", err
	}
	if err := d.addTo(g.workingDir(d.Program)); err != nil {
		return "", err
	}
	dir, _ := g.Folder(d)
	return g.draft(d, dir).Install(g.Home, g.Manifest, g.staging, g.own)
}

// MakeRunnable sees to it that p, and the programs that it may start, can be run.
func (g *Game) MakeRunnable(p Program) error {
	if r := g.recipe; r != nil {
		needs := cmp.Or(r.Needs, r.Command)
		if _, err := os.Stat(needs); err != nil {
			return fmt.Errorf("%s needs %s; run apt install %s", p.Name, needs, r.Package)
		}
		return nil
	}
	for _, name := range append([]string{p.Name}, g.files...) {
		path := filepath.Join(g.dir, name)
		info, err := os.Stat(path)
		switch kind := kindOf(path); {
		case err != nil || kind != Native && kind != Script || info.Mode()&0o111 != 0:
		case g.dir == g.own: // many zips keep no permissions
			if err := os.Chmod(path, 0o755); err != nil {
				return err
			}
		case name == p.Name:
			return fmt.Errorf("%s is not executable; run chmod +x on it, or add it with --copy", path)
		}
	}
	return nil
}
