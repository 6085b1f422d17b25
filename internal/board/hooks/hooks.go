// Package hooks lists what packages add to a door, and runs the tabs and widgets among them.
package hooks

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"lintel/internal/account"
	"lintel/internal/board/base"
	"lintel/internal/board/gate"
	"lintel/internal/board/launch"
	"lintel/internal/board/lines"
	"lintel/internal/config/manifest"
	"lintel/internal/door/nodes"
	"lintel/internal/files/home"
)

// Hook is an extension's addition to a door, as one caller sees it.
type Hook struct {
	Type manifest.HookType
	// ID is PACKAGE/ID where another extension of the door has the same one.
	ID    string
	Label string // in the caller's language

	door *manifest.Manifest
}

// Door is the hook's own manifest.
func (h Hook) Door() *manifest.Manifest { return h.door }

// Runner runs the tabs and widgets of a whole board, a few at a time.
type Runner struct {
	base     *base.Base
	gate     gate.Gate
	lines    *lines.Table
	nodes    *nodes.Table
	launcher *launch.Launcher
	running  chan struct{} // holds a value for each that is running

	mu         sync.Mutex
	complained map[string]time.Time // by door id and fault
}

// NewRunner makes a runner.
func NewRunner(b *base.Base, g gate.Gate, l *lines.Table, n *nodes.Table, launcher *launch.Launcher) *Runner {
	return &Runner{base: b, gate: g, lines: l, nodes: n, launcher: launcher, running: make(chan struct{}, maxRunning), complained: map[string]time.Time{}}
}

// Extras are the hooks and covers as one caller sees them.
type Extras struct {
	runner  *Runner
	line    *lines.Line
	outputs outputs
}

// For gives a line its extras.
func (r *Runner) For(l *lines.Line) *Extras { return &Extras{runner: r, line: l} }

// Hooks lists a door's hooks of the given types that the caller may use.
func (e *Extras) Hooks(slug string, types ...manifest.HookType) (hooks []Hook) {
	all := e.runner.base.Catalog.Hooks(slug)
	if len(all) == 0 {
		return nil
	}
	a := e.line.Account()
	for _, m := range all {
		h := m.Hook()
		if !slices.Contains(types, h.Type) || !e.runner.gate.Permits(a, m) {
			continue
		}
		id := h.ID
		if slices.ContainsFunc(hooks, func(other Hook) bool { return other.ID == id }) {
			id = m.Origin.Package + "/" + id
		}
		hooks = append(hooks, Hook{Type: h.Type, ID: id, Label: m.In(a.Language).DisplayName, door: m})
	}
	return hooks
}

// Current gives a hook as the catalog has it now, or nil if a may not run it.
func (r *Runner) Current(a account.Account, h Hook) *manifest.Manifest {
	m := r.base.Catalog.Find(h.door.Slug)
	if m == nil || m.Hook() == nil || m.Hook().Type != h.Type || !r.gate.Permits(a, m) {
		return nil
	}
	return m
}

const maxCover = 4 << 20

// Cover reads the picture of a door that the caller may open. It is nil if there is none.
func (e *Extras) Cover(slug string) []byte {
	m := e.runner.gate.Door(e.line.Account(), slug)
	if m == nil || m.Origin == nil || m.Origin.Cover == "" {
		return nil
	}
	picture, err := readCover(m.Origin.Cover)
	if err != nil {
		e.runner.complain(m, fmt.Errorf("its cover is not shown: %w", err), "")
		return nil
	}
	return picture
}

func readCover(path string) ([]byte, error) {
	picture, err := home.ReadStart(path, maxCover+1)
	if len(picture) > maxCover {
		return nil, errors.New("it is larger than 4 MB")
	}
	return picture, err
}
