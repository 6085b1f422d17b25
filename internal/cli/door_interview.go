package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/anmitsu/go-shlex"

	"lintel/internal/config/jsonfile"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/sandbox"
	"lintel/internal/sysop/adopt"
)

// interview settles each fact about a new door: by its flag, by trying the
// game, by what its files show, or by asking.
type interview struct {
	out, progress                        io.Writer
	asker                                *asker // nil without a terminal
	yes, verbose, noTrial, runUnconfined bool
	model                                func(*manifest.Manifest) (*door.Launch, error)
	given                                func(flag string) bool
	flags                                struct {
		command, slug, name, description, category, dropfile, encoding, sandbox string

		args    []string
		minutes int
	}

	game       *adopt.Game
	door       adopt.Door
	fixed      adopt.Fixed
	sandbox    manifest.SandboxMode
	verdict    *adopt.Verdict // nil if the game was not tried
	untried    string         // why not
	unanswered []string       // the flags that stand for questions which could not be asked
	unconfined error          // why isolation does not work here
}

// question is one fact. take checks an answer and keeps it.
type question struct {
	flag, value string // value counts if the flag was given
	text, guess string
	known       bool // the guess needs no asking
	take        func(string) error
}

func (v *interview) settle(ctx context.Context, q question) error {
	if v.given(q.flag) {
		if err := q.take(q.value); err != nil {
			return fmt.Errorf("--%s: %w", q.flag, err)
		}
		return nil
	}
	err := q.take(q.guess)
	switch asks := v.asker != nil && !v.yes; {
	case asks && err != nil:
		fmt.Fprintf(v.out, "%v.\n", err)
		if q.flag == "slug" {
			return v.asker.ask(ctx, q.text, v.game.FreeSlug(q.guess), q.take)
		}
		return v.asker.ask(ctx, q.text, "", q.take)
	case asks && !q.known:
		return v.asker.ask(ctx, q.text, q.guess, q.take)
	case err != nil:
		return fmt.Errorf("%w; choose another with --%s", err, q.flag)
	case !q.known && !v.yes:
		v.unanswered = append(v.unanswered, "--"+q.flag)
	}
	return nil
}

func (v *interview) run(ctx context.Context) error {
	if err := v.takeFlags(); err != nil {
		return err
	}
	if err := v.setup(ctx); err != nil {
		return err
	}
	d, f := &v.door, &v.flags
	for _, next := range []func() question{
		func() question {
			return question{"minutes", strconv.Itoa(f.minutes), "Minutes", strconv.Itoa(d.Minutes), true, v.takeMinutes}
		},
		v.slugQuestion,
		func() question { return question{"name", f.name, "Name", d.Name, d.NameKnown, oneLine(&d.Name)} },
		func() question {
			return question{"description", f.description, "Description", d.Description, d.DescriptionKnown, oneLine(&d.Description)}
		},
	} {
		if err := v.settle(ctx, next()); err != nil {
			return err
		}
	}
	d.Category = f.category
	if err := v.askUntried(ctx); err != nil {
		return err
	}
	if err := v.summary(); err != nil {
		return err
	}
	return v.agree(ctx)
}

func (v *interview) slugQuestion() question {
	return question{"slug", v.flags.slug, "Slug, the short name that callers type", v.door.Slug, true, v.takeSlug}
}

// takeFlags reads those that bear on how the game is tried.
func (v *interview) takeFlags() error {
	f := &v.flags
	if v.given("arg") {
		if len(f.args) == 1 && f.args[0] == "" {
			f.args = nil
		}
		v.fixed.Args = &f.args
	}
	if v.given("dropfile") {
		format, err := parseDropfile(f.dropfile)
		if v.fixed.Dropfile = &format; err != nil {
			return fmt.Errorf("--dropfile: %w", err)
		}
	}
	if v.given("encoding") {
		encoding, ok := jsonfile.Match(f.encoding, manifest.CP437, manifest.UTF8)
		if v.fixed.Encoding = &encoding; !ok {
			return fmt.Errorf("--encoding: %q is not known; write cp437 or utf8", f.encoding)
		}
	}
	mode, ok := jsonfile.Match(f.sandbox, "", manifest.SandboxIsolated, manifest.SandboxNone)
	switch v.sandbox, v.unconfined = mode, sandbox.Works(); {
	case !ok:
		return fmt.Errorf("--sandbox: %q is not known; write isolated or none", f.sandbox)
	case v.unconfined == nil:
		v.sandbox = cmp.Or(mode, manifest.SandboxIsolated)
	case mode == manifest.SandboxIsolated:
		return fmt.Errorf("--sandbox: %w", v.unconfined)
	}
	return nil
}

// programs lists what may start the game, and says whether the first is clearly it.
func (v *interview) programs() (found []adopt.Program, sure bool, err error) {
	name := v.game.Named()
	if v.given("command") {
		name = v.flags.command
	} else if name == "" {
		return v.game.Programs()
	}
	program, err := v.game.Program(name)
	if err != nil && v.given("command") {
		err = fmt.Errorf("--command: %w", err)
	}
	return []adopt.Program{program}, true, err
}

func (v *interview) guess(p adopt.Program) {
	v.door = v.game.Guess(p, v.fixed)
	v.door.Sandbox = v.sandbox
}

// setup settles which program starts the game, and how.
func (v *interview) setup(ctx context.Context) error {
	if known, err := v.recognize(ctx); known || err != nil {
		return err
	}
	programs, sure, err := v.programs()
	if err != nil {
		return err
	}
	v.guess(programs[0])
	if err := v.checkEarly(); err != nil {
		return err
	}
	if v.untried, err = v.mayRun(ctx); err != nil {
		return err
	}
	if v.untried == "" && v.door.Recipe == nil {
		if err := v.try(ctx, programs); err != nil {
			return err
		}
	}
	if !sure && (v.verdict == nil || !v.verdict.Ready() && !v.verdict.Read) {
		if err := v.askProgram(ctx, programs); err != nil {
			return err
		}
	}
	fmt.Fprintf(v.out, "%s is %s.\n", v.door.Program.Name, v.door.Program.Kind)
	return nil
}

// checkEarly finds, before the time is spent on a trial, what would stop the door from being added.
func (v *interview) checkEarly() error {
	d := &v.door
	switch {
	case v.fixed.Args != nil && d.Recipe != nil:
		return errors.New("--arg: Lintel runs this game by a recipe; add it without, and then change args with `lintel door set`, or give --no-recipe")
	case d.Dropfile == "" && d.Program.Kind.IsDOS():
		return fmt.Errorf("--dropfile: %w", errDOSDropfile)
	case v.given("slug") || v.yes:
		if err := v.settle(context.Background(), v.slugQuestion()); err != nil { // it asks nothing
			return err
		}
	}
	return errors.Join(v.game.Check(*d), v.game.MakeRunnable(d.Program))
}

func (v *interview) askProgram(ctx context.Context, programs []adopt.Program) error {
	const most = 12
	fmt.Fprintln(v.out, "There are several programs:")
	for _, p := range programs[:min(len(programs), most)] {
		fmt.Fprintf(v.out, "  %s\n", p.Name)
	}
	var chosen adopt.Program
	err := v.settle(ctx, question{flag: "command", text: "Which starts the game", guess: v.door.Program.Name, take: func(name string) (err error) {
		chosen, err = v.game.Program(name)
		return err
	}})
	if err != nil || chosen.Name == v.door.Program.Name {
		return err
	}
	v.guess(chosen)
	if err := v.game.MakeRunnable(chosen); err != nil || v.verdict == nil {
		return err
	}
	return v.try(ctx, []adopt.Program{chosen})
}

// askUntried asks what a trial would have shown.
func (v *interview) askUntried(ctx context.Context) error {
	d := &v.door
	if v.verdict != nil || d.Recipe != nil || d.Dropfile == "" {
		return nil
	}
	if v.fixed.Dropfile == nil {
		err := v.settle(ctx, question{flag: "dropfile", text: "Dropfile (" + dropfileChoices + ")", guess: dropfileWord(d.Dropfile), take: v.takeDropfile})
		if err != nil {
			return err
		}
	}
	if v.fixed.Args != nil || d.Dropfile == "" {
		return nil
	}
	return v.settle(ctx, question{
		flag: "arg", text: "Arguments, such as /N{node} {dropfile_dir}", guess: cmp.Or(shellWords(d.Args...), "none"),
		take: func(line string) (err error) {
			if line == "none" {
				line = ""
			}
			// A backslash is part of a DOS path.
			if d.Args, err = shlex.Split(strings.ReplaceAll(line, `\`, `\\`), true); err != nil {
				return errors.New("a quote is not closed")
			}
			return nil
		},
	})
}

func oneLine(field *string) func(string) error {
	return func(s string) error {
		if strings.TrimSpace(s) == "" || !utf8.ValidString(s) || strings.ContainsFunc(s, unicode.IsControl) {
			return errors.New("it must be one line of plain text")
		}
		*field = s
		return nil
	}
}

func (v *interview) takeSlug(s string) error {
	v.door.Slug = s
	return v.game.CheckSlug(s)
}

func (v *interview) takeMinutes(s string) (err error) {
	const year = 365 * 24 * 60
	if v.door.Minutes, err = strconv.Atoi(s); err != nil || v.door.Minutes < 1 || v.door.Minutes > year {
		return fmt.Errorf("write a number from 1 to %d", year)
	}
	return nil
}

const dropfileChoices = "door.sys, dorinfo1.def, chain.txt, door32.sys, doorfile.sr, bbsdev.drp or none"

var errDOSDropfile = errors.New("a DOS door always gets a dropfile; write door.sys if it reads none")

func parseDropfile(s string) (manifest.Format, error) {
	if strings.EqualFold(s, "none") {
		return "", nil
	}
	return manifest.ParseFormat(s)
}

func (v *interview) takeDropfile(s string) error {
	format, err := parseDropfile(s)
	if err != nil {
		return err
	} else if format == "" && v.door.Program.Kind.IsDOS() {
		return errDOSDropfile
	}
	fixed := v.fixed
	fixed.Dropfile = &format
	v.door.Setup = v.game.Guess(v.door.Program, fixed).Setup
	return nil
}

func dropfileWord(f manifest.Format) string {
	if f == manifest.DorinfoDef {
		return "DORINFO1.DEF"
	}
	return cmp.Or(strings.ToUpper(strings.ReplaceAll(string(f), "_", ".")), "none")
}

func (v *interview) summary() error {
	d := v.door
	how := howRun(d)
	if d.Recipe != nil && !d.Recipe.IsDOS() {
		how = "by Lintel's recipe, which keeps its saved games and scores"
	}
	dir, made := v.game.Folder(d)
	if made {
		dir += " (new)"
	} else {
		dir += " (in place; the door may change all that is in it)"
	}
	confined := string(d.Sandbox)
	if v.unconfined != nil && d.Sandbox == "" {
		confined = fmt.Sprintf("not isolated, since that does not work here: %v", v.unconfined)
	}
	fields := [][2]string{{"  Name", d.Name}, {"  Slug", d.Slug}, {"  Description", d.Description}, {"  Runs", how}, {"  Folder", dir}}
	if added := d.Added(); len(added) > 0 {
		fields = append(fields, [2]string{"  Adds", strings.Join(added, " and ") + ", which the game needs"})
	}
	if v.prepares() {
		fields = append(fields, [2]string{"  Recipe", v.recipePlan()})
	}
	fields = append(fields, [2]string{"  Dropfile", dropfileWord(d.Dropfile)}, [2]string{"  Output", string(d.Encoding)})
	if d.NodesReason != "" {
		fields = append(fields, [2]string{"  Nodes", fmt.Sprintf("%d; %s", d.Nodes, d.NodesReason)})
	}
	fields = append(fields, [2]string{"  Time", plural(d.Minutes, "minute") + " a run"}, [2]string{"  Sandbox", confined})
	if d.Recipe == nil {
		fields = append(fields, [2]string{"  Tried", v.finding()})
	}
	fmt.Fprintln(v.out)
	return printFields(v.out, fields)
}

func (v *interview) agree(ctx context.Context) error {
	if len(v.unanswered) > 0 {
		return fmt.Errorf("there is no terminal to ask at; give %s, or --yes to take the answers above", strings.Join(v.unanswered, " and "))
	}
	if v.yes {
		return nil
	}
	if v.asker == nil {
		return errors.New("there is no terminal to ask at; give --yes to take the answers above")
	}
	fmt.Fprintln(v.out)
	yes, err := v.asker.confirm(ctx, "Add it?", true)
	if err == nil && !yes {
		return errors.New("nothing was added; `lintel door add --help` lists a flag for each answer")
	}
	return err
}
