// Package terminfo chooses the TERM that a door is given, and carries the
// terminal descriptions that hosts lack.
package terminfo

import (
	"embed"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"lintel/internal/terminal/term"
)

//go:generate tic -x -o compiled -e bbs-cp437,bbs-utf8,syncterm-cp437,syncterm-utf8,emulated,modern entries.ti

//go:embed compiled
var compiled embed.FS

// Line is what lies between a door and a caller's screen.
type Line struct {
	Term         string // the caller's
	Door, Caller term.Charset
	Emulated     bool // Lintel makes a DOS screen of the caller's terminal
}

// Description is a terminal as a door is told of it.
type Description struct {
	Name string
	// Entry is the compiled description, or nil if the host's own is true.
	Entry []byte
}

// nearestBBS is the closest to a BBS terminal of the names that every host knows.
const nearestBBS = "ansi"

// Describe gives a description that is true of what the door will see. known
// says whether the host has an entry of a name.
func Describe(l Line, known func(name string) bool) Description {
	switch {
	case l.Term == "dumb":
		return Description{Name: l.Term}
	case l.Emulated:
		return Description{nearestBBS, entry("emulated")}
	case term.IsSyncTERM(l.Term):
		return Description{l.Term, entry("syncterm-" + l.Door.String())}
	case term.IsBBS(l.Term):
		return Description{l.Term, entry("bbs-" + l.Door.String())}
	case known(l.Term) && !slices.Contains(placeholders, l.Term):
		return Description{Name: l.Term}
	case l.Caller == term.CP437:
		return Description{nearestBBS, entry("bbs-" + l.Door.String())}
	}
	for _, name := range standIns(l.Term) {
		if known(name) {
			return Description{Name: name}
		}
	}
	return Description{"xterm", entry("modern")}
}

// Portable renames d for a program that reads only the host's entries, as a set-ID one does.
func (d Description) Portable(known func(name string) bool) Description {
	if d.Entry != nil && term.IsBBS(d.Name) && !known(d.Name) {
		d.Name = nearestBBS
	}
	return d
}

// Paths are where libraries look for the entry below $TERMINFO: under its
// first letter, or on macOS under that letter's code.
func (d Description) Paths() []string { return pathsOf(d.Name) }

func pathsOf(name string) []string {
	return []string{path.Join(name[:1], name), fmt.Sprintf("%02x/%s", name[0], name)}
}

// placeholders have entries that describe no terminal, and that curses refuses.
var placeholders = []string{"unknown", "network", "dialup", "switch", "patch", "plugboard"}

// standIns are the names that a terminal most likely imitates, best first.
func standIns(name string) []string {
	name = strings.ToLower(name)
	family, _, _ := strings.Cut(strings.ReplaceAll(name, ".", "-"), "-")
	switch {
	case term.PaletteFor("", name) != term.OwnColours:
		return []string{family + "-256color", "xterm-256color", "xterm"}
	case slices.Contains([]string{"linux", "putty", "rxvt", "screen", "tmux", "vt100", "vt102", "vt220"}, family):
		return []string{family, "xterm"}
	case slices.Contains([]string{"vt320", "vt420", "vt510", "vt520", "vt525"}, family):
		return []string{"vt220", "xterm"}
	}
	return []string{"xterm"}
}

func entry(name string) []byte {
	data, err := compiled.ReadFile(path.Join("compiled", name[:1], name))
	if err != nil {
		panic(err) // the names are constants
	}
	return data
}

// hostDirs are where the system's curses looks. An isolated door sees them too.
var hostDirs = []string{"/lib/terminfo", "/usr/share/terminfo", "/etc/terminfo", "/usr/lib/terminfo"}

// OnHost reports whether this machine has an entry of that name.
func OnHost(name string) bool {
	if name == "" {
		return false
	}
	for _, file := range pathsOf(name) {
		for _, dir := range hostDirs {
			if _, err := os.Stat(filepath.Join(dir, file)); err == nil {
				return true
			}
		}
	}
	return false
}
