package adopt

import (
	"cmp"
	"path/filepath"
	"strings"
)

// preset is a recipe for a game that was written for people with a shell. It
// keeps each caller's saves apart and closes the game's known ways out.
//
// Tokens work in args and not in env, so some start with a line of shell. The
// folder and the handle reach it as $1 and $2, never as part of the script.
type preset struct {
	name, description string
	comment           string // for the manifest
	command           string
	debian            string // the package that has command
	args              []string
	env               map[string]string
	minutes           int
}

const nethackDir = "/usr/lib/games/nethack"

var nethack = preset{
	name: "NetHack", description: "Fetch the Amulet of Yendor from the Dungeons of Doom. S saves.",
	comment: "Each caller gets a NetHack folder of their own. NetHack takes what follows a - in a name for a role, hence tr.",
	command: "/bin/sh", minutes: 240,
	args: []string{"-ec", `cd "$1"; mkdir -p save; touch perm record logfile xlogfile; ` +
		`for f in nhdat symbols license; do ln -sf ` + nethackDir + `/$f .; done; ` +
		`HOME=$1 NETHACKDIR=$1 exec ` + nethackDir + `/nethack-console -u "$(printf %s "$2" | tr ' .-' ___)"`,
		"nethack", "{user_dir}", "{user:handle}"},
	env: map[string]string{"SHELL": "/bin/false", "NETHACKOPTIONS": "color,!mail,!news"},
}

var battlestar = preset{
	name: "Battlestar", description: "A text adventure from a doomed starship to a tropical isle. Type save, then Enter twice.",
	comment: "Restores the caller's saved game. Battlestar saves to any path that is typed, so tr takes out every /.",
	command: "/bin/bash", minutes: 120,
	args: []string{"-ec", `cd "$1"; export HOME=$1; set --; if [ -f .Bstar ]; then set -- -r; fi; ` +
		`exec stdbuf -o0 /usr/games/battlestar "$@" < <(stdbuf -o0 tr -d /)`, "battlestar", "{user_dir}"},
}

// story is followed by the story's file.
var story = preset{
	description: "Interactive fiction. Type save to keep your place and restore to return to it.",
	comment:     "-R keeps saved games in the caller's folder, whatever path is typed.",
	command:     "/usr/games/dfrotz", debian: "frotz", minutes: 120,
	args: []string{"-q", "-R", "{user_dir}", "-w", "{terminal:cols}", "-h", "{terminal:rows}"},
}

// presetFor knows a program by where its links lead.
func presetFor(target string) *preset {
	switch {
	case filepath.Dir(target) == nethackDir && strings.HasPrefix(filepath.Base(target), "nethack") && kindOf(nethackDir+"/nethack-console") == Native:
		return &nethack
	case target == "/usr/games/battlestar":
		return &battlestar
	}
	return nil
}

func (p *preset) apply(d *Door) {
	if p.name != "" {
		d.Name, d.Slug, d.NameKnown = p.name, slugOf(p.name), true
	}
	d.Description = cmp.Or(d.Description, p.description)
	d.Minutes, d.Preset = p.minutes, true
}
