// Package recipe knows how particular games are set up and run. Each game is a
// file in the games folder, whose format docs/contributors/recipes.md describes.
package recipe

import (
	"embed"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"lintel/internal/config/manifest"
)

// Recipe is all that Lintel knows of one game.
type Recipe struct {
	// A game is known by one of these three.
	Files    []string // a DOS game's folder has them all, and the first is its program
	Programs []string // patterns for the path of an installed program
	Story    bool     // any Z-machine story, whose path follows Args

	Slug, Name, Description string
	Comment                 string // for the manifest
	Minutes                 int

	Command string
	Args    []string
	Env     map[string]string
	// Needs is a program that Command cannot do without, and Package the Debian package that has it.
	Needs, Package string

	Dropfile    manifest.Format
	Engine      manifest.Engine
	Nodes       int
	Maintenance *manifest.Maintenance
	Cleanup     *manifest.Job

	// What the lobby shows of the game, as in a manifest.
	Art, Xlogfile manifest.GameFile
	Bulletins     []manifest.Bulletin

	Players []string // files of which one has something in it once anybody has played
	Write   []File
	SetUp   []Run
}

//go:embed games/*.json
var games embed.FS

// All gives the recipes that Lintel ships.
var All = sync.OnceValue(func() (all []*Recipe) {
	names, _ := fs.Glob(games, "games/*.json") // the pattern is sound
	for _, name := range names {
		data, _ := games.ReadFile(name) // it has just been listed
		r, problems := Parse(name, data)
		if r == nil {
			panic(problems.String()) // the package's tests read every file
		}
		all = append(all, r)
	}
	return all
})

func first(is func(*Recipe) bool) *Recipe {
	if i := slices.IndexFunc(All(), is); i >= 0 {
		return All()[i]
	}
	return nil
}

// ForFolder gives the recipe for the DOS game whose files are in dir, or nil.
func ForFolder(dir string) *Recipe {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil
	}
	defer root.Close()
	lacks := func(name string) bool { return !folder{root}.has(name) }
	return first(func(r *Recipe) bool { return r.IsDOS() && !slices.ContainsFunc(r.Files, lacks) })
}

// ForProgram gives the recipe for an installed program, by a path with no links in it, or nil.
func ForProgram(path string) *Recipe {
	return first(func(r *Recipe) bool {
		return slices.ContainsFunc(r.Programs, func(pattern string) bool {
			is, _ := filepath.Match(pattern, path) // Parse has checked the pattern
			return is
		})
	})
}

// ForStory gives the recipe for Z-machine stories.
func ForStory() *Recipe { return first(func(r *Recipe) bool { return r.Story }) }

// IsDOS reports whether the game is a DOS game, whose folder has to be prepared.
func (r *Recipe) IsDOS() bool { return len(r.Files) > 0 }
