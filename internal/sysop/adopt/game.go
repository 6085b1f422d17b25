// Package adopt works out what a program, game folder or archive is, and makes a door of it.
//
// Open gives a Game, Game.Guess a Door whose fields the sysop may change, and
// Game.Install writes it.
package adopt

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
	"lintel/internal/files/unpack"
	"lintel/internal/sysop/draft"
	"lintel/internal/sysop/recipe"
)

// Options say where a game goes and how.
type Options struct {
	Home     home.Home
	Manifest manifest.Options
	Copy     bool // bring a folder or program into the doors folder
	Limits   unpack.Limits
	NoRecipe bool
}

// Game is the files that are to become a door. Close it.
type Game struct {
	Options
	source string         // as the sysop named it
	label  string         // the name of its zip, folder or program
	dir    string         // where its files are now
	files  []string       // those worth a look, within dir
	recipe *recipe.Recipe // of an installed program or a story

	staging string // a hidden folder among the doors, once there is one
	own     string // what in staging becomes the door's folder; empty for a game used in place

	title, blurb string // from its own files
	program      string // within dir, if the sysop named a program
	within       string // the path of dir in its archive
}

// Open looks at a program, folder or archive, or a command's bare name.
func Open(source string, o Options) (*Game, error) {
	path, err := locate(source)
	if err != nil {
		return nil, err
	}
	g := &Game{Options: o, source: source, label: labelOf(path)}
	if err := g.open(path); err != nil {
		return nil, errors.Join(err, g.Close())
	}
	g.title, g.blurb = g.describe()
	return g, nil
}

// Close removes whatever was unpacked and not installed.
func (g *Game) Close() error { return os.RemoveAll(g.staging) }

func locate(source string) (string, error) {
	_, err := os.Stat(source)
	if errors.Is(err, fs.ErrNotExist) && source != "" && !strings.Contains(source, "/") {
		for _, name := range []string{source, "/usr/games/" + source, "/usr/local/games/" + source} {
			if path, err := exec.LookPath(name); err == nil {
				return filepath.Abs(path)
			}
		}
		return "", fmt.Errorf("%q is not in this folder, on PATH or in /usr/games; install it, or give its path", source)
	}
	if err != nil {
		return "", fmt.Errorf("cannot read %q: %w; give the path of a program, a game's folder or an archive", source, errors.Unwrap(err))
	}
	return filepath.Abs(source)
}

func (g *Game) open(path string) error {
	// A sandbox follows no link but the system's own.
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	if info, err := os.Stat(target); err == nil && info.IsDir() {
		return g.openFolder(target)
	}
	if f, err := os.OpenFile(target, os.O_RDONLY|syscall.O_NONBLOCK, 0); err != nil {
		return fmt.Errorf("%w; let this user read it", err)
	} else if err := f.Close(); err != nil {
		return err
	}
	if unpack.IsArchive(target) {
		return g.openArchive(target)
	}
	g.recipe = g.recipeFor(target)
	if slices.Contains(commandDirs, filepath.Dir(path)) {
		target = path // a program may act by the name that it is called by
	}
	return g.openProgram(target)
}

func (g *Game) openFolder(dir string) (err error) {
	if g.isShared(dir) {
		return fmt.Errorf("%s holds more than one game's files, and a door may change all that is in its folder; name the game's own folder or its program", dir)
	}
	g.dir, g.label = dir, labelOf(dir)
	if g.Copy {
		if err := g.stage(func(own string) error { return unpack.Copy(own, dir, g.Limits) }); err != nil {
			return err
		}
		g.dir = g.own
	}
	g.files, err = listFiles(g.dir)
	return err
}

func (g *Game) openProgram(path string) (err error) {
	g.dir, g.program = filepath.Dir(path), filepath.Base(path)
	g.files = []string{g.program}
	kind, shared := kindOf(path), g.isShared(g.dir)
	switch {
	case g.recipe == nil && (g.Copy || kind == Story || shared && kind.IsDOS()):
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return err
		}
		err = g.stage(func(own string) error { return unpack.Copy(own, path, g.Limits) })
		g.dir, g.program = g.own, filepath.Base(path)
	case g.recipe != nil || shared:
		err = g.stage(func(own string) error { return os.Mkdir(own, 0o755) })
	default:
		g.files, err = listFiles(g.dir)
	}
	return err
}

// stage has fill make the door's own folder, hidden until Install.
func (g *Game) stage(fill func(own string) error) (err error) {
	if err := g.makeStaging(); err != nil {
		return err
	}
	g.own = filepath.Join(g.staging, "game")
	if err := fill(g.own); err != nil {
		return fmt.Errorf("%s: %w", g.source, err)
	}
	return nil
}

func (g *Game) makeStaging() (err error) {
	if g.staging == "" {
		g.staging, err = draft.NewStaging(g.Home)
	}
	return err
}

var commandDirs = []string{"/bin", "/sbin", "/usr/bin", "/usr/sbin", "/usr/games", "/usr/local/bin", "/usr/local/games"}

// isShared reports whether dir is no single game's, and so no door's to write in.
func (g *Game) isShared(dir string) bool {
	user, _ := os.UserHomeDir()
	others := []string{g.Home.Doors, g.Home.Data(), os.TempDir(), "/tmp", "/var/tmp", "/opt", "/srv", "/etc", "/usr/local/bin", "/usr/local/games",
		user, filepath.Join(user, "Downloads"), filepath.Join(user, "Desktop")}
	for _, other := range slices.Concat(others, filepath.SplitList(os.Getenv("PATH"))) {
		if resolved, err := filepath.EvalSymlinks(other); err == nil && filepath.IsAbs(other) && within(resolved, dir) {
			return true
		}
	}
	isSystems := within(dir, "/usr") && !within(dir, "/usr/local")
	return isSystems || slices.Contains(commandDirs, dir) || slices.Contains([]string{"/home", "/Users"}, filepath.Dir(dir))
}

func within(path, dir string) bool {
	rel, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(rel)
}
