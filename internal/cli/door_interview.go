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
	"lintel/internal/door/sandbox"
	"lintel/internal/sysop/adopt"
)

// interview settles each fact about a new door: by its flag, by what the
// game's files show, or by asking.
type interview struct {
	out   io.Writer
	asker *asker // nil without a terminal
	yes   bool
	given func(flag string) bool
	flags struct {
		command, slug, name, description, category, dropfile, encoding, sandbox string

		args    []string
		minutes int
	}

	game       *adopt.Game
	door       adopt.Door
	unanswered []string // the flags that stand for questions which could not be asked
	unconfined error    // why isolation does not work here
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
	if err := v.program(ctx); err != nil {
		return err
	}
	d, f := &v.door, &v.flags
	fmt.Fprintf(v.out, "%s is %s.\n", d.Program.Name, d.Program.Kind)
	for _, next := range []func() question{
		func() question { return question{"sandbox", f.sandbox, "Sandbox", "", true, v.takeSandbox} },
		func() question {
			return question{"minutes", strconv.Itoa(f.minutes), "Minutes", strconv.Itoa(d.Minutes), true, v.takeMinutes}
		},
		func() question {
			return question{"encoding", f.encoding, "Encoding", string(d.Encoding), true, v.takeEncoding}
		},
		func() question {
			return question{"slug", f.slug, "Slug, the short name that callers type", d.Slug, true, v.takeSlug}
		},
		func() question { return question{"name", f.name, "Name", d.Name, d.NameKnown, oneLine(&d.Name)} },
		func() question {
			return question{"description", f.description, "Description", cmp.Or(d.Description, "Play "+d.Name+"."), d.Description != "", oneLine(&d.Description)}
		},
		func() question {
			return question{"dropfile", f.dropfile, "Dropfile (door.sys, dorinfo1.def, chain.txt, door32.sys)", dropfileWord(d.Dropfile), d.DropfileKnown, v.takeDropfile}
		},
	} {
		if err := v.settle(ctx, next()); err != nil {
			return err
		}
	}
	d.Category = f.category
	if err := v.arguments(ctx); err != nil {
		return err
	}
	if err := v.summary(); err != nil {
		return err
	}
	return v.agree(ctx)
}

func (v *interview) program(ctx context.Context) error {
	var program adopt.Program
	var err error
	if named := v.game.Named(); named != "" && !v.given("command") {
		program, err = v.game.Program(named)
	} else {
		q := question{flag: "command", value: v.flags.command, text: "Which starts the game"}
		q.take = func(name string) (err error) {
			program, err = v.game.Program(name)
			return err
		}
		if !v.given(q.flag) {
			found, sure, err := v.game.Programs()
			if err != nil {
				return err
			}
			if q.guess, q.known = found[0].Name, sure; !sure {
				const most = 12
				fmt.Fprintln(v.out, "There are several programs:")
				for _, p := range found[:min(len(found), most)] {
					fmt.Fprintf(v.out, "  %s\n", p.Name)
				}
			}
		}
		err = v.settle(ctx, q)
	}
	if err == nil {
		v.door = v.game.Guess(program)
	}
	return err
}

func (v *interview) arguments(ctx context.Context) error {
	d := &v.door
	if v.given("arg") && d.Preset {
		return errors.New("--arg: Lintel runs this game by a recipe; add it without, and then change args in its manifest")
	}
	if v.given("arg") {
		if d.Args = v.flags.args; len(d.Args) == 1 && d.Args[0] == "" {
			d.Args = nil
		}
		return nil
	}
	var known bool
	if d.Args, known = v.game.GuessArgs(*d); known {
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

func (v *interview) takeEncoding(s string) error {
	var ok bool
	if v.door.Encoding, ok = jsonfile.Match(s, manifest.CP437, manifest.UTF8); !ok {
		return fmt.Errorf("%q is not known; write cp437 or utf8", s)
	}
	return nil
}

func (v *interview) takeDropfile(s string) (err error) {
	if v.door.Dropfile = ""; !strings.EqualFold(s, "none") {
		v.door.Dropfile, err = manifest.ParseFormat(s)
	} else if v.door.Program.Kind.IsDOS() {
		err = errors.New("a DOS door always gets a dropfile; write door.sys if it reads none")
	}
	return err
}

func (v *interview) takeSandbox(s string) error {
	mode, ok := jsonfile.Match(s, "", manifest.SandboxIsolated, manifest.SandboxNone)
	if !ok {
		return fmt.Errorf("%q is not known; write isolated or none", s)
	}
	if v.door.Sandbox = mode; mode == manifest.SandboxNone {
		return nil
	}
	if v.unconfined = sandbox.Works(); v.unconfined == nil {
		v.door.Sandbox = manifest.SandboxIsolated
	} else if mode == manifest.SandboxIsolated {
		return v.unconfined
	}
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
	runs := shellWords(append([]string{d.Program.Name}, d.Args...)...)
	if d.Preset {
		runs = "by Lintel's recipe, which keeps each caller's saved games"
	}
	dir, made := v.game.Folder(d)
	if made {
		dir += " (new)"
	} else {
		dir += " (in place; the door may change all that is in it)"
	}
	confined := string(d.Sandbox)
	if v.unconfined != nil {
		confined = fmt.Sprintf("not isolated, since that does not work here: %v", v.unconfined)
	}
	fmt.Fprintln(v.out)
	return printFields(v.out, [][2]string{
		{"  Name", d.Name}, {"  Slug", d.Slug}, {"  Description", d.Description}, {"  Runs", runs}, {"  Folder", dir},
		{"  Dropfile", dropfileWord(d.Dropfile)}, {"  Output", string(d.Encoding)}, {"  Time", plural(d.Minutes, "minute") + " a run"}, {"  Sandbox", confined},
	})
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
