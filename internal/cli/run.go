package cli

import (
	"bytes"
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"lintel/internal/audit"
	"lintel/internal/door/bridge"
)

// callerCommands are the ways into a package's doors that are in no list.
func (a *app) callerCommands() []*cobra.Command {
	run := &cobra.Command{
		Use:   "run NAME [ARGS...]",
		Short: "Run a package's command",
		Long: "Run a package's command with no terminal, on your standard input and output.\n" +
			"All that follows NAME is the command's. The exit status is as for play.",
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, cancel := context.WithCancelCause(cmd.Context())
			defer cancel(nil)
			in := a.in
			if a.call.Terminal().TTY() {
				in = &typing{keys: a.in, echo: a.out, interrupt: cancel}
			}
			result, err := a.call.Run(ctx, args[0], args[1:], in, a.out)
			for _, line := range result.Stderr {
				fmt.Fprintln(a.err, line)
			}
			return a.ended(result, err)
		},
	}
	run.Flags().SetInterspersed(false)
	export := &cobra.Command{
		Use:   "export DOOR ID",
		Short: "Write one of a door's exports to standard output",
		Long:  "Write one of a door's exports to standard output. The door's detail screen\nin the lobby lists them. The exit status is as for play.",
		Args:  cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.ended(a.call.Export(cmd.Context(), args[0], args[1], a.call.Terminal()))
		},
	}
	return []*cobra.Command{callers.command(run), callers.command(export)}
}

// typing lets a caller whose terminal is raw type at a program that has none:
// it echoes, ends lines with LF, and knows Ctrl-C and Ctrl-D.
type typing struct {
	keys      io.Reader
	echo      io.Writer
	interrupt context.CancelCauseFunc
}

func (t *typing) Read(p []byte) (int, error) {
	n, err := t.keys.Read(p)
	if i := bytes.IndexAny(p[:n], "\x03\x04"); i >= 0 {
		if n, err = i, io.EOF; p[i] == '\x03' {
			t.interrupt(bridge.Interrupt{Outcome: audit.Disconnected})
		}
	}
	copy(p, bytes.ReplaceAll(p[:n], []byte("\r"), []byte("\n")))
	_, _ = t.echo.Write(p[:n]) // fails only if the caller has gone
	return n, err
}
