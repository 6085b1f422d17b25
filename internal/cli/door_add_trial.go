package cli

import (
	"context"
	"fmt"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/sysop/adopt"
	"lintel/internal/terminal/progress"
)

// mostPrograms is how many of a game's programs are tried.
const mostPrograms = 4

// mayRun settles whether the game's programs may be run to try them, and else says why not.
func (v *interview) mayRun(ctx context.Context) (whyNot string, err error) {
	switch {
	case v.noTrial:
		return "--no-trial was given", nil
	case v.unconfined == nil || v.runUnconfined || v.game.ConfinesItself(v.door):
		return "", nil
	case v.asker == nil || v.yes:
		return "it cannot be confined here, and --unconfined was not given", nil
	}
	where, why := "on a copy of its files, but", "find out how it works"
	if v.prepares() {
		where, why = "in its own folder, and", "set it up"
	}
	fmt.Fprintf(v.out, "Lintel cannot confine it here: %v.\nIt would run %s could do all that this user can.\n", v.unconfined, where)
	if v.runUnconfined, err = v.asker.confirm(ctx, "Run it unconfined, to "+why+"?", false); !v.runUnconfined {
		whyNot = "it cannot be confined here"
	}
	return whyNot, err
}

// try runs the programs on scratch copies, and keeps the best set-up that it finds.
func (v *interview) try(ctx context.Context, programs []adopt.Program) error {
	if v.unconfined != nil && !v.runUnconfined { // only those that need no sandbox
		programs = programs[:1]
	}
	meter := progress.Start(v.progress, "Trying", 0)
	verdict, err := v.game.Try(ctx, v.door, programs[:min(len(programs), mostPrograms)], v.trial(meter))
	if meter.Stop(); ctx.Err() != nil {
		return errCancelled
	} else if err != nil {
		return fmt.Errorf("%w; --no-trial adds the game without trying it", err)
	}
	if v.verbose {
		fmt.Fprintf(v.out, "Tried:\n  %s\n", strings.Join(verdict.Tried, "\n  "))
	}
	if verdict.Setup.Program.Name != v.door.Program.Name {
		v.guess(verdict.Setup.Program)
	}
	v.verdict, v.door.Setup = &verdict, verdict.Setup
	return nil
}

func (v *interview) trial(meter *progress.Meter) adopt.Trial {
	return adopt.Trial{Model: v.model, Isolate: v.unconfined == nil, Say: meter.Say, Fixed: v.fixed}
}

// finding says in a sentence what the trial showed.
func (v *interview) finding() string {
	r := v.verdict
	switch {
	case r == nil:
		return "no, since " + v.untried
	case !r.Ready():
		return "none of " + plural(len(r.Tried), "set-up") + " worked; --verbose lists them"
	}
	did := []string{"talked to the test caller"}
	if r.Read {
		did = append([]string{"read its dropfile"}, did...)
	}
	if r.Named {
		did = append(did, "took their name")
	}
	if r.Echoed {
		did = append(did, "echoed a key once")
	}
	text := "it " + did[0]
	if last := len(did) - 1; last > 0 {
		text = "it " + strings.Join(did[:last], ", ") + " and " + did[last]
	}
	switch {
	case r.Setup.Dropfile == "" || r.Named:
	case r.Read:
		text += "; their name was not on its first screens"
	default:
		text += "; it was not seen to read a dropfile"
	}
	return text
}

// markIfBroken says in the manifest that the door did not work, and keeps callers out of local mode.
func (v *interview) markIfBroken() {
	if r := v.verdict; r != nil && !r.Ready() {
		v.door.Remark = "This door did not work when it was added: " + r.Faults[0].Problem
		v.door.Disabled = r.LocalMode
	}
}

// printOutcome says whether the new door is ready, and what to do next.
func (a *app) printOutcome(v *interview, file string) error {
	d, r := v.door, v.verdict
	test, publish := [2]string{a.again("door test " + d.Slug), "play it here"}, [2]string{a.again("door publish " + d.Slug), "open it to members"}
	smoke := [2]string{a.again("door test " + d.Slug + " --smoke"), "see whether it works"}
	var steps [][2]string
	if d.Program.Kind.IsDOS() {
		steps = append(steps, [2]string{a.again("door test " + d.Slug + " --setup"), "run the game's set-up program, if it has one"})
	}
	switch {
	case r == nil && v.prepares():
		fmt.Fprintf(a.out, "\nWrote %s and the recipe's files, but ran no set-up program. Only mods and sysops see the door. Next:\n", file)
		return printFields(a.out, append(steps, smoke, test, publish))
	case r == nil && d.Recipe != nil:
		fmt.Fprintf(a.out, "\nWrote %s from Lintel's recipe. Only mods and sysops see the door. Next:\n", file)
		return printFields(a.out, [][2]string{test, publish})
	case r == nil:
		fmt.Fprintf(a.out, "\nWrote %s from guesses, which were not tried. Only mods and sysops see the door. Next:\n", file)
		return printFields(a.out, append(steps, smoke, test, publish))
	case r.Ready():
		fmt.Fprintf(a.out, "\n%s is ready. Wrote %s. Only mods and sysops see the door. Next:\n", d.Name, file)
		return printFields(a.out, [][2]string{test, publish})
	}
	fmt.Fprintf(a.out, "\n%s does not work yet. With %s:\n", d.Name, shellWords(d.Command()...))
	printFindings(a.out, r.Faults)
	if len(r.Words) > 0 {
		fmt.Fprintf(a.out, "Its last words:\n  | %s\n", strings.Join(r.Words, "\n  | "))
	}
	who := "Only mods and sysops see the door."
	if d.Disabled {
		who = "The door is disabled, so that nobody plays in local mode."
	}
	fmt.Fprintf(a.out, "\nWrote %s. %s Next:\n", file, who)
	if dir, _ := v.game.Folder(d); d.Dropfile != "" {
		smoke[1] = "see whether that was enough"
		return printFields(a.out, append(steps, smoke,
			[2]string{a.again("door remove " + d.Slug), "if not, keep the game's files and"}, [2]string{a.again("door add " + shellWords(dir)), "try every set-up again"}))
	}
	return printFields(a.out, [][2]string{test, smoke})
}

// howRun describes a set-up for the summary.
func howRun(d adopt.Door) string {
	text := shellWords(d.Command()...)
	if d.Program.Kind.IsDOS() {
		text = strings.Join(d.Command(), " ")
	}
	if d.Socket {
		text += ", on a " + string(manifest.Socket)
	}
	if d.Raw {
		text += ", on a raw terminal"
	}
	if len(d.Libraries) > 0 {
		text += ", with the libraries beside it"
	}
	return text
}
