// Package cli is the commands: one tree, shared by the shell and by
// `ssh host COMMAND`.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"strings"

	"github.com/spf13/cobra"

	"lintel/internal/board"
	"lintel/internal/board/gate"
	"lintel/internal/board/staff"
	"lintel/internal/config/catalog"
	"lintel/internal/config/settings"
	"lintel/internal/config/version"
	"lintel/internal/files/home"
	"lintel/internal/server"
)

// app is one run of one command.
type app struct {
	in       io.Reader
	out, err io.Writer
	call     *board.Call  // nil in the shell
	server   *board.Board // set for a command that came over the control socket

	homeFlag, doorsFlag string
	opened              *server.Host
	unmade              *home.Home // the home, while it holds no board
}

// exitStatus ends a command that has said all it has to say.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

const statusUsage = 2

// Main runs a command from the shell and returns its exit status.
func Main(args []string, in io.Reader, out, errOut io.Writer) int {
	a := &app{in: in, out: out, err: errOut}
	root := a.tree()
	prune(root, func(r reach) bool { return r.shell })
	root.PersistentFlags().StringVar(&a.homeFlag, "home", "", "the board's `folder` (default: $LINTEL_HOME, else . if it has doors/, else ~/.local/share/lintel)")
	root.PersistentFlags().StringVar(&a.doorsFlag, "doors", "", "the `folder` of door manifests (default: $FOGLET_DOOR_MANIFEST_DIR, else doors/ in the home)")
	defer a.tellOfNewHome()
	defer func() {
		if a.opened != nil {
			a.opened.Close()
		}
	}()
	return a.execute(context.Background(), root, args)
}

func (a *app) tree() *cobra.Command {
	root := group("lintel", "An SSH BBS that hosts doors",
		a.serveCommand(), a.userCommands(), a.doorCommands(), a.auditCommand(), a.playCommand(), a.doorsCommand(),
		a.recordingCommands(), a.doctorCommand(), a.manCommand(), a.restoreCommand(), a.backupCommand(), a.pkgCommands(), a.partnerCommands(),
		a.wallCommand(), a.newsCommands(), a.inboxCommands())
	root.AddCommand(a.lineCommands()...)
	root.Version = version.Number
	root.SetVersionTemplate("lintel {{.Version}}\n")
	return root
}

// group is a command that only holds others. Cobra would answer an unknown one with help and success.
func group(name, short string, commands ...*cobra.Command) *cobra.Command {
	g := &cobra.Command{
		Use: name, Short: short, SuggestionsMinimumDistance: 2,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return nil
			}
			if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
				return fmt.Errorf("no command %q; did you mean %s?", args[0], strings.Join(near, " or "))
			}
			return fmt.Errorf("no command %q", args[0])
		},
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	g.AddCommand(commands...)
	return g
}

func (a *app) execute(ctx context.Context, root *cobra.Command, args []string) int {
	root.SetArgs(append([]string{}, args...)) // nil would mean the process's own
	root.SetIn(a.in)
	root.SetOut(a.out)
	root.SetErr(a.err)
	root.SilenceErrors, root.SilenceUsage = true, true
	parsed := false
	root.PersistentPreRun = func(*cobra.Command, []string) { parsed = true }
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil && !parsed {
		fmt.Fprintf(a.err, "lintel: %v\nusage: %s\n", err, cmd.UseLine())
		return statusUsage
	}
	return a.report(err)
}

// report prints a command's error and gives its exit status.
func (a *app) report(err error) int {
	var status exitStatus
	var refusal *gate.Refusal
	switch {
	case err == nil:
		return 0
	case errors.As(err, &status):
		return int(status)
	case errors.As(err, &refusal):
		fmt.Fprintln(a.err, refusal.Text)
		return refusal.Status
	}
	fmt.Fprintln(a.err, "lintel:", err)
	return 1
}

func (a *app) home() (home.Home, error) {
	h, err := home.Find(a.homeFlag, a.doorsFlag)
	if err == nil && !h.Exists() {
		a.unmade = &h
	}
	return h, err
}

// tellOfNewHome says, once, that this command has made a board: the sysop may have meant one that exists.
func (a *app) tellOfNewHome() {
	if a.unmade != nil && a.unmade.Exists() {
		fmt.Fprintf(a.err, "lintel: created a new home in %s; if you meant another board, name it with --home or LINTEL_HOME\n", a.unmade.Dir)
		a.unmade = nil
	}
}

// withStaff makes a command's RunE of work that staff do, wherever it is run from.
func (a *app) withStaff(run func(s staff.Actor, args []string) error) func(*cobra.Command, []string) error {
	return a.staffWork(false, run)
}

// withStaffAndDoors is withStaff for work that needs the catalog.
func (a *app) withStaffAndDoors(run func(s staff.Actor, args []string) error) func(*cobra.Command, []string) error {
	return a.staffWork(true, run)
}

func (a *app) staffWork(needsDoors bool, run func(s staff.Actor, args []string) error) func(*cobra.Command, []string) error {
	return func(_ *cobra.Command, args []string) error {
		s, err := a.staff(needsDoors)
		if err != nil {
			return err
		}
		return run(s, args)
	}
}

func (a *app) staff(needsDoors bool) (s staff.Actor, err error) {
	switch {
	case a.call != nil:
		return a.call.Staff()
	case a.server != nil:
		return a.server.Shell(), nil
	}
	var doors *catalog.Catalog
	if needsDoors {
		if doors, err = a.catalog(); err != nil {
			return s, err
		}
	}
	b, err := a.open(doors)
	if err != nil {
		return s, err
	}
	return b.Shell(), nil
}

// open opens the board's home for the length of the command. doors may be nil for work on accounts alone.
func (a *app) open(doors *catalog.Catalog) (*board.Board, error) {
	h, err := a.home()
	if err != nil {
		return nil, err
	}
	s, err := settings.Load(h.Settings())
	if err != nil {
		return nil, err
	}
	if a.opened, err = server.Open(h, s, doors, slog.New(slog.DiscardHandler)); err != nil {
		return nil, err
	}
	a.tellOfNewHome()
	return a.opened.Board, nil
}
