// Package server puts a board together from its home and runs it as a server.
package server

import (
	"fmt"
	"log/slog"
	"maps"
	"os"
	"slices"

	"lintel/doors"
	"lintel/internal/board"
	"lintel/internal/config/catalog"
	"lintel/internal/config/manifest"
	"lintel/internal/config/settings"
	"lintel/internal/doorpkg/installer"
	"lintel/internal/doorpkg/spec"
	"lintel/internal/files/home"
	"lintel/internal/starter"
	"lintel/internal/store"
)

// Host is an open home.
type Host struct {
	Home  home.Home
	Board *board.Board
	store *store.Store
	doors *catalog.Catalog
	log   *slog.Logger
}

// ManifestOptions tells the manifest reader about this binary.
func ManifestOptions() (manifest.Options, error) {
	self, err := os.Executable()
	if err != nil {
		return manifest.Options{}, fmt.Errorf("cannot find Lintel's own binary: %w", err)
	}
	return manifest.Options{Lintel: self, Modules: slices.Sorted(maps.Keys(starter.Modules()))}, nil
}

// Catalog reads a home's doors and those of its packages, giving it the starter doors if it has no folder for them.
func Catalog(h home.Home, log *slog.Logger) (*catalog.Catalog, error) {
	options, err := ManifestOptions()
	if err != nil {
		return nil, err
	}
	if err := h.Seed(doors.Starters); err != nil {
		return nil, err
	}
	c, err := catalog.Open(h.Doors, options, log)
	if err != nil {
		return nil, err
	}
	packages := installer.New(installer.Options{Home: h, Spec: spec.Options{Manifest: options}}).Feed()
	c.Draw(packages.Doors, packages.Changed)
	return c, nil
}

// Open opens a home, creating what it lacks. doors may be nil for work on accounts alone.
func Open(h home.Home, s settings.Settings, doors *catalog.Catalog, log *slog.Logger) (*Host, error) {
	options, err := ManifestOptions()
	if err != nil {
		return nil, err
	}
	if err := h.Create(); err != nil {
		return nil, err
	}
	db, err := store.Open(h.Database())
	if err != nil {
		return nil, err
	}
	b := board.New(board.Options{
		Home: h, Settings: s, Store: db, Catalog: doors, Modules: starter.Modules(), Lintel: options.Lintel, Log: log,
	})
	return &Host{Home: h, Board: b, store: db, doors: doors, log: log}, nil
}

// Close releases the home.
func (h *Host) Close() error { return h.store.Close() }
