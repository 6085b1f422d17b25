package cli

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"lintel/internal/board"
	"lintel/internal/server"
)

// withDoors makes a command's RunE of work that starts doors in this process. Its context ends at an interrupt.
func (a *app) withDoors(run func(ctx context.Context, b *board.Board, args []string) error) func(*cobra.Command, []string) error {
	return func(_ *cobra.Command, args []string) error {
		ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
		defer stop()
		doors, err := a.catalog()
		if err != nil {
			return err
		}
		b, err := a.open(doors)
		if err != nil {
			return err
		}
		if err := server.RunDoorsHere(a.opened.Home); err != nil {
			return err
		}
		ctx, cancel := board.WithShutdown(ctx)
		defer cancel()
		return run(ctx, b, args)
	}
}

func (a *app) doorMaintain() *cobra.Command {
	return shellOnly.command(&cobra.Command{
		Use:   "maintain SLUG",
		Short: "Run a door's maintenance now",
		Long:  "Run a door's maintenance as soon as nobody is in it, with or without a server,\nand exit with its status, or 124 if it ran out of time.",
		Args:  cobra.ExactArgs(1),
		RunE: a.withDoors(func(ctx context.Context, b *board.Board, args []string) error {
			result, err := b.Shell().Maintain(ctx, args[0], &lockedWriter{w: a.out})
			if err != nil {
				return err
			}
			fmt.Fprintln(a.err, result.Summary())
			return exitStatus(result.Status())
		}),
	})
}
