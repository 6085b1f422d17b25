package manifest

import (
	"cmp"
	"strings"

	"lintel/internal/files/home"
)

// Origin is what the rest of Lintel knows of the package that a door came from.
type Origin struct {
	Package string // its folder name
	Entry   Entry
	Hook    *Hook // set where Entry is EntryHook

	Version, License string
	Authors          []string
	Cover            string // the absolute path of a .ans or PNG file, or empty
	Links            []Link
	// Names and Descriptions stand for the manifest's own in other languages.
	Names, Descriptions Translations
	// Hosts are the extended doors whose folders it may read.
	Hosts []Host
}

// Host says where an extended door keeps its files.
type Host struct {
	StorageID  string
	WorkingDir string // empty for a native door
	Packaged   bool   // WorkingDir lies among the home's private files
}

// Entry is the way in which a package's door is reached.
type Entry string

// The entries.
const (
	EntryGUI  Entry = "gui"  // listed in the lobby
	EntryCLI  Entry = "cli"  // run by `ssh HOST run NAME ARGS`
	EntryAPI  Entry = "api"  // run on its schedule, with no caller
	EntryHook Entry = "hook" // offered beside the door that it extends
)

// Link is an address that is shown, never fetched.
type Link struct{ Label, URL string }

// Hook is an extension's addition to another door.
type Hook struct {
	Type    HookType
	ID      string
	Label   string
	Labels  Translations
	Icon    string
	Extends string // the slug of that door
}

// HookType says what a hook adds.
type HookType string

// The hook types.
const (
	HookTab      HookType = "tab"       // a page on the door's detail screen
	HookWidget   HookType = "widget"    // one line beside the door
	HookAction   HookType = "action"    // an entry that callers can launch
	HookSettings HookType = "settings"  // the same, for sysops
	HookData     HookType = "data_type" // an export
)

// Translations has a text by language code, in lower case with hyphens: "pt-br".
type Translations map[string]string

// In gives the text for a language, falling back from "pt-BR" to "pt" to usual.
func (t Translations) In(language, usual string) string {
	for code := LanguageKey(language); code != ""; code = code[:max(0, strings.LastIndexByte(code, '-'))] {
		if text := t[code]; text != "" {
			return text
		}
	}
	return usual
}

// LanguageKey gives a language code as Translations has it.
func LanguageKey(code string) string { return strings.ToLower(strings.ReplaceAll(code, "_", "-")) }

// Listed reports whether callers open the door from the lobby and by play.
func (m *Manifest) Listed() bool { return m.Origin == nil || m.Origin.Entry == EntryGUI }

// StorageID names the door's lasting folders. All the doors of a package share
// theirs, and whatever ids they choose, they reach no other door's.
func (m *Manifest) StorageID() string {
	if m.Origin != nil {
		return home.PackageStorageID(m.Origin.Package)
	}
	return m.ID
}

// Hook is what the door adds to another, or nil if it is a door of its own.
func (m *Manifest) Hook() *Hook {
	if m.Origin == nil {
		return nil
	}
	return m.Origin.Hook
}

// In gives the door with its name and description in a language.
func (m *Manifest) In(language string) *Manifest {
	if m.Origin == nil {
		return m
	}
	shown := *m
	if h := m.Origin.Hook; h != nil {
		shown.DisplayName = h.Labels.In(language, cmp.Or(h.Label, h.ID))
	} else {
		shown.DisplayName = m.Origin.Names.In(language, m.DisplayName)
		shown.Description = m.Origin.Descriptions.In(language, m.Description)
	}
	return &shown
}
