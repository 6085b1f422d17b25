package recipe

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"lintel/internal/config/manifest"
	"lintel/internal/sysop/probe"
)

// Run is one run of a game's set-up program.
type Run struct {
	manifest.Job
	WithPlayers bool     // it erases nothing, so a game in play gets it too
	Unless      string   // a file that shows it is not needed
	Changes     []string // files to back up first
	Steps       []Step
	Write       []File // once it has ended
}

// Step says what to type when the screen shows some text.
type Step struct {
	When, Type string
	Optional   bool
}

// HasPlayers reports whether anybody has played the game in dir, or may have.
func (r *Recipe) HasPlayers(dir string) bool {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return true
	}
	defer root.Close()
	return slices.ContainsFunc(r.Players, folder{root}.holdsData)
}

// WriteFiles writes the recipe's files in dir. It runs nothing.
func (r *Recipe) WriteFiles(dir string, names Names) error {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	return r.write(folder{root}, r.Write, names)
}

func (r *Recipe) write(game folder, files []File, names Names) error {
	for _, f := range files {
		for node := 1; node == 1 || node <= r.Nodes && strings.Contains(f.Name, "{node}"); node++ {
			name := names.fill(f.Name, node)
			if err := game.edit(name, func(old []byte) []byte { return f.render(old, names, node) }); err != nil {
				return fmt.Errorf("cannot write %s: %w", name, err)
			}
		}
	}
	return nil
}

// RunSetUp runs the game's set-up programs in the stage's folder, and tells say of each.
// A game that has players gets only those that erase nothing.
func (r *Recipe) RunSetUp(ctx context.Context, stage *probe.Stage, say func(string)) error {
	root, err := os.OpenRoot(stage.Dir())
	if err != nil {
		return err
	}
	defer root.Close()
	var names Names
	names.Board, names.Sysop = stage.Names()
	game, inPlay := folder{root}, r.HasPlayers(stage.Dir())
	for _, run := range r.SetUp {
		if inPlay && !run.WithPlayers || run.Unless != "" && game.has(run.Unless) {
			continue
		}
		for _, name := range run.Changes {
			if err := game.backUp(name); err != nil {
				return fmt.Errorf("cannot back up %s: %w", name, err)
			}
		}
		say(run.String())
		if err := run.on(ctx, stage, names); err != nil {
			return err
		}
		if err := r.write(game, run.Write, names); err != nil {
			return err
		}
	}
	return nil
}

func (r Run) String() string { return strings.Join(append([]string{r.Command}, r.Args...), " ") }

// StuckError means that a set-up program did not do as its recipe says.
type StuckError struct {
	Problem string
	Screen  []string // the rows that have text
}

func (e *StuckError) Error() string { return e.Problem }

func (r Run) on(ctx context.Context, stage *probe.Stage, names Names) error {
	call, err := stage.SetUp(ctx, r.Command, r.Args...)
	if err != nil {
		return fmt.Errorf("%s could not start: %w", r, err)
	}
	problem := r.answer(call, names)
	if result := call.Kill(); problem == "" && result.Cause != "" {
		problem = "crashed: " + result.Cause
	}
	if problem == "" {
		return ctx.Err()
	}
	isBlank := func(row string) bool { return strings.TrimSpace(row) == "" }
	screen := slices.DeleteFunc(call.Screen(), isBlank)
	if len(screen) == 0 { // a program that has ended leaves its screen in the log
		screen = slices.DeleteFunc(strings.Split(string(call.Log()), "\n"), isBlank)
	}
	return &StuckError{r.String() + " " + problem, screen}
}

// answer follows the steps to the program's end, or says what went wrong.
func (r Run) answer(call *probe.Call, names Names) (problem string) {
	for steps := r.Steps; len(steps) > 0; {
		// Any step may come next, up to the first that must.
		next, due := steps, slices.IndexFunc(steps, func(s Step) bool { return !s.Optional })
		if due >= 0 {
			next = steps[:due+1]
		}
		shown := -1
		err := await(call, func() bool {
			shown = slices.IndexFunc(next, func(s Step) bool { return call.Shows(s.When) })
			return shown >= 0
		})
		switch {
		case err == nil:
			// Many programs throw away the keys that come while they draw. One that never rests still gets them.
			_ = call.Settle(100*time.Millisecond, 500*time.Millisecond)
			call.Type(names.fill(steps[shown].Type, 1))
			steps = steps[shown+1:]
		case due >= 0:
			return fmt.Sprintf("did not show %q", steps[due].When)
		case errors.Is(err, probe.ErrEnded):
			return ""
		default:
			return "did not end"
		}
	}
	if await(call, call.Ended) != nil {
		return "did not end"
	}
	return ""
}

// await waits for seen, and gives up early on a program that sits idle.
func await(call *probe.Call, seen func() bool) error {
	const idle, limit = 15 * time.Second, 2 * time.Minute
	found := false
	err := call.Wait(limit, func() bool {
		found = seen()
		return found || call.Quiet() > idle
	})
	if err == nil && !found {
		return probe.ErrTimeout
	}
	return err
}
