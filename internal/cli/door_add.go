package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"lintel/internal/account"
	"lintel/internal/board"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/dos/dosbox"
	"lintel/internal/door/sandbox"
	"lintel/internal/files/unpack"
	"lintel/internal/server"
	"lintel/internal/sysop/adopt"
)

func (a *app) doorAdd() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "add PATH",
		Short: "Make a door of a program, a game's folder or an archive",
		Long: "Make a door of a program, a game's folder or an archive. Lintel sets up a game\n" +
			"that it has a recipe for, and tries any other on a confined copy to see how it\nis run. Only mods and sysops see the door until `lintel door publish`.",
		Example: "  lintel door add nethack\n  lintel door add QUEST.ZIP\n  lintel door add ./game --yes --slug trader --dropfile door.sys --arg={dropfile_dir}",
		Args:    cobra.ExactArgs(1),
	}
	f := cmd.Flags()
	v := &interview{out: a.out, progress: a.err, given: f.Changed}
	f.StringVar(&v.flags.command, "command", "", "the `program` that starts the game, within its folder or archive")
	f.StringVar(&v.flags.slug, "slug", "", "the short `name` that callers type")
	f.StringVar(&v.flags.name, "name", "", "the `name` that callers see")
	f.StringVar(&v.flags.description, "description", "", "a `sentence` about the door")
	f.StringVar(&v.flags.category, "category", "Games", "its `heading` in the lobby")
	f.StringArrayVar(&v.flags.args, "arg", nil, "an `argument`, which may hold tokens such as {node}, {dropfile:door_sys} or {data_dir}; repeat for more, or give one empty for none")
	f.StringVar(&v.flags.dropfile, "dropfile", "", "the dropfile's `format`: "+dropfileChoices)
	f.StringVar(&v.flags.encoding, "encoding", "", "the `charset` of its output: cp437 or utf8")
	f.IntVar(&v.flags.minutes, "minutes", 0, "the longest run (default 60, or a known game's own)")
	f.StringVar(&v.flags.sandbox, "sandbox", "", "the `mode`: isolated or none (default: isolated where that works)")
	f.BoolVarP(&v.yes, "yes", "y", false, "ask nothing: take the likeliest answer wherever no flag gives one")
	f.BoolVar(&v.noTrial, "no-trial", false, "run nothing: go by what the game's files say")
	f.BoolVar(&v.runUnconfined, "unconfined", false, "try the game also where it cannot be confined")
	f.BoolVarP(&v.verbose, "verbose", "v", false, "list each set-up that was tried, and how it went")
	noRecipe := f.Bool("no-recipe", false, "treat a game that Lintel has a recipe for as any other")
	copyIn := f.Bool("copy", false, "copy the folder or program into the doors folder")
	maxMB := f.Uint32("max-mb", 1024, "the most `megabytes` to unpack or copy")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
		defer stop()
		const filesPerMB = 100
		limits := unpack.Limits{Bytes: int64(*maxMB) << 20, Entries: int(*maxMB) * filesPerMB}
		v.asker = a.asker()
		err := a.addDoor(ctx, args[0], v, adopt.Options{Copy: *copyIn, Limits: limits, NoRecipe: *noRecipe})
		if errors.Is(err, unpack.ErrLimit) {
			return fmt.Errorf("%w; if you trust it, raise --max-mb", err)
		}
		return err
	}
	return shellOnly.command(cmd)
}

func (a *app) addDoor(ctx context.Context, path string, v *interview, o adopt.Options) (err error) {
	if _, err := a.catalog(); err != nil { // a new home gets its starter doors first
		return err
	}
	b, err := a.open(nil)
	if err != nil {
		return err
	}
	o.Home = a.opened.Home
	if o.Manifest, err = server.ManifestOptions(); err != nil {
		return err
	}
	if err := server.RunDoorsHere(o.Home); err != nil {
		return err
	}
	v.model = func(m *manifest.Manifest) (*door.Launch, error) {
		return b.Model(board.Trial{Door: m, Role: account.User})
	}
	if v.game, err = adopt.Open(path, o); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, v.game.Close()) }()
	if err := v.run(ctx); err != nil {
		return err
	}
	if ctx.Err() != nil {
		return errCancelled
	}
	if err := v.prepare(ctx); err != nil {
		return err
	}
	v.markIfBroken()
	d := v.door
	if warning, err := v.game.NameForDOS(d); err != nil {
		return err
	} else if warning != "" {
		fmt.Fprintln(a.err, "warning:", warning)
	}
	file, err := v.game.Install(d)
	if err != nil {
		return err
	}
	if err := a.printOutcome(v, file); err != nil {
		return err
	}
	a.warnOfNewDoor(b, file, o)
	b.Shell().Note("add door", d.Slug, filepath.Base(path))
	return nil
}

// warnOfNewDoor says what door check and doctor would.
func (a *app) warnOfNewDoor(b *board.Board, file string, o adopt.Options) {
	m, problems := manifest.Check(file, o.Manifest)
	if _, err := dosbox.Find(); err != nil && m != nil && door.NeedsDOSBox(m) {
		fmt.Fprintln(a.err, "warning: it is a protected-mode program, so", err)
	}
	for _, p := range problems {
		fmt.Fprintln(a.err, p)
	}
	if m == nil {
		return
	}
	if u := sandbox.FindUnwritable(o.Home, m, b.SandboxOf(m)); u != nil {
		fmt.Fprintf(a.err, "warning: %s\n  cure: %s\n", u.Problem, u.Cure)
	}
}

// again spells an indented command for the same board as this one.
func (a *app) again(command string) string {
	words := []string{"  lintel", command}
	for _, flag := range [][2]string{{"--home", a.homeFlag}, {"--doors", a.doorsFlag}} {
		if flag[1] != "" {
			words = append(words, flag[0], shellWords(flag[1]))
		}
	}
	return strings.Join(words, " ")
}

func shellWords(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; word == "" || strings.ContainsAny(word, " \t'\"\\$`;&|<>()*?#") {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
