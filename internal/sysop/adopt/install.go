package adopt

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"lintel/internal/config/jsonfile"
	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
)

// CheckSlug says why a new door cannot have this slug, which is also its id and names its files.
func (g *Game) CheckSlug(slug string) error {
	if err := manifest.CheckSlug(slug); err != nil {
		return err
	}
	if manifest.IsFileName(slug) {
		return fmt.Errorf("the slug %q looks like a manifest's file; leave out the .json", slug)
	}
	files, err := manifest.Files(g.Home.Doors)
	if err != nil {
		return err
	}
	for _, file := range files {
		if strings.EqualFold(filepath.Base(file), slug+".json") {
			return fmt.Errorf("%s exists already; choose another slug, or delete that file to start again", file)
		}
		// An invalid manifest counts too: mending it would take both doors off the board.
		if top, _ := jsonfile.Read(file); top != nil {
			for _, key := range []string{"slug", "id"} {
				if taken, _ := top.Get(key).String(); strings.EqualFold(strings.TrimSpace(taken), slug) {
					return fmt.Errorf("%q is the %s of %s", slug, key, file)
				}
			}
		}
	}
	if dir, made := g.Folder(Door{Slug: slug}); made {
		if _, err := os.Lstat(dir); err == nil {
			return fmt.Errorf("%s exists already; choose another slug, or delete that folder to start again", dir)
		}
	}
	return nil
}

// FreeSlug gives slug, or if that is taken the like of "slug-2"; failing both, "".
func (g *Game) FreeSlug(slug string) string {
	const tries = 10
	for n, next := 2, slug; n < tries; n, next = n+1, fmt.Sprintf("%s-%d", slug, n) {
		if g.CheckSlug(next) == nil {
			return next
		}
	}
	return ""
}

// Install puts the door's folder and then its manifest in place, both or neither,
// and returns the manifest's path.
func (g *Game) Install(d Door) (string, error) {
	if err := g.CheckSlug(d.Slug); err != nil {
		return "", err
	}
	file, text := filepath.Join(g.Home.Doors, d.Slug+".json"), g.render(d)
	if m, problems := manifest.Parse(file, text, g.Manifest); m == nil {
		var errs []error
		for _, p := range problems {
			errs = append(errs, fmt.Errorf("%s: %s", p.Field, p.Message))
		}
		return "", errors.Join(errs...)
	}
	if err := g.makeRunnable(d.Program); err != nil {
		return "", err
	}
	if err := g.makeStaging(); err != nil {
		return "", err
	}
	staged := filepath.Join(g.staging, "manifest")
	if err := home.WriteFile(staged, text, 0o644); err != nil {
		return "", err
	}
	if err := g.giveToBoard(); err != nil {
		return "", err
	}
	dir, made := g.Folder(d)
	if made {
		if err := os.Rename(g.own, dir); err != nil { // which never replaces a folder
			return "", err
		}
	}
	if err := os.Link(staged, file); err != nil { // unlike a rename, it never replaces a file
		if made {
			err = errors.Join(err, os.Rename(dir, g.own))
		}
		return "", err
	}
	return file, home.SyncDir(g.Home.Doors)
}

func (g *Game) makeRunnable(p Program) error {
	if g.preset != nil {
		if _, err := os.Stat(g.preset.command); err != nil && g.preset.debian != "" {
			return fmt.Errorf("%s needs %s; run apt install %s", p.Kind, g.preset.command, g.preset.debian)
		}
		return nil
	}
	path := filepath.Join(g.dir, p.Name)
	info, err := os.Stat(path)
	switch {
	case err != nil || p.Kind.IsDOS() || info.Mode()&0o111 != 0:
		return err
	case g.dir == g.own: // many zips keep no permissions
		return os.Chmod(path, 0o755)
	}
	return fmt.Errorf("%s is not executable; run chmod +x on it, or add it with --copy", path)
}

// giveToBoard lets the server's user save games in what was added with sudo.
func (g *Game) giveToBoard() error {
	info, err := os.Stat(g.Home.Doors)
	if err != nil {
		return err
	}
	owner, ok := info.Sys().(*syscall.Stat_t)
	if !ok || os.Geteuid() != 0 || owner.Uid == 0 {
		return nil
	}
	return filepath.WalkDir(g.staging, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || path == g.staging { // which stays closed to that user meanwhile
			return err
		}
		return os.Lchown(path, int(owner.Uid), int(owner.Gid))
	})
}
