// Package doctor checks a home and its machine, and gives the cure for each
// finding. It changes nothing.
package doctor

import (
	"fmt"
	"slices"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/config/settings"
	"lintel/internal/files/home"
	"lintel/internal/store"
)

// Level says how much a finding matters.
type Level string

// The levels.
const (
	OK      Level = "ok"
	Note    Level = "note"    // worth knowing
	Warning Level = "warning" // the board runs, but not as it should
	Error   Level = "error"   // the board or a door does not work, or is unsafe
)

// Finding is one thing that a check saw.
type Finding struct {
	Check   string `json:"check"`
	Level   Level  `json:"level"`
	Message string `json:"message"`
	Cure    string `json:"cure,omitempty"`
}

// Target is what is checked.
type Target struct {
	Home    home.Home
	Options manifest.Options
	Serving bool // a server is using the home
}

// facts is a target with what the checks share, each read once.
type facts struct {
	Target
	settings    settings.Settings // the defaults, if the file is invalid
	settingsErr error
	reports     []manifest.Report
	doorsErr    error
	doors       []*manifest.Manifest // valid and enabled
	database    store.Summary
	databaseErr error
	machine     machine
	fromServer  []Finding // what the running server found, or nil
}

// place says which process runs a check.
type place int

const (
	here     place = iota
	inServer       // or here, if no server answers
)

type check struct {
	name  string
	run   func(*facts) []Finding
	where place
}

// checks run in this order. One that has nothing to say returns nil.
var checks = []check{
	{"home", checkHome, here},
	{"settings", checkSettings, here},
	{"manifests", checkManifests, here},
	{"host keys", checkHostKeys, here},
	{"permissions", checkPermissions, here},
	{"database", checkDatabase, here},
	{"sysop", checkSysop, here},
	{"disk", checkDisk, here},
	{"listen", checkListen, here},
	{"server", checkServer, here},
	{"root", checkRoot, inServer},
	{"sandbox", checkSandbox, inServer},
	{"confinement", checkConfinement, inServer},
	{"doors folder", checkManifestFolders, inServer},
	{"game folders", checkFolders, inServer},
	{"dos", checkBuiltinDOS, here},
	{"dosbox", checkDOSBox, here},
	{"welcome art", checkWelcome, here},
	{"ptys", checkPTYs, inServer},
	{"descriptors", checkDescriptors, inServer},
	{"processes", checkProcesses, inServer},
	{"processor", checkProcessor, inServer},
}

func (c check) findings(e *facts) []Finding {
	if c.where == inServer && e.fromServer != nil {
		return slices.DeleteFunc(slices.Clone(e.fromServer), func(f Finding) bool { return f.Check != c.name })
	}
	findings := c.run(e)
	for i := range findings {
		findings[i].Check = c.name
	}
	return findings
}

// Examine runs every check. If a server is using the home, ask sends it
// ServerCommand and gives what it printed.
func Examine(t Target, ask func() (string, error)) (findings []Finding) {
	e := gatherFacts(t)
	e.database, e.databaseErr = store.Inspect(t.Home.Database(), true)
	e.fromServer = askServer(t, ask)
	for _, c := range checks {
		findings = append(findings, c.findings(e)...)
	}
	return findings
}

func gatherFacts(t Target) *facts {
	e := &facts{Target: t, machine: measure()}
	if e.settings, e.settingsErr = settings.Load(t.Home.Settings()); e.settingsErr != nil {
		e.settings = settings.Default()
	}
	var files []string
	files, e.doorsErr = manifest.Files(t.Home.Doors)
	e.reports = manifest.CheckAll(files, t.Options)
	for _, r := range e.reports {
		if r.Manifest != nil && r.Manifest.Enabled {
			e.doors = append(e.doors, r.Manifest)
		}
	}
	return e
}

func ok(format string, args ...any) []Finding { return found(OK, "", format, args...) }

func found(level Level, cure, format string, args ...any) []Finding {
	return []Finding{{Level: level, Message: fmt.Sprintf(format, args...), Cure: cure}}
}

// orElse gives findings, or if there are none, word that all is well.
func orElse(findings []Finding, format string, args ...any) []Finding {
	if findings == nil {
		return ok(format, args...)
	}
	return findings
}

// slugs names the first few doors that pick takes, or gives "".
func (e *facts) slugs(pick func(*manifest.Manifest) bool) string {
	const shown = 8
	var names []string
	for _, m := range e.doors {
		if pick(m) {
			names = append(names, m.Slug)
		}
	}
	if len(names) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	return strings.Join(names, ", ")
}
