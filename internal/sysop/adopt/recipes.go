package adopt

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/sysop/probe"
	"lintel/internal/sysop/recipe"
	"lintel/internal/sysop/smoke"
)

// recipeFor gives the recipe for an installed program, by where its links lead, or nil.
func (g *Game) recipeFor(target string) *recipe.Recipe {
	if g.NoRecipe {
		return nil
	}
	return recipe.ForProgram(target)
}

// Recognize gives the door for a DOS game that has a recipe, and the program by which it is known.
// The game may lie in a folder within, if no other does.
func (g *Game) Recognize() (d Door, known Program, ok bool) {
	if g.NoRecipe || g.program != "" {
		return Door{}, Program{}, false
	}
	var found []string
	for _, name := range g.files {
		if slices.ContainsFunc(recipe.All(), func(r *recipe.Recipe) bool { return g.isProgramOf(r, name) }) {
			found = append(found, name)
		}
	}
	if i := slices.IndexFunc(found, func(name string) bool { return filepath.Dir(name) == "." }); i >= 0 {
		found = found[i : i+1]
	}
	if len(found) != 1 {
		return Door{}, Program{}, false
	}
	known = Program{Name: found[0], Kind: kindOf(filepath.Join(g.dir, found[0]))}
	r := recipe.ForFolder(g.workingDir(known))
	d = Door{Category: "Games", DescriptionKnown: true, Setup: Setup{
		Program: Program{Name: filepath.Join(filepath.Dir(known.Name), r.Command), Kind: known.Kind},
		Args:    r.Args, Dropfile: r.Dropfile, Encoding: manifest.CP437,
		Nodes: r.Nodes, NodesReason: recipeNodes(r),
	}}
	d.follow(r)
	return d, known, true
}

func recipeNodes(r *recipe.Recipe) string {
	if r.Nodes == 1 {
		return "the game takes one caller at a time"
	}
	return fmt.Sprintf("the recipe set up nodes 1 to %d, and a higher one may need its own configuration", r.Nodes)
}

// isProgramOf checks the program's kind too, since a port to Linux may keep the DOS game's names.
func (g *Game) isProgramOf(r *recipe.Recipe, name string) bool {
	path := filepath.Join(g.dir, name)
	return r.IsDOS() && strings.EqualFold(filepath.Base(name), r.Files[0]) && kindOf(path).IsDOS() && recipe.ForFolder(filepath.Dir(path)) == r
}

func (d *Door) follow(r *recipe.Recipe) {
	if r.Name != "" {
		d.Name, d.Slug, d.NameKnown = r.Name, cmp.Or(r.Slug, slugOf(r.Name)), true
	}
	d.Description = cmp.Or(d.Description, r.Description)
	d.Minutes, d.Recipe = r.Minutes, r
}

// HasPlayers reports whether the game of a door with a recipe is in play, and so will not be reset.
func (g *Game) HasPlayers(d Door) bool { return d.Recipe.HasPlayers(g.workingDir(d.Program)) }

// WriteFiles writes the files of a DOS door's recipe in the game's folder. It runs nothing.
func (g *Game) WriteFiles(d Door, o Trial) error {
	plan, err := g.plan(d, o)
	if err != nil {
		return err
	}
	return d.Recipe.WriteFiles(g.workingDir(d.Program), recipe.Names{Board: plan.Call.BoardName, Sysop: plan.Call.SysopName})
}

// Prepare runs the set-up programs of a DOS door's recipe in the game's folder, and then calls a copy of the game.
func (g *Game) Prepare(ctx context.Context, d Door, o Trial) (Verdict, error) {
	plan, err := g.plan(d, o)
	if err != nil {
		return Verdict{}, err
	}
	stage, err := probe.InFolder(plan)
	if err != nil {
		return Verdict{}, err
	}
	failure := d.Recipe.RunSetUp(ctx, stage, o.Say)
	if err := errors.Join(stage.Close(), ctx.Err()); err != nil {
		return Verdict{}, err
	}
	if failure != nil {
		v := Verdict{Setup: d.Setup, Faults: []smoke.Finding{{Code: "recipe", Fault: true, Problem: fmt.Sprint("its set-up failed: ", failure)}}}
		if stuck, ok := errors.AsType[*recipe.StuckError](failure); ok {
			v.Words = stuck.Screen
		}
		return v, nil
	}
	t := &trial{Trial: o, ctx: ctx, game: g, door: d}
	t.Say = func(string) { o.Say("a test call") }
	a, err := t.try(d.Setup, nil, false)
	if err != nil {
		return Verdict{}, err
	}
	return t.verdict(a), ctx.Err()
}
