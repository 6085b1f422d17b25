package cli

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"lintel/internal/account"
	"lintel/internal/board"
	"lintel/internal/board/staff"
	"lintel/internal/server/control"
)

// live makes the RunE of a command on the calls in progress, which only the
// server knows. From the shell it is sent there, to run in this same tree.
func (a *app) live(run func(s staff.Actor, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		if a.call != nil || a.server != nil {
			return a.withStaff(run)(cmd, args)
		}
		h, err := a.home()
		if err != nil {
			return err
		}
		words := []string{cmd.Name()}
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) { words = append(words, "--"+f.Name+"="+f.Value.String()) })
		response, err := control.Ask(h, control.Request{Args: append(append(words, "--"), args...)})
		if err != nil {
			return err
		}
		fmt.Fprint(a.out, response.Stdout)
		fmt.Fprint(a.err, response.Stderr)
		return exitStatus(response.Status)
	}
}

// runForShell runs, in the server, a command that came over the control socket.
func runForShell(b *board.Board, request control.Request) control.Response {
	var out, errOut bytes.Buffer
	a := &app{in: strings.NewReader(""), out: &out, err: &errOut, server: b}
	status := a.execute(context.Background(), group("lintel", "", a.lineCommands()...), request.Args)
	return control.Response{Stdout: out.String(), Stderr: errOut.String(), Status: status}
}

func (a *app) lineCommands() []*cobra.Command {
	who := &cobra.Command{Use: "who", Short: "List the callers who are online", Args: cobra.NoArgs}
	asJSON := jsonFlag(who)
	who.RunE = a.live(func(s staff.Actor, _ []string) error {
		lines, err := s.Lines()
		if err != nil {
			return err
		}
		list := listing[staff.Line]{
			out: a.out, asJSON: *asJSON, header: "LINE\tCALLER\tROLE\tWHERE\tSINCE\tFROM\tWAY", none: "Nobody is online.",
			row: func(l staff.Line) []string {
				return []string{strconv.Itoa(l.Line), cmp.Or(l.Handle, "-"), l.Role.String(), l.Place(), when(l.Since), l.From, string(l.Way)}
			},
		}
		if err := list.print(lines); err != nil || *asJSON {
			return err
		}
		for _, game := range s.Waiting() {
			fmt.Fprintf(a.out, "A game waits for %s to come back: %s.\n", game.Handle, game.Place())
		}
		return nil
	})

	kick := &cobra.Command{
		Use: "kick HANDLE|LINE [REASON]...", Short: "End a caller's calls, letting their door save", Args: cobra.MinimumNArgs(1),
		RunE: a.live(func(s staff.Actor, args []string) error {
			n, err := s.Kick(args[0], strings.Join(args[1:], " "))
			return a.say(err, "Ended %s.", plural(n, "call"))
		}),
	}

	broadcast := &cobra.Command{
		Use: "broadcast MESSAGE...", Short: "Show a line to every caller", Args: cobra.MinimumNArgs(1),
		RunE: a.live(func(s staff.Actor, args []string) error {
			n, err := s.Broadcast(strings.Join(args, " "))
			return a.say(err, "Sent to %s.", plural(n, "caller"))
		}),
	}
	return []*cobra.Command{from(account.User).command(who), from(account.Mod).command(kick), from(account.Sysop).command(broadcast)}
}
