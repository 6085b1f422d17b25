package cli

import (
	"context"
	"fmt"
	"strings"

	"lintel/internal/board"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/dos"
)

// setUp runs the command given, or else a prompt or the set-up program that it finds.
func (a *app) setUp(ctx context.Context, b *board.Board, t board.Trial, f testFlags, command []string) error {
	m := t.Door
	if m.Runtime != manifest.RuntimeDOS {
		return fmt.Errorf("%s is no DOS door; run its set-up program from your shell", m.Slug)
	}
	var setup door.Setup
	switch found := dos.FindSetup(m.WorkingDir); {
	case f.prompt:
	case len(command) > 0:
		setup = door.Setup{Program: strings.ReplaceAll(command[0], `\`, "/"), Args: command[1:]}
	case len(found) > 1:
		return fmt.Errorf("%s may each be the set-up program; name one after --setup", strings.Join(found, " and "))
	case len(found) == 1:
		setup.Program = found[0]
		fmt.Fprintf(a.err, "Running %s.\n", setup.Program)
	default:
		fmt.Fprintf(a.err, "%s has no program named like SETUP, CONFIG or INSTALL, so here is a DOS prompt.\n", m.WorkingDir)
	}
	if size := a.ownInfo().Size; size.Rows > 0 && size.Rows < dos.Rows {
		defer fmt.Fprintf(a.err, "The DOS screen has %d rows and this terminal %d; make it taller to see them all.\n", dos.Rows, size.Rows)
	}
	return a.tryHere(ctx, t, f.trace, func(ctx context.Context, t board.Trial) (board.Tried, error) {
		return b.SetUp(ctx, t, setup, func() { fmt.Fprintf(a.err, "Waiting until nobody is in %s.\r\n", m.DisplayName) })
	})
}
