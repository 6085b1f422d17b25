package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/board"
	"lintel/internal/board/gate"
	"lintel/internal/config/jsonfile"
	"lintel/internal/config/manifest"
	"lintel/internal/sysop/probe"
	"lintel/internal/sysop/smoke"
)

// testFlags are the options of door test.
type testFlags struct {
	role                                               string
	dryRun, smoke, setup, prompt, json, trace, inPlace bool
	wait                                               time.Duration
}

func (a *app) doorTest() *cobra.Command {
	var f testFlags
	cmd := &cobra.Command{
		Use:   "test SLUG [--setup [PROGRAM [ARG]...]]",
		Short: "Play a door here as a test caller, or see why it does not work",
		Long: "Play a door in this terminal as the test caller, with or without a server,\n" +
			"whoever it is open to. " + hangUpName + " hangs up. The exit status is that of play;\n" +
			"with --smoke it is 1 if a fault was found.",
		Args: func(cmd *cobra.Command, args []string) error { return f.check(cmd, args) },
		RunE: func(cmd *cobra.Command, args []string) error { return a.testDoor(f, cmd, args) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.role, "role", "user", "the test caller's `role`: user, mod or sysop")
	flags.BoolVar(&f.dryRun, "dry-run", false, "start nothing; print the command, environment, sandbox and dropfiles")
	flags.BoolVar(&f.smoke, "smoke", false, "play a copy of it unattended, and report what is wrong with it")
	flags.BoolVar(&f.inPlace, "in-place", false, "with --smoke, run the real game and press no key")
	flags.BoolVar(&f.json, "json", false, "with --smoke, print JSON")
	flags.DurationVar(&f.wait, "wait", 10*time.Second, "with --smoke, how long to wait for the first text")
	flags.BoolVar(&f.trace, "trace", false, "afterwards, list what a program on the built-in DOS did")
	flags.BoolVar(&f.setup, "setup", false, "run a DOS door's set-up program, or the PROGRAM that is named")
	flags.BoolVar(&f.prompt, "prompt", false, "open a DOS prompt with a DOS door's drives")
	return shellOnly.command(cmd)
}

func (f testFlags) check(cmd *cobra.Command, args []string) error {
	modes := slices.DeleteFunc([]bool{f.dryRun, f.smoke, f.setup, f.prompt}, func(on bool) bool { return !on })
	switch {
	case len(modes) > 1:
		return errors.New("give only one of --dry-run, --smoke, --setup and --prompt")
	case !f.smoke && (f.json || f.inPlace || cmd.Flags().Changed("wait")):
		return errors.New("--json, --wait and --in-place go with --smoke")
	case f.trace && f.dryRun:
		return errors.New("--dry-run starts nothing to trace; give only one of --dry-run and --trace")
	case f.wait <= 0:
		return errors.New("--wait must be above zero, such as 30s")
	case f.setup:
		return cobra.MinimumNArgs(1)(cmd, args)
	}
	return cobra.ExactArgs(1)(cmd, args)
}

func (a *app) testDoor(f testFlags, cmd *cobra.Command, args []string) (err error) {
	var t board.Trial
	if t.Role, err = account.ParseRole(f.role); err != nil {
		return err
	}
	if t.Door, err = a.doorToTest(args[0]); err != nil {
		if refusal, ok := errors.AsType[*gate.Refusal](err); ok && f.json {
			return a.printSmoke(smoke.Report{Door: args[0], Findings: []smoke.Finding{
				{Code: "manifest", Fault: true, Problem: refusal.Text, Hint: "`lintel door check` checks every manifest"},
			}}, true)
		}
		return err
	}
	if f.dryRun {
		return a.dryRun(t)
	}
	if f.trace {
		if err := checkTraceable(t.Door); err != nil {
			return err
		}
	}
	return a.withDoors(func(ctx context.Context, b *board.Board, _ []string) error {
		switch {
		case f.smoke:
			report, err := smoke.Run(ctx, b, t, smoke.Options{Patience: f.wait, InPlace: f.inPlace})
			if errors.Is(err, probe.ErrTooLarge) {
				return fmt.Errorf("%w; --in-place tests the real game, and presses no key", err)
			} else if err != nil {
				return err
			}
			if !f.trace {
				report.Trace = nil
			}
			return a.printSmoke(report, f.json)
		case f.setup || f.prompt:
			return a.setUp(ctx, b, t, f, args[1:])
		}
		return a.tryHere(ctx, t, f.trace, b.Try)
	})(cmd, args)
}

// doorToTest finds a door by its slug. The refusal of an invalid one lists its problems.
func (a *app) doorToTest(slug string) (*manifest.Manifest, error) {
	doors, err := a.catalog()
	if err != nil {
		return nil, err
	}
	m := doors.Find(slug)
	var problems jsonfile.Problems
	for _, r := range doors.Reports() {
		if m != nil && r.File == m.File || m == nil && r.Manifest == nil && claimsSlug(r.File, slug) {
			problems = append(problems, r.Problems...)
		}
	}
	if m != nil {
		for _, warning := range problems {
			fmt.Fprintln(a.err, warning)
		}
		return m, nil
	}
	if problems != nil {
		return nil, &gate.Refusal{Status: gate.StatusUnavailable, Text: strings.TrimSpace(problems.String())}
	}
	return nil, &gate.Refusal{Status: gate.StatusNoDoor, Text: fmt.Sprintf("no door named %q; `lintel door list` names them", slug)}
}

// claimsSlug goes by an invalid manifest's slug or by its file's name, since it may not parse.
func claimsSlug(file, slug string) bool {
	if o, _ := jsonfile.Read(file); o != nil {
		if own, _ := o.Get("slug").String(); strings.EqualFold(own, slug) {
			return true
		}
	}
	return strings.EqualFold(strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)), slug)
}

var errHungUp = errors.New("you hung up")

// tryHere runs a trial on this terminal and says how it ended.
func (a *app) tryHere(ctx context.Context, t board.Trial, traced bool, run func(context.Context, board.Trial) (board.Tried, error)) error {
	// The line stays up at a hang-up, so that the sysop sees how the door takes it.
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	tried, err := func() (board.Tried, error) {
		terminal, restore, err := a.ownTerminal(t.Door.DisplayName, func() { cancel(errHungUp) })
		if err != nil {
			return board.Tried{}, err
		}
		defer restore()
		t.Terminal = terminal
		return run(ctx, t)
	}()
	if err != nil {
		return err
	}
	switch tried.Record.Outcome {
	case audit.Disconnected:
		fmt.Fprintf(a.err, "\nYou hung up. %s\n", tried.Summary())
	case audit.Shutdown:
		fmt.Fprintf(a.err, "\nThe test of %s was interrupted.\n", tried.Door)
	default:
		fmt.Fprintf(a.err, "\n%s\n", tried.Summary())
	}
	if remarks := strings.TrimSpace(tried.Record.Remarks()); remarks != "" && tried.Record.Outcome != audit.Shutdown {
		fmt.Fprintln(a.err, remarks)
	}
	for _, sentence := range tried.Reported {
		fmt.Fprintln(a.err, sentence)
	}
	if tail := smoke.LogTail(tried.Log, t.Door); len(tail) > 0 {
		fmt.Fprintf(a.err, "The end of %s:\n  %s\n", tried.Log, strings.Join(tail, "\n  "))
	}
	if traced {
		printTrace(a.err, tried.Trace)
	}
	return exitStatus(tried.Status())
}
