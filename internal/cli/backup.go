package cli

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
	"lintel/internal/server"
	"lintel/internal/sysop/backup"
	"lintel/internal/terminal/progress"
)

func (a *app) backupCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "backup FILE",
		Short: "Save the whole board to a file",
		Long: "Save accounts, scores, the audit trail, host keys, settings, doors and saved games as a gzipped tar.\n" +
			"The board may be running. The file holds private keys and password hashes: keep it private.",
		Example: "  lintel backup board-$(date +%F).tar.gz",
		Args:    cobra.ExactArgs(1),
	}
	force := cmd.Flags().Bool("force", false, "replace FILE if it exists")
	cmd.RunE = a.withHome(func(ctx context.Context, h home.Home, file string) error {
		doors, invalid, err := manifestsOf(h)
		if err != nil {
			return err
		}
		report, err := backup.Create(ctx, backup.Options{Home: h, Doors: doors, File: file, Replace: *force, Progress: a.err})
		if err != nil {
			return err
		}
		for _, name := range invalid {
			report.Warnings = append(report.Warnings, fmt.Sprintf("%q is invalid, so its working_dir may have been left out", name))
		}
		fmt.Fprintf(a.out, "Backed up %s to %s: %s, %s.\n", h.Dir, file, plural(report.Files, "file"), progress.Size(report.Bytes))
		a.printGaps(report)
		return nil
	})
	return shellOnly.command(cmd)
}

func (a *app) restoreCommand() *cobra.Command {
	return shellOnly.command(&cobra.Command{
		Use:     "restore FILE",
		Short:   "Make a board from a backup",
		Long:    "Make a board from a backup. The home must be empty or missing, and stays so if any of the backup is unsound.",
		Example: "  lintel restore board.tar.gz --home /srv/board",
		Args:    cobra.ExactArgs(1),
		RunE: a.withHome(func(ctx context.Context, h home.Home, file string) error {
			a.unmade = nil // a new home is just what was asked for
			report, err := backup.Restore(ctx, h, file, a.err)
			if err != nil {
				return err
			}
			fmt.Fprintf(a.out, "Restored the board of %s to %s: %s, %s.\n", when(report.Taken), h.Dir, plural(report.Files, "file"), progress.Size(report.Bytes))
			a.printGaps(report)
			return nil
		}),
	})
}

// withHome makes a command's RunE of work on a home that is not opened. An interrupt lets the work clear up.
func (a *app) withHome(run func(ctx context.Context, h home.Home, file string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		h, err := a.home()
		if err != nil {
			return err
		}
		ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
		defer stop()
		if err = run(ctx, h, args[0]); err != nil && ctx.Err() != nil {
			return fmt.Errorf("the %s was interrupted, and changed nothing", cmd.Name())
		}
		return err
	}
}

// manifestsOf reads every manifest, disabled ones too, and seeds no starter doors.
func manifestsOf(h home.Home) (valid []*manifest.Manifest, invalid []string, err error) {
	if _, err := os.Stat(h.Doors); err != nil {
		return nil, nil, nil // the backup says if that matters
	}
	doors, err := server.Catalog(h, slog.New(slog.DiscardHandler))
	if err != nil {
		return nil, nil, err
	}
	for _, r := range doors.Reports() {
		if r.Manifest == nil {
			invalid = append(invalid, r.File)
		} else {
			valid = append(valid, r.Manifest)
		}
	}
	return valid, invalid, nil
}

func (a *app) printGaps(r backup.Report) {
	if len(r.Outside) > 0 {
		fmt.Fprintln(a.out, "\nThe working_dir of these doors is not in the backup. If games are saved there, copy it yourself:")
	}
	for _, dir := range r.Outside {
		fmt.Fprintf(a.out, "  %q of %q\n", dir.Path, dir.Slug)
	}
	for _, warning := range r.Warnings {
		fmt.Fprintln(a.err, "warning:", warning)
	}
}
