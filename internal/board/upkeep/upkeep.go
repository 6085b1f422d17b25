// Package upkeep does a board's work that no caller asks for: maintenance on its
// schedule, cleanups, the removal of old records, and recovery after a crash.
package upkeep

import (
	"lintel/internal/board/base"
	"lintel/internal/board/launch"
	"lintel/internal/board/lines"
	"lintel/internal/door/nodes"
)

// Keeper does the upkeep. What it must remember is in the database and in files, where other processes see it.
type Keeper struct {
	base         *base.Base
	lines        *lines.Table
	nodes        *nodes.Table
	launcher     *launch.Launcher
	doorsChanged chan struct{}
}

// New makes a keeper. Housekeep and Schedule set it going.
func New(b *base.Base, l *lines.Table, n *nodes.Table, launcher *launch.Launcher) *Keeper {
	return &Keeper{base: b, lines: l, nodes: n, launcher: launcher, doorsChanged: make(chan struct{}, 1)}
}
