package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"lintel/internal/audit"
	"lintel/internal/board/gate"
	"lintel/internal/board/launch"
	"lintel/internal/board/runs"
	"lintel/internal/config/manifest"
	"lintel/internal/terminal/tui"
)

func (a *app) playCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "play SLUG",
		Short: "Go straight into a door (call with ssh -t)",
		Long: "Go straight into a door, and exit with its status: 124 on a timeout,\n" +
			"126 if it is full or cannot start, 127 if there is no such door.",
		Args: cobra.ExactArgs(1),
	}
	wait := cmd.Flags().Bool("wait", false, "wait for a node if the door is full or shut for maintenance")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *wait && !a.awaitNode(cmd.Context(), args[0]) {
			return exitStatus(gate.StatusUnavailable)
		}
		return a.play(cmd.Context(), args[0])
	}
	return callers.command(cmd)
}

// awaitNode reports whether the caller stayed until their turn.
func (a *app) awaitNode(ctx context.Context, slug string) bool {
	terminal := a.call.Terminal()
	for told := 0; ; {
		place := a.call.Queue(slug)
		if place == 0 {
			return true
		}
		if place != told {
			fmt.Fprintf(a.err, "The door is busy. You are number %d in line; Ctrl-C gives up.\n", place)
			told = place
		}
		select {
		case <-a.call.Changed():
		case <-terminal.Ready():
			if typed, _ := terminal.Peek(); terminal.TTY() && bytes.ContainsRune(typed, '\x03') {
				return false
			}
		case <-terminal.Done():
			return false
		case <-ctx.Done():
			return false
		}
	}
}

// narrowPause is how long a warning of too narrow a terminal stays, if no key is pressed.
const narrowPause = 8 * time.Second

// awaitWidth warns a caller whose terminal is too narrow, and reports whether they still want the door.
func (a *app) awaitWidth(ctx context.Context, slug string) bool {
	warning := a.call.TooNarrow(slug)
	if warning == "" {
		return true
	}
	terminal := a.call.Terminal()
	fmt.Fprintln(a.err, strings.Join(tui.Wrap(warning+" Enter goes on; Ctrl-C gives up.", terminal.Size().Cols-1), "\n"))
	ctx, cancel := context.WithTimeout(ctx, narrowPause)
	defer cancel()
	for keys := tui.New(terminal); a.call.TooNarrow(slug) != ""; {
		if event := keys.Next(ctx, nil); event.Kind != tui.Resized {
			return event.Key != tui.Ctrl('c') && !terminal.Gone()
		}
	}
	return true
}

func (a *app) play(ctx context.Context, slug string) error {
	// A caller with a terminal is told over the door's screen instead.
	if text := a.call.Watcher().Notice(slug); text != "" && !a.call.Terminal().TTY() {
		fmt.Fprintln(a.err, text)
	}
	if !a.awaitWidth(ctx, slug) {
		return exitStatus(gate.StatusUnavailable)
	}
	result, err := a.enter(ctx, slug)
	if refusal, ok := errors.AsType[*gate.Refusal](err); ok && refusal.Status == gate.StatusNoDoor {
		// This is said whatever the slug, so it tells nothing of the doors.
		if _, barred := a.call.Member(); barred != nil {
			refusal.Text += ": " + barred.Error()
		}
	}
	return a.ended(result, err)
}

// offerWait is how long a caller has to say what becomes of their game on another line. A script with a terminal says nothing.
const offerWait = 10 * time.Second

// enter goes back into the caller's game if its line has dropped, and otherwise starts one.
func (a *app) enter(ctx context.Context, slug string) (launch.Result, error) {
	call := a.call
	if !call.Terminal().TTY() {
		return call.Play(ctx, slug, "")
	}
	if games := call.Elsewhere(slug); slug != "" && len(games) > 0 && games[0].Line == 0 {
		return call.Resume(ctx, games[0])
	}
	result, err := call.Play(ctx, slug, "")
	if !errors.Is(err, runs.ErrPerUser) {
		return result, err
	}
	games := call.Elsewhere(slug)
	if len(games) == 0 {
		return result, err
	}
	game := games[0]
	fmt.Fprintf(a.err, "You are in %s on another line.\n%sE ends it and starts anew, and any other key leaves it.\n",
		game.Door.DisplayName, either(game.Resumable, "T takes that game over, ", ""))
	switch key := a.awaitKey(ctx, offerWait).Lower(); {
	case key == 't' && game.Resumable:
		return call.Resume(ctx, game)
	case key == 'e':
		call.End(ctx, game)
		return call.Play(ctx, slug, "")
	}
	return result, err
}

// awaitKey gives NoKey if none comes in time.
func (a *app) awaitKey(ctx context.Context, limit time.Duration) tui.Key {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	for keys := tui.New(a.call.Terminal()); ; {
		if event := keys.Next(ctx, nil); event.Kind != tui.Resized {
			return event.Key
		}
	}
}

// ended gives a run's exit status, and says why if the door did not end by itself.
func (a *app) ended(result launch.Result, err error) error {
	if err != nil {
		return err
	}
	if o := result.Record.Outcome; o != audit.Exited && o != audit.Disconnected && !a.call.Terminal().Gone() {
		fmt.Fprintln(a.err, result.Summary())
	}
	return exitStatus(result.Status())
}

// openDoor is a door as callers are told of it: nothing of how it runs.
type openDoor struct {
	Slug        string              `json:"slug"`
	DisplayName string              `json:"display_name"`
	Description string              `json:"description"`
	Category    string              `json:"category"`
	Visibility  manifest.Visibility `json:"visibility"`
	Playing     []string            `json:"playing"`
	MinutesLeft *int                `json:"minutes_left_today,omitempty"` // of daily_minutes
}

func (a *app) doorsCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "doors", Short: "List the doors that you may open", Args: cobra.NoArgs}
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		var doors []openDoor
		for _, l := range a.call.Doors() {
			m := l.Door
			d := openDoor{m.Slug, m.DisplayName, m.Description, m.Category, m.Visibility, append([]string{}, l.Playing...), nil}
			if m.DailyMinutes > 0 {
				d.MinutesLeft = new(runs.Minutes(a.call.LeftToday(m)))
			}
			doors = append(doors, d)
		}
		list := listing[openDoor]{
			out: a.out, asJSON: *asJSON, header: "SLUG\tNAME\tCATEGORY\tPLAYING", none: "No door is open to you.",
			row: func(d openDoor) []string {
				return []string{d.Slug, d.DisplayName, d.Category, strings.Join(d.Playing, ", ")}
			},
		}
		return list.print(doors)
	}
	return callers.command(cmd)
}
