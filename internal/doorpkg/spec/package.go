// Package spec reads a door package's manifest.json into a validated Package,
// or into every problem that the package has.
package spec

import (
	"cmp"

	"lintel/internal/config/manifest"
)

// Package is one release, with both public spellings of its fields made one.
// Its paths are relative to Dir, with slashes, inside it, and exist.
type Package struct {
	Dir  string `json:"-"` // absolute
	File string `json:"-"` // the manifest's own name in Dir

	Kind        Kind   `json:"kind"`
	ID          string `json:"id,omitempty"`
	FolderName  string `json:"folder_name"`
	Name        string `json:"name"`
	Description string `json:"description"`
	Version     string `json:"version"`
	Library     bool   `json:"library"`

	EntryPoints       EntryPoints  `json:"entry_points"`
	Platforms         []string     `json:"platforms"`
	Permissions       []Permission `json:"permissions"`
	MinLintel         string       `json:"min_lintel_version,omitempty"`
	CompatibleVersion string       `json:"compatible_version,omitempty"`
	Dependencies      []Dependency `json:"dependencies,omitempty"`
	Extends           []Extension  `json:"extends,omitempty"`

	// From translations and languages, inline or in files.
	Names        manifest.Translations `json:"names,omitempty"`
	Descriptions manifest.Translations `json:"descriptions,omitempty"`

	Authors  []Author `json:"authors,omitempty"`
	Media    []Medium `json:"media,omitempty"` // with icon among them
	Packs    []Pack   `json:"packs,omitempty"`
	Includes []string `json:"includes,omitempty"`

	Manifest   string `json:"manifest,omitempty"`
	Download   string `json:"download,omitempty"`
	Repository string `json:"repository,omitempty"`
	URL        string `json:"url,omitempty"`
	Readme     string `json:"readme,omitempty"`
	Bugs       string `json:"bugs,omitempty"`
	Changelog  string `json:"changelog,omitempty"`
	License    string `json:"license,omitempty"`

	// Files is all that pack takes, sorted: the manifest, what it and its door
	// manifests name, and Includes, with folders expanded.
	Files []string `json:"-"`
}

// Kind says whether a package stands alone.
type Kind string

// The kinds.
const (
	App   Kind = "app"
	AddOn Kind = "extension"
)

// Permission is something that a package asks the sysop for.
type Permission string

// The permissions.
const (
	Storage  Permission = "storage"   // its lasting folders are writable
	Network  Permission = "network"   // it can reach the network
	HostRead Permission = "host_read" // it can read the folders of the doors that it extends
)

// EntryPoints are paths of door manifests; any may be empty.
type EntryPoints struct {
	GUI string `json:"gui,omitempty"`
	CLI string `json:"cli,omitempty"`
	API string `json:"api,omitempty"`
}

// Dependency is a package that must be installed first.
type Dependency struct {
	Name     string `json:"name"` // its folder name or id; if the author gave none, install takes it from Manifest
	Type     string `json:"type,omitempty"`
	Manifest string `json:"manifest,omitempty"` // where to get it if it is missing
}

// Extension is what a package adds to one installed package or door.
type Extension struct {
	App   string `json:"app"` // a package's folder name or id, or a door's slug or id
	Hooks []Hook `json:"hooks"`
}

// Hook is one addition.
type Hook struct {
	Type       manifest.HookType     `json:"type"`
	ID         string                `json:"id"`
	Label      string                `json:"label"`
	Labels     manifest.Translations `json:"labels,omitempty"`
	EntryPoint string                `json:"entry_point"`
	Function   string                `json:"function,omitempty"`
	Icon       string                `json:"icon,omitempty"`
}

// Author is someone who made the package.
type Author struct {
	Name    string `json:"name"`
	URL     string `json:"url,omitempty"`
	Email   string `json:"email,omitempty"`
	Discord string `json:"discord,omitempty"`
	Twitter string `json:"twitter,omitempty"`
	Reddit  string `json:"reddit,omitempty"`
	Npub    string `json:"npub,omitempty"`
}

// Label is the author's name, or for one who gave none, a way to reach them.
func (a Author) Label() string {
	return cmp.Or(a.Name, a.Email, a.URL, a.Discord, a.Twitter, a.Reddit, a.Npub)
}

// Medium is an icon, cover, screenshot or video.
type Medium struct {
	Type  string `json:"type"`
	URL   string `json:"url"`
	Local bool   `json:"local"` // URL is a path in the package
}

// Pack is starting data for the door's data folder.
type Pack struct {
	Name  string `json:"name"`
	Label string `json:"label,omitempty"`
	Path  string `json:"path"`
}
