package adopt

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lintel/internal/config/manifest"
)

// Named gives the program that the sysop named in place of a folder, or "".
func (g *Game) Named() string { return g.program }

// Program finds a program within the game, in any letter case.
func (g *Game) Program(name string) (Program, error) {
	if name != g.program {
		name = filepath.Clean(strings.ReplaceAll(name, `\`, "/"))
	}
	if i := slices.IndexFunc(g.files, func(f string) bool { return strings.EqualFold(f, name) }); i >= 0 && !slices.Contains(g.files, name) {
		name = g.files[i]
	}
	if _, err := os.Stat(filepath.Join(g.dir, name)); err != nil || !filepath.IsLocal(name) {
		return Program{}, fmt.Errorf("%s has no file %q; give the program's path within it", g.source, name)
	}
	if name != g.program {
		name = g.unlinked(name)
	}
	switch kind := kindOf(filepath.Join(g.dir, name)); kind {
	case windows:
		return Program{}, errWindows(name)
	case "":
		return Program{}, fmt.Errorf("%s is no program that Lintel can run; %s", name, runnable)
	default:
		return Program{Name: name, Kind: kind}, nil
	}
}

// unlinked follows a link within the game, since a sandbox runs none that the door could replace.
func (g *Game) unlinked(name string) string {
	dir, dirErr := filepath.EvalSymlinks(g.dir)
	target, err := filepath.EvalSymlinks(filepath.Join(g.dir, name))
	if rel, relErr := filepath.Rel(dir, target); errors.Join(dirErr, err, relErr) == nil && filepath.IsLocal(rel) {
		return rel
	}
	return name
}

// Guess gives the likeliest door for one of the game's programs.
func (g *Game) Guess(p Program) Door {
	d := Door{
		Program: p, Name: cmp.Or(g.title, titleOf(g.label)), Description: g.blurb, Category: "Games",
		Slug: cmp.Or(slugOf(g.label), slugOf(stem(p.Name)), "door"), Encoding: manifest.UTF8, Minutes: 60, NameKnown: g.title != "",
	}
	if g.title != "" {
		d.Slug = cmp.Or(slugOf(stem(p.Name)), d.Slug)
		if starter.MatchString(d.Slug) {
			d.Slug = cmp.Or(slugOf(g.title), d.Slug)
		}
	}
	if p.Kind == Story {
		g.preset = &story
	}
	if g.preset != nil {
		g.preset.apply(&d)
		return d
	}
	program, docs := readStart(filepath.Join(g.dir, p.Name), mostRead), g.gather(docName)
	d.Dropfile = likelyDropfile(program, docs)
	d.DropfileKnown = d.Dropfile != "" || !p.Kind.IsDOS()
	if !d.DropfileKnown {
		d.Dropfile = manifest.DoorSys
	}
	d.Encoding = likelyEncoding(p.Kind, d.Dropfile != "", program, g.gather(artName))
	return d
}

// GuessArgs gives the arguments for d, once its dropfile is settled, and says
// whether they are more than a default.
func (g *Game) GuessArgs(d Door) (args []string, known bool) {
	if g.preset != nil {
		return g.preset.args, true
	}
	if d.Dropfile == "" {
		return nil, true
	}
	program := readStart(filepath.Join(g.dir, d.Program.Name), mostRead)
	if args := likelyArgs(d.Program.Name, d.Dropfile, program, g.gather(docName)); args != nil {
		return args, true
	}
	switch {
	case d.Program.Kind == Batch && bytes.Contains(program, []byte("%1")):
		return []string{"{node}"}, false
	case d.Program.Kind.IsDOS():
		return nil, false // the dropfile lies where it starts
	}
	return []string{"{dropfile:" + string(d.Dropfile) + "}"}, false
}
