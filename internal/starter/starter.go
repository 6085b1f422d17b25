// Package starter holds the doors that come with Lintel and need nothing but its binary.
package starter

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	xterm "golang.org/x/term"

	"lintel/internal/door/native"
	"lintel/internal/starter/bell"
	"lintel/internal/starter/console"
	"lintel/internal/starter/porter"
	"lintel/internal/starter/testcard"
)

// Modules gives the native doors by the name that a manifest's module field uses.
func Modules() map[string]native.Module {
	return map[string]native.Module{"night_porter": porter.Run}
}

const usage = `usage: lintel starter drowned-bell DOOR.SYS DATA_DIR
       lintel starter test-card DROPFILE_DIR
The board runs these itself: see the manifests in its doors folder.`

// Main runs a starter door as this process, on its standard input and output,
// and gives the exit status. args are those after "lintel starter".
func Main(args []string) int {
	var play func(context.Context, *console.Console, []string) error
	switch {
	case len(args) == 3 && args[0] == "drowned-bell":
		play = playBell
	case len(args) == 2 && args[0] == "test-card":
		play = showCard
	default:
		fmt.Fprintln(os.Stderr, usage)
		return 2
	}
	err := onTerminal(func(ctx context.Context, con *console.Console) error { return play(ctx, con, args[1:]) })
	if err == nil || errors.Is(err, console.ErrHungUp) || errors.Is(err, context.Canceled) {
		return 0
	}
	fmt.Fprintf(os.Stderr, "%s: %v\r\n", args[0], err)
	return 1
}

// onTerminal turns the stop signals into a cancelled context, so that they never cut a save short.
func onTerminal(play func(context.Context, *console.Console) error) error {
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGHUP, syscall.SIGTERM, syscall.SIGINT)
	defer stop()
	// Standard input may be a pipe, which has no mode to set.
	if before, err := xterm.MakeRaw(syscall.Stdin); err == nil {
		defer xterm.Restore(syscall.Stdin, before) //nolint:errcheck // the terminal may have gone
	}
	return play(ctx, console.New(os.Stdin, os.Stdout))
}

func playBell(ctx context.Context, con *console.Console, args []string) error {
	data, err := os.ReadFile(args[0])
	if err != nil {
		return err
	}
	visitor, err := bell.ParseDoorSys(data)
	if err != nil {
		return fmt.Errorf("%s: %w", args[0], err)
	}
	visitor.Report = os.Getenv("LINTEL_REPORT")
	return bell.Run(ctx, con, visitor, args[1])
}

func showCard(ctx context.Context, con *console.Console, args []string) error {
	resized := make(chan os.Signal, 1)
	signal.Notify(resized, syscall.SIGWINCH)
	defer signal.Stop(resized)
	size := func() (cols, rows int) {
		cols, rows, err := xterm.GetSize(syscall.Stdout)
		if err != nil || cols == 0 || rows == 0 {
			return 80, 24
		}
		return cols, rows
	}
	return testcard.Run(ctx, con, testcard.Window{Size: size, Resized: resized}, args[0])
}
