package adopt

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/door/dos"
	"lintel/internal/sysop/draft"
	"lintel/internal/sysop/recipe"
)

// Door is the answers that a manifest is written from.
type Door struct {
	Slug, Name, Description, Category string
	Minutes                           int
	Sandbox                           manifest.SandboxMode // empty for the board's default
	Setup

	NameKnown, DescriptionKnown bool // found, and not merely the usual
	// Recipe is the one that the game is run by, or nil.
	Recipe *recipe.Recipe
	// Remark heads the manifest, and a door that is Disabled cannot be opened.
	Remark   string
	Disabled bool
}

// Setup is one way to run a game.
type Setup struct {
	Program  Program
	Args     []string
	Dropfile manifest.Format // empty for none
	Encoding manifest.Encoding
	Socket   bool
	Raw      bool
	// Libraries are the folders within the game's that have shared libraries which it needs.
	Libraries []string
	// Nodes above 1 means that the dropfile lies in the node's folder alone.
	Nodes       int
	NodesReason string

	old oldPaths
	// empty are files that the game makes and then fails to use, but uses if they are there.
	empty []string
}

// Command is the program and its arguments.
func (s Setup) Command() []string { return append([]string{s.Program.Name}, s.Args...) }

// Folder gives the door's working folder, and whether Install makes it.
func (g *Game) Folder(d Door) (dir string, made bool) {
	if g.own == "" {
		return g.dir, false
	}
	return draft.Folder(g.Home, d.Slug), true
}

// engine is what will run d, or "" if it is no DOS door.
func (g *Game) engine(d Door) manifest.Engine {
	switch {
	case !d.Program.Kind.IsDOS():
		return ""
	case d.Recipe != nil:
		return d.Recipe.Engine
	case dos.ProtectedMode(filepath.Join(g.dir, d.Program.Name)):
		return manifest.EngineDOSBox
	}
	return manifest.EngineBuiltin
}

// ConfinesItself reports whether d can reach only its own folders with no sandbox.
func (g *Game) ConfinesItself(d Door) bool { return g.engine(d) == manifest.EngineBuiltin }

// here is the door's working folder until it is installed.
func (g *Game) here() string { return cmp.Or(g.own, g.dir) }

// draft gives d's manifest, for a working folder of dir.
func (g *Game) draft(d Door, dir string) draft.Door {
	program := filepath.Join(g.dir, d.Program.Name)
	if g.dir == g.own {
		program = filepath.Join(dir, d.Program.Name)
	}
	out := draft.Door{
		Slug: d.Slug, Name: d.Name, Description: d.Description, Category: d.Category, Minutes: d.Minutes, Sandbox: d.Sandbox, Disabled: d.Disabled,
		WorkingDir: draft.Spell(g.Home, dir), Command: draft.Spell(g.Home, program), Args: d.Args,
		Engine: g.engine(d), Dropfile: d.Dropfile, Encoding: d.Encoding, MaxNodes: d.Nodes,
		Remarks: draft.Remarks{Top: d.Remark, Nodes: d.NodesReason},
	}
	if d.Program.Kind.IsDOS() { // DOS games look for their files where they start
		out.WorkingDir, out.Command = draft.Spell(g.Home, filepath.Dir(program)), manifest.SpellPath(filepath.Base(program))
		d.old.wrap(&out)
	}
	if d.Socket {
		out.IO = manifest.Socket
	}
	if d.Raw {
		out.TTYMode = manifest.Raw
	}
	if len(d.Libraries) > 0 {
		out.Env = map[string]string{"LD_LIBRARY_PATH": strings.Join(d.Libraries, ":")}
	}
	if d.Program.Kind == Story {
		out.Args = append(slices.Clip(out.Args), out.Command)
	}
	if r := d.Recipe; r != nil {
		out.Art, out.Xlogfile, out.Bulletins = r.Art, r.Xlogfile, r.Bulletins
		out.MaxPerUser, out.Remarks.Args, out.Maintenance, out.Cleanup = 1, r.Comment, r.Maintenance, r.Cleanup
		if !r.IsDOS() {
			out.Command, out.Env = r.Command, r.Env
		}
	} else {
		out.Art = g.picture(d)
	}
	return out
}
