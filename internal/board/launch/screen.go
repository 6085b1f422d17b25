package launch

import (
	"lintel/internal/account"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/bridge"
	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/term"
)

// ScreenFor says how a door is shown to a caller. A CP437 caller has a BBS
// terminal already, and a UTF-8 door was written for a modern one.
func ScreenFor(terminal *caller.Caller, a account.Account, m *manifest.Manifest) bridge.Screen {
	switch {
	case !door.OnDOSScreen(m):
		return bridge.Screen{}
	case terminal.Charset() == term.CP437:
		return bridge.Screen{Margin: true}
	}
	if terminal.Way() == caller.Web { // the page's own colours are VGA's
		return bridge.Screen{BBS: true, Palette: term.OwnColours}
	}
	return bridge.Screen{BBS: true, Palette: term.PaletteFor(a.Palette, terminal.Term())}
}
