package installer

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"lintel/internal/config/manifest"
	"lintel/internal/doorpkg/spec"
	"lintel/internal/files/home"
)

// Release is one version of a package, in a folder that never changes.
type Release struct {
	// Package has the permissions that the sysop accepted. Its Dir is not set.
	Package spec.Package `json:"package"`
	Folder  string       `json:"folder"` // in the releases folder
	Source  string       `json:"source"`
	Signer  string       `json:"signer,omitempty"` // the key's fingerprint
	Added   time.Time    `json:"added"`
	// Readers are the ids of the doors that may still be running on its files.
	Readers []string `json:"readers,omitempty"`
}

// Installed is a package that the board has.
type Installed struct {
	Current    Release             `json:"current"`
	Previous   *Release            `json:"previous,omitempty"`
	Visibility manifest.Visibility `json:"visibility"`
	Trusted    string              `json:"trusted_signer,omitempty"` // who must sign its updates
}

// saves says whose a package's lasting folders are. It outlives the package.
type saves struct {
	ID     string   `json:"id,omitempty"`
	Title  string   `json:"title"`
	Signer string   `json:"signer,omitempty"`
	Packs  []string `json:"packs,omitempty"` // those that have been copied
	Play   string   `json:"play,omitempty"`  // the play copy, in the lasting folder
	// Doors are the ids of those that may be running on the folders.
	Doors []string `json:"doors,omitempty"`
}

// state is the one file that says what is installed. Its maps go by folder name.
type state struct {
	Packages map[string]Installed `json:"packages"`
	Saves    map[string]saves     `json:"saves"`
	Retired  []Release            `json:"retired,omitempty"` // to delete once nothing runs on them
	Doomed   []string             `json:"doomed,omitempty"`  // whose lasting folders are to be deleted
}

func (in *Installer) stateFile() string { return filepath.Join(in.Home.Packages(), "installed.json") }

func (in *Installer) read() (state, error) {
	data, err := os.ReadFile(in.stateFile())
	if errors.Is(err, fs.ErrNotExist) {
		return state{}.clone(), nil
	} else if err != nil {
		return state{}, err
	}
	st, err := parseState(data)
	if err != nil {
		return st, fmt.Errorf("%s is damaged (%w); put it back from a backup", in.stateFile(), err)
	}
	return st, nil
}

// parseState checks every name that is later joined to a folder and deleted.
func parseState(data []byte) (st state, err error) {
	if err := json.Unmarshal(data, &st); err != nil {
		return st, err
	}
	if st.Packages == nil {
		return st, errors.New(`it has no "packages"`)
	}
	names := slices.Concat(st.Doomed, st.names(), slices.Collect(maps.Keys(st.Saves)))
	for _, r := range slices.Concat(st.kept(), st.Retired) {
		names = append(names, r.Folder)
	}
	for _, kept := range st.Saves {
		if kept.Play != "" {
			names = append(names, kept.Play)
		}
	}
	for _, name := range names {
		if name == "" || name[0] == '.' || strings.ContainsAny(name, "/\x00") {
			return st, fmt.Errorf("%q is not a folder's name", name)
		}
	}
	for _, p := range st.Packages {
		if _, err := manifest.ParseVisibility(string(p.Visibility)); err != nil {
			return st, err
		}
	}
	return st.clone(), nil
}

func (in *Installer) write(st state) error {
	data, err := json.MarshalIndent(st, "", "  ")
	if err != nil {
		return err
	}
	return home.WriteFile(in.stateFile(), append(data, '\n'), 0o600) // a source's URL may hold a password
}

func (st state) clone() state {
	c := state{map[string]Installed{}, map[string]saves{}, slices.Clone(st.Retired), slices.Clone(st.Doomed)}
	maps.Copy(c.Packages, st.Packages)
	maps.Copy(c.Saves, st.Saves)
	return c
}

func (st state) names() []string { return slices.Sorted(maps.Keys(st.Packages)) }

// kept lists the current and previous releases.
func (st state) kept() (releases []Release) {
	for _, p := range st.Packages {
		if releases = append(releases, p.Current); p.Previous != nil {
			releases = append(releases, *p.Previous)
		}
	}
	return releases
}

// find looks a package up by its folder name or id.
func (st state) find(name string) (Installed, bool) {
	if p, ok := st.Packages[name]; ok {
		return p, true
	}
	for _, p := range st.Packages {
		if answersTo(p.Current.Package, name) {
			return p, true
		}
	}
	return Installed{}, false
}

func (st state) require(name string) (Installed, error) {
	p, ok := st.find(name)
	if !ok {
		return p, fmt.Errorf("no package %q is installed; `lintel pkg list` shows those that are", name)
	}
	return p, nil
}

func answersTo(p spec.Package, name string) bool {
	return p.FolderName == name || p.ID != "" && strings.EqualFold(p.ID, name)
}

// Name is the package's folder name.
func (p Installed) Name() string { return p.Current.Package.FolderName }

// Origin is the release's source without any password that is in it.
func (r Release) Origin() string {
	if u, err := url.Parse(r.Source); err == nil && u.User != nil {
		return u.Redacted()
	}
	return r.Source
}

func (r Release) may(p spec.Permission) bool { return slices.Contains(r.Package.Permissions, p) }
