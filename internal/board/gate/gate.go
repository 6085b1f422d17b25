// Package gate is the one rule for who may see and open which door.
package gate

import (
	"lintel/internal/account"
	"lintel/internal/config/catalog"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/dos/dosbox"
)

// Offered is the rule for every sight of a door in a list, and every way into it from one.
func Offered(a account.Account, m *manifest.Manifest) bool {
	if m.DOS != nil && m.DOS.Optional {
		if _, err := dosbox.Find(); err != nil && door.NeedsDOSBox(m) {
			return false
		}
	}
	return m.Listed() && a.MayOpen(m)
}

// Gate applies the rule to the catalog as it is now. It keeps nothing.
type Gate struct{ Catalog *catalog.Catalog }

// Door gives the door that a may open under this slug, or nil.
func (g Gate) Door(a account.Account, slug string) *manifest.Manifest {
	if m := g.Catalog.Find(slug); m != nil && Offered(a, m) {
		return m
	}
	return nil
}

// Current gives today's manifest of a door that was launched earlier, or nil
// if a may not open it. Its slug may have passed to another door since.
func (g Gate) Current(a account.Account, launched *manifest.Manifest) *manifest.Manifest {
	if m := g.Door(a, launched.Slug); m != nil && m.ID == launched.ID {
		return m
	}
	return nil
}

// Permits is the rule for running a door by any way in. A hook needs its own
// right and that of the door which it extends.
func (g Gate) Permits(a account.Account, m *manifest.Manifest) bool {
	h := m.Hook()
	if h == nil {
		return a.MayOpen(m)
	}
	host := g.Catalog.Find(h.Extends)
	if host == nil || h.Type == manifest.HookSettings && a.Role != account.Sysop {
		return false
	}
	// A package that has only a command can still have exports.
	return a.MayOpen(m) && (Offered(a, host) || !host.Listed() && a.MayOpen(host))
}
