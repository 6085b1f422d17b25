package adopt

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/sysop/recipe"
)

// Named gives the program that the sysop named in place of a folder, or "".
func (g *Game) Named() string { return g.program }

// Program finds a program within the game, in any letter case.
func (g *Game) Program(name string) (Program, error) {
	if name != g.program {
		name = filepath.Clean(strings.ReplaceAll(name, `\`, "/"))
		if n := len(g.within); n > 0 && len(name) > n && strings.EqualFold(name[:n], g.within) && !hasPath(g.dir, name) {
			name = name[n:]
		}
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

// Guess gives the likeliest door for one of the game's programs, without running it.
func (g *Game) Guess(p Program, fixed Fixed) Door {
	d := Door{
		Setup: g.guessSetup(p, fixed), Name: cmp.Or(g.title, titleOf(g.label)), Description: g.blurb, Category: "Games",
		Slug: cmp.Or(slugOf(g.label), slugOf(labelOf(p.Name)), "door"), Minutes: 60, NameKnown: g.title != "",
	}
	if own := slugOf(labelOf(p.Name)); g.title != "" && own != "" && !starter().MatchString(own) {
		d.Slug = own
	}
	if p.Kind == Story {
		g.recipe = recipe.ForStory() // also with NoRecipe, since a story cannot run by itself
	}
	if g.recipe != nil {
		d.Setup = Setup{Program: p, Encoding: manifest.UTF8, Args: g.recipe.Args}
		d.follow(g.recipe)
	}
	d.DescriptionKnown = d.Description != ""
	d.Description = cmp.Or(d.Description, "Play "+d.Name+".")
	return d
}

func (g *Game) guessSetup(p Program, fixed Fixed) Setup {
	s, code := Setup{Program: p}, g.code(p)
	if named := namedDropfiles(code, g.gather(docName()), g.gather(configName())); fixed.Dropfile != nil {
		s.Dropfile = *fixed.Dropfile
	} else if len(named) > 0 {
		s.Dropfile = named[0]
	} else if p.Kind.IsDOS() {
		s.Dropfile = manifest.DoorSys
	}
	if s.Encoding = likelyEncoding(p.Kind, s.Dropfile != "", code, g.gather(artName())); fixed.Encoding != nil {
		s.Encoding = *fixed.Encoding
	}
	switch hinted := g.hintedUsages(p); {
	case fixed.Args != nil:
		s.Args = *fixed.Args
	case s.Dropfile == "":
	case len(hinted) > 0:
		s.Args = hinted[0].args(p.Kind, s.Dropfile)
	case !p.Kind.IsDOS(): // a DOS game finds the dropfile where it starts
		s.Args = usage{anyDropfile}.args(p.Kind, s.Dropfile)
	}
	return s
}
