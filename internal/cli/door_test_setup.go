package cli

import (
	"context"
	"fmt"
	"strconv"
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
	if len(command) > 0 {
		setup = door.Setup{Program: strings.ReplaceAll(command[0], `\`, "/"), Args: command[1:]}
	} else if !f.prompt {
		var err error
		if setup.Program, err = a.chooseSetUp(ctx, m); err != nil {
			return err
		}
	}
	if size := a.ownInfo().Size; size.Rows > 0 && size.Rows < dos.Rows {
		defer fmt.Fprintf(a.err, "The DOS screen has %d rows and this terminal %d; make it taller to see them all.\n", dos.Rows, size.Rows)
	}
	return a.tryHere(ctx, t, f.trace, func(ctx context.Context, t board.Trial) (board.Tried, error) {
		return b.SetUp(ctx, t, setup, func() { fmt.Fprintf(a.err, "Waiting until nobody is in %s.\r\n", m.DisplayName) })
	})
}

// chooseSetUp gives the game's set-up program, or "" for a DOS prompt.
func (a *app) chooseSetUp(ctx context.Context, m *manifest.Manifest) (program string, err error) {
	tools, installers := dos.FindSetup(m.WorkingDir)
	if len(installers) > 0 {
		fmt.Fprintf(a.err, "An installer may overwrite a game in progress, so %s runs only if you name it after --setup.\n", strings.Join(installers, " or "))
	}
	switch q := a.asker(); {
	case len(tools) == 0:
		fmt.Fprintf(a.err, "%s has no program named like SETUP, CONFIG or EDITOR, so here is a DOS prompt.\n", m.WorkingDir)
	case len(tools) == 1:
		program = tools[0]
		fmt.Fprintf(a.err, "Running %s.\n", program)
	case q == nil:
		err = fmt.Errorf("%s may each be the set-up program; name one after --setup", strings.Join(tools, " and "))
	default:
		for i, tool := range tools {
			fmt.Fprintf(a.err, "  %d  %s\n", i+1, tool)
		}
		err = q.ask(ctx, "Which one", "1", func(answer string) error {
			n, _ := strconv.Atoi(answer) // 0 is refused
			if n < 1 || n > len(tools) {
				return fmt.Errorf("write a number from 1 to %d", len(tools))
			}
			program = tools[n-1]
			return nil
		})
	}
	return program, err
}
