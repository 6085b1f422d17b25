package importer

import (
	"cmp"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"

	"lintel/internal/files/home"
	"lintel/internal/sysop/adopt"
	"lintel/internal/sysop/lazy"
)

// game is an entry's files on this machine.
type game struct {
	dir     string // empty if the program is the system's and has no folder
	program program
}

type program struct {
	path string
	kind adopt.Kind
}

var emulator = lazy.Regexp(`(?i)^(dosemu|dosbox|qemu)`)

// findGame gives errors that are sentences for the sysop.
func (l *List) findGame(h home.Home, e *entry) (g game, err error) {
	if e.dir != "" {
		if g.dir = l.locate(e.base, e.dir); !isDir(g.dir) {
			return g, fmt.Errorf("its folder %q is missing; copy it from the old board", e.dir)
		}
	}
	if g.program, err = l.findProgram(cmp.Or(g.dir, e.base), e.run); err != nil {
		return g, err
	}
	isGames := func(dir string) bool {
		return !adopt.IsShared(h, dir) && !within(l.Path, dir) && (filepath.Dir(dir) != l.root || !boardFolder().MatchString(filepath.Base(dir)))
	}
	if g.dir != "" {
		if g.dir, err = filepath.EvalSymlinks(g.dir); err != nil {
			return g, err
		}
	}
	// An interpreter's game is where its script is.
	candidates := []string{g.dir, filepath.Dir(g.program.path)}
	for _, arg := range e.run.args {
		if file := l.locate(cmp.Or(g.dir, e.base), arg); file != "" && !isDir(file) {
			candidates = append(candidates, filepath.Dir(file))
		}
	}
	g.dir = ""
	for _, dir := range candidates {
		if resolved, err := filepath.EvalSymlinks(dir); dir != "" && err == nil && isGames(resolved) {
			g.dir = resolved
			break
		}
	}
	if (g.dir == "" || !within(g.program.path, g.dir)) && (g.program.kind.IsDOS() || within(g.program.path, l.root)) {
		return g, fmt.Errorf("%s is not in a folder of the game's own; put it there, and add that with `lintel door add`", g.program.path)
	}
	return g, nil
}

// boardFolder matches the folders that hold a board's own files, or all its games.
var boardFolder = lazy.Regexp(`(?i)^(ctrl|exec|data|xtrn|text|mods|doors|config|users|menus|db|core|node\d+)$`)

// findProgram looks in any letter case, and adds the extensions that a list may leave out.
func (l *List) findProgram(dir string, c command) (program, error) {
	switch {
	case c.program == "":
		return program{}, errors.New("it has no command")
	case emulator().MatchString(filepath.Base(slashes(c.program))):
		return program{}, fmt.Errorf("it starts the emulator %q; Lintel runs DOS games itself, so give the game's folder to `lintel door add`", c.program)
	case strings.HasPrefix(c.program, "%!"):
		return program{}, fmt.Errorf("%q is one of Synchronet's own programs", c.program)
	}
	extensions := []string{".com", ".exe", ".bat", ""}
	if c.native {
		extensions = []string{"", ".exe", ".com", ".bat"}
	}
	var paths []string
	for _, ext := range extensions {
		paths = append(paths, l.locate(dir, c.program+ext))
	}
	if system, err := exec.LookPath(c.program); err == nil && c.native && !strings.Contains(c.program, "/") {
		paths = append(paths, system)
	}
	for _, path := range paths {
		folder, err := filepath.EvalSymlinks(filepath.Dir(path))
		switch p := (program{filepath.Join(folder, filepath.Base(path)), adopt.KindOf(path)}); {
		case err != nil || p.kind == "" || p.kind == adopt.Story:
		case p.kind == adopt.Windows || p.kind == adopt.Batch && c.native && l.Host != Enigma:
			return p, fmt.Errorf("%s is for Windows; get the game's DOS or Linux release", filepath.Base(path))
		default:
			return p, nil
		}
	}
	return program{}, fmt.Errorf("%q is missing from %s, or is no program; copy the game from the old board", c.program, dir)
}
