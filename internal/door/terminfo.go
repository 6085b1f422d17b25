package door

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/terminal/term"
	"lintel/internal/terminal/terminfo"
)

// terminfoDir is in the node folder, which every kind of sandbox shows.
const terminfoDir = "terminfo"

// OnDOSScreen reports whether a door is drawn for the 80 columns of a DOS screen.
func OnDOSScreen(m *manifest.Manifest) bool {
	return m.Screen == manifest.ScreenBBS && Charset(m) == term.CP437
}

// emulated reports whether Lintel stands between the door and a modern terminal, as a BBS one.
func (l *Launch) emulated() bool { return OnDOSScreen(l.Manifest) && l.Charset == term.UTF8 }

// description is the terminal that the door is told of. A manifest that names one has its way.
func (l *Launch) description() terminfo.Description {
	m := l.Manifest
	if name, set := m.Env["TERM"]; set {
		return terminfo.Description{Name: name}
	}
	d := terminfo.Describe(terminfo.Line{Term: l.Term, Door: Charset(m), Caller: l.Charset, Emulated: l.emulated()}, terminfo.OnHost)
	if d.Entry != nil && l.mayBeSetID() {
		d = d.Portable(terminfo.OnHost)
	}
	if m.Runtime == manifest.RuntimeDOS {
		d.Entry = nil
	}
	return d
}

// mayBeSetID knows the programs for which curses ignores TERMINFO. Many of the
// system's games are among them, behind a wrapper. Isolation takes the set-ID bits' effect away.
func (l *Launch) mayBeSetID() bool {
	m := l.Manifest
	if l.Sandbox != nil && l.Sandbox.Mode == manifest.SandboxIsolated {
		return false
	}
	if info, err := os.Stat(m.Command); err == nil && info.Mode()&(fs.ModeSetuid|fs.ModeSetgid) != 0 {
		return true
	}
	return slices.ContainsFunc(append([]string{m.Command}, m.Args...), func(word string) bool {
		return strings.Contains(word, "/usr/games/") || strings.Contains(word, "/usr/lib/games/")
	})
}

// writeTerminfo leaves the entry readable by all, since the node folder is what guards it.
func writeTerminfo(node *os.Root, d terminfo.Description) error {
	if d.Entry == nil {
		return nil
	}
	for _, file := range d.Paths() {
		file = filepath.Join(terminfoDir, file)
		if err := errors.Join(
			node.MkdirAll(filepath.Dir(file), 0o755), node.WriteFile(file, d.Entry, 0o644),
			// The server's umask may be stricter.
			node.Chmod(terminfoDir, 0o755), node.Chmod(filepath.Dir(file), 0o755), node.Chmod(file, 0o644),
		); err != nil {
			return err
		}
	}
	return nil
}
