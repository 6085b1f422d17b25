package board

import (
	"fmt"

	"lintel/internal/account"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/bridge"
	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/term"
)

// screenOf says how a door is shown to this caller. A CP437 caller has a BBS
// terminal already, and a UTF-8 door was written for a modern one.
func (c *Call) screenOf(a account.Account, m *manifest.Manifest) bridge.Screen {
	switch {
	case !door.OnDOSScreen(m):
		return bridge.Screen{}
	case c.terminal.Charset() == term.CP437:
		return bridge.Screen{Margin: true}
	}
	return bridge.Screen{BBS: true, Palette: term.PaletteFor(a.Palette, c.terminal.Term())}
}

// TooNarrow is the sentence for a caller whose terminal is too narrow for a door of theirs, or else empty.
func (c *Call) TooNarrow(slug string) string {
	cols := c.terminal.Size().Cols
	if cols >= term.BBSCols || !c.terminal.TTY() {
		return ""
	}
	m := c.board.gate(c.Account(), slug)
	if m == nil || !door.OnDOSScreen(m) {
		return ""
	}
	return fmt.Sprintf("This door needs %d columns and your terminal has %d. Widen it, or the screens will be garbled.", term.BBSCols, cols)
}

// doorSize is the size that a door is told at its start.
func doorSize(screen bridge.Screen, size caller.Size) caller.Size { return screen.DoorSize(size) }
