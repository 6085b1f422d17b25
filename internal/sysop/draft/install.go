package draft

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

// Folder is where a new door's own files go.
func Folder(h home.Home, slug string) string { return filepath.Join(h.Doors, slug) }

// CheckSlug says why a new door cannot have this slug, which is also its id
// and names its manifest and, if it gets one, its folder.
func CheckSlug(h home.Home, slug string, getsFolder bool) error {
	if err := manifest.CheckSlug(slug); err != nil {
		return err
	}
	if manifest.IsFileName(slug) {
		return fmt.Errorf("the slug %q looks like a manifest's file; leave out the .json", slug)
	}
	files, err := manifest.Files(h.Doors)
	if err != nil {
		return err
	}
	for _, file := range files {
		if strings.EqualFold(filepath.Base(file), slug+".json") {
			return fmt.Errorf("%s exists already, and `lintel door remove` takes that door away", file)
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
	if _, err := os.Lstat(Folder(h, slug)); err == nil && getsFolder {
		return fmt.Errorf("%s exists already and may hold saved games; `lintel door add` takes that folder as it is", Folder(h, slug))
	}
	return nil
}

// FreeSlug gives slug, or if that is taken the like of "slug-2"; failing both, "".
func FreeSlug(h home.Home, slug string, getsFolder bool) string {
	const tries = 10
	for n, next := 2, slug; n < tries; n, next = n+1, fmt.Sprintf("%s-%d", slug, n) {
		if CheckSlug(h, next, getsFolder) == nil {
			return next
		}
	}
	return ""
}

// NewStaging makes a hidden folder among the doors, in which a door's files
// are gathered. Whoever makes it removes it.
func NewStaging(h home.Home) (string, error) {
	staging, err := os.MkdirTemp(h.Doors, ".adding-")
	if err != nil {
		return "", fmt.Errorf("cannot write in %s: %w; run this as the user that serves the board", h.Doors, errors.Unwrap(err))
	}
	return staging, nil
}

// Install puts the door's folder and then its manifest in place, both or
// neither, and returns the manifest's path. own is the folder within staging
// that becomes the door's, or empty if the door gets none.
func (d Door) Install(h home.Home, o manifest.Options, staging, own string) (string, error) {
	if err := CheckSlug(h, d.Slug, own != ""); err != nil {
		return "", err
	}
	if _, err := d.Parse(h, o); err != nil {
		return "", err
	}
	staged := filepath.Join(staging, "manifest")
	if err := home.WriteFile(staged, d.Render(), 0o644); err != nil {
		return "", err
	}
	if err := giveToBoard(h, staging); err != nil {
		return "", err
	}
	file, dir := File(h, d.Slug), Folder(h, d.Slug)
	if own != "" {
		if err := os.Rename(own, dir); err != nil { // which never replaces a folder
			return "", err
		}
	}
	if err := os.Link(staged, file); err != nil { // unlike a rename, it never replaces a file
		if own != "" {
			err = errors.Join(err, os.Rename(dir, own))
		}
		return "", err
	}
	return file, home.SyncDir(h.Doors)
}

// giveToBoard lets the server's user save games in what was added with sudo.
func giveToBoard(h home.Home, staging string) error {
	info, err := os.Stat(h.Doors)
	if err != nil {
		return err
	}
	owner, ok := info.Sys().(*syscall.Stat_t)
	if !ok || os.Geteuid() != 0 || owner.Uid == 0 {
		return nil
	}
	return filepath.WalkDir(staging, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || path == staging { // which stays closed to that user meanwhile
			return err
		}
		return os.Lchown(path, int(owner.Uid), int(owner.Gid))
	})
}
