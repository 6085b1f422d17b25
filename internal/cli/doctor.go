package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"lintel/internal/board"
	"lintel/internal/files/home"
	"lintel/internal/server"
	"lintel/internal/server/control"
	"lintel/internal/sysop/doctor"
)

func (a *app) doctorCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Check the home and the machine, and say how to cure what is wrong",
		Long:  "Check the home and the machine, and give the cure for each finding.\nIt changes nothing. Run it as the server's user. Exits 1 if it finds an error.",
		Args:  cobra.NoArgs,
	}
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		h, err := a.home()
		if err != nil {
			return err
		}
		options, err := server.ManifestOptions()
		if err != nil {
			return err
		}
		findings := doctor.Examine(doctor.Target{Home: h, Options: options, Serving: server.Serving(h)}, func() (string, error) {
			response, err := control.Ask(h, control.Request{Args: []string{doctor.ServerCommand}})
			return response.Stdout, err
		})
		count := map[doctor.Level]int{}
		for _, f := range findings {
			count[f.Level]++
		}
		if *asJSON {
			err = printJSON(a.out, findings)
		} else {
			a.printFindings(findings)
			fmt.Fprintf(a.out, "\n%s, %s\n", plural(count[doctor.Error], "error"), plural(count[doctor.Warning], "warning"))
		}
		if err == nil && count[doctor.Error] > 0 {
			return exitStatus(1)
		}
		return err
	}
	return shellOnly.command(cmd)
}

// controlHandler answers a server's control socket, on which doctor asks what only that process can see.
func controlHandler(h home.Home) func(*board.Board, control.Request) control.Response {
	return func(b *board.Board, request control.Request) control.Response {
		if !slices.Equal(request.Args, []string{doctor.ServerCommand}) {
			return runForShell(b, request)
		}
		var out strings.Builder
		options, err := server.ManifestOptions()
		if err == nil {
			err = printJSON(&out, doctor.ExamineServer(doctor.Target{Home: h, Options: options, Serving: true}))
		}
		if err != nil {
			return control.Response{Stderr: err.Error(), Status: 1}
		}
		return control.Response{Stdout: out.String()}
	}
}

func (a *app) printFindings(findings []doctor.Finding) {
	for _, f := range findings {
		fmt.Fprintf(a.out, "%-8s %-12s %s\n", f.Level, f.Check, f.Message)
		if f.Cure != "" {
			fmt.Fprintf(a.out, "%21s %s\n", "cure:", f.Cure)
		}
	}
}
