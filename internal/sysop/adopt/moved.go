package adopt

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"lintel/internal/door/dos"
	"lintel/internal/files/home"
	"lintel/internal/sysop/draft"
	"lintel/internal/sysop/lazy"
)

// This file serves doors whose set-up is known from another board, and so needs no trial.

// Windows is the kind of program that Lintel cannot run.
const Windows = windows

// KindOf tells what sort of program a file is, or gives "".
func KindOf(path string) Kind { return kindOf(path) }

// SlugOf makes a slug of a name.
func SlugOf(name string) string { return slugOf(name) }

// IsShared reports whether dir is no single game's, and so no door's to write in.
func IsShared(h home.Home, dir string) bool {
	return (&Game{Options: Options{Home: h}}).isShared(dir)
}

// OldBoard is the C: of a board whose DOS games all shared it.
type OldBoard struct {
	Home      string // the game's folder, with slashes
	DropDir   string // node 1's folder, as a DOS path
	Dropfiles string // a pattern that matches them all
}

var anyToken = lazy.Regexp(`\{[a-z_:0-9]+\}`)

// Wrap has d, whose files are now in dir, start through a batch file that puts
// its dropfiles where b had them. write adds that file and a link to a copy of dir.
func (b OldBoard) Wrap(d *draft.Door, dir string, p Program) (write func(dir string) error, err error) {
	s := Setup{Program: p, Dropfile: d.Dropfile, old: oldPaths{homes: []string{strings.ToUpper(b.Home)}, dropDir: b.DropDir, pattern: b.Dropfiles}}
	passed := []string{node}
	for _, arg := range d.Args {
		s.Args = append(s.Args, anyToken().ReplaceAllStringFunc(strings.ReplaceAll(arg, "%", "%%"), func(token string) string {
			if !slices.Contains(passed, token) {
				passed = append(passed, token)
			}
			return "%" + strconv.Itoa(slices.Index(passed, token)+1)
		}))
	}
	for _, name := range []string{wrapper, strings.Split(b.Home, "/")[0]} {
		if hasPath(dir, name) {
			return nil, fmt.Errorf("the game's folder has a %s already", name)
		}
	}
	const mostBatchArgs = 9
	if text := strings.Join(s.Args, " "); len(passed) > mostBatchArgs || !dos.Printable(text) || strings.ContainsAny(text, "{<>|") {
		return nil, fmt.Errorf("a batch file cannot pass on %q", strings.Join(d.Args, " "))
	}
	s.old.wrap(d)
	d.Args = passed
	return s.addTo, nil
}
