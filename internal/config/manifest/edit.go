package manifest

import (
	"fmt"

	"lintel/internal/config/jsonfile"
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

// CheckSlug says why s cannot be a slug.
func CheckSlug(s string) error {
	if len(s) > maxSlug || !slugPattern.MatchString(s) {
		return fmt.Errorf("%s is not a slug, which is up to %d ASCII letters, digits and - _ . and starts with a letter or digit", jsonfile.Quote(s), maxSlug)
	}
	return nil
}
