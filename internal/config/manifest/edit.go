package manifest

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"syscall"

	"lintel/internal/config/jsonfile"
	"lintel/internal/files/home"
)

// ParseVisibility reads a visibility as a manifest may spell it.
func ParseVisibility(s string) (Visibility, error) {
	if v, ok := jsonfile.Match(s, visibilities...); ok {
		return v, nil
	}
	return "", fmt.Errorf("%s is not a visibility; write %s", jsonfile.Quote(s), jsonfile.Or(visibilities))
}

// ParseFormat reads a dropfile format as a manifest may spell it.
func ParseFormat(s string) (Format, error) {
	if f, ok := matchFormat(s); ok {
		return f, nil
	}
	return "", fmt.Errorf("%s is not a dropfile format; write %s", jsonfile.Quote(s), jsonfile.Or(formats))
}

// SpellPath returns what a manifest must say to mean this path.
func SpellPath(path string) string { return spellPath(path) }

// SetVisibility changes that one value in the manifest at path, or in the file
// that it links to. A reader sees the old file or the new, whole.
func SetVisibility(path string, v Visibility) error {
	v, err := ParseVisibility(string(v))
	if err != nil {
		return err
	}
	if path, err = filepath.EvalSymlinks(path); err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	old, problems := jsonfile.ReadFile(path)
	if problems != nil {
		return fmt.Errorf("%s", problems)
	}
	edited, err := jsonfile.SetString(path, old, "visibility", string(v))
	if err != nil || bytes.Equal(edited, old) {
		return err
	}
	if err := home.WriteFile(path, edited, info.Mode().Perm()); err != nil {
		return fmt.Errorf("cannot replace %s: %w; run this as a user who may write its folder", path, err)
	}
	if owner, ok := info.Sys().(*syscall.Stat_t); ok && os.Geteuid() == 0 {
		// Or sudo could take the file from the server's user.
		return os.Lchown(path, int(owner.Uid), int(owner.Gid))
	}
	return nil
}

// CheckSlug says why s cannot be a slug.
func CheckSlug(s string) error {
	if len(s) > maxSlug || !slugPattern.MatchString(s) {
		return fmt.Errorf("%s is not a slug, which is up to %d ASCII letters, digits and - _ . and starts with a letter or digit", jsonfile.Quote(s), maxSlug)
	}
	return nil
}
