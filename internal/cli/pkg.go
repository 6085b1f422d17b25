package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"

	"lintel/internal/board/staff"
	"lintel/internal/doorpkg/installer"
	"lintel/internal/files/unpack"
)

func (a *app) pkgCommands() *cobra.Command {
	return group("pkg", "Make, install and update door packages",
		a.pkgInit(), a.pkgCheck(), a.pkgPack(), a.pkgInstall(), a.pkgList(), a.pkgShow(), a.pkgUpdate(), a.pkgRollback(), a.pkgRemove())
}

// installerWork is a command's work on the installed packages.
type installerWork func(ctx context.Context, in *installer.Installer, actor staff.Actor, args []string) error

// withInstaller makes a command's RunE of work. An interrupt lets the work clear up.
func (a *app) withInstaller(work installerWork) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		doors, err := a.catalog()
		if err != nil {
			return err
		}
		b, err := a.open(nil)
		if err != nil {
			return err
		}
		o := installer.Options{Home: a.opened.Home, MaxBytes: int64(b.Settings().MaxPackageMB) << 20, Progress: a.err}
		if o.Spec, err = authorOptions(); err != nil {
			return err
		}
		o.Spec.GOOS, o.Spec.GOARCH = runtime.GOOS, runtime.GOARCH
		for _, m := range doors.Doors() {
			if m.Origin == nil {
				o.Own = append(o.Own, m)
			}
		}
		ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
		defer stop()
		switch err = work(ctx, installer.New(o), b.Shell(), args); {
		case err != nil && ctx.Err() != nil:
			return errCancelled
		case errors.Is(err, unpack.ErrLimit):
			return fmt.Errorf("%w; if you trust it, raise --max-mb, or max_package_mb in lintel.json", err)
		}
		return err
	}
}
