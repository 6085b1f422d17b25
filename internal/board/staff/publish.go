package staff

import (
	"fmt"

	"lintel/internal/account"
	"lintel/internal/board/lines"
	"lintel/internal/config/manifest"
)

// AllDoors lists the valid doors, also those that are disabled.
func (s Actor) AllDoors() ([]*manifest.Manifest, error) {
	if _, err := s.require(account.Sysop); err != nil {
		return nil, err
	}
	return s.parts.Base.Catalog.Doors(), nil
}

// PackagedError refuses to change a door that comes from a package.
type PackagedError struct {
	Slug    string
	Command string // what comes nearest to the change, without "lintel"
}

func (e *PackagedError) Error() string {
	return fmt.Sprintf("%s comes from a package, whose files never change; in the shell, run `lintel %s`", e.Slug, e.Command)
}

// Packaged is the refusal for a package's door, whose visibility is all that a sysop can change.
func Packaged(m *manifest.Manifest, instead manifest.Visibility) *PackagedError {
	return &PackagedError{m.Slug, fmt.Sprintf("pkg update %s --visibility %s", m.Origin.Package, instead)}
}

// Publish changes a door's visibility in its manifest.
func (s Actor) Publish(m *manifest.Manifest, v manifest.Visibility) error {
	if _, err := s.require(account.Sysop); err != nil {
		return err
	}
	if m.Origin != nil {
		return Packaged(m, v)
	}
	defer s.reloadDoors()
	return s.done(manifest.SetVisibility(m.File, v), "publish", m.Slug, string(v))
}

// SetEnabled enables or disables a door in its manifest. Callers who are inside play on.
func (s Actor) SetEnabled(m *manifest.Manifest, enabled bool) error {
	if _, err := s.require(account.Sysop); err != nil {
		return err
	}
	action, instead := "disable door", manifest.SysopOnly
	if enabled {
		action, instead = "enable door", manifest.Members
	}
	if m.Origin != nil {
		return Packaged(m, instead)
	}
	defer s.reloadDoors()
	return s.done(manifest.SetEnabled(m.File, enabled), action, m.Slug, "")
}

// ForgetDoor deletes what the database holds for a door's id, but for the audit trail.
func (s Actor) ForgetDoor(id string) error {
	if _, err := s.require(account.Sysop); err != nil {
		return err
	}
	return s.parts.Base.Store.ForgetDoor(id)
}

// reloadDoors shows a change on the console's next screen, which the folder's watcher would be too late for.
func (s Actor) reloadDoors() {
	if s.line != nil {
		s.parts.Base.Catalog.Reload()
		s.parts.Lines.Announce(lines.FollowDoors)
		s.parts.Upkeep.Reschedule()
	}
}
