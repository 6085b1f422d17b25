package cli

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"

	"lintel/internal/config/version"
)

const manualIntro = `Lintel turns a machine into a BBS door server. Callers ssh in, pick a door (a game or any terminal program), play, and come back.

A board lives in one folder, its home: **--home**, else **LINTEL_HOME**, else the current folder if it has doors/, else ~/.local/share/lintel. With the Debian package, root's commands work on the service's home, /var/lib/lintel.

The home holds lintel.json (settings), doors/ (one JSON manifest a door), hostkeys/ and data/. The package's full manual is in /usr/share/doc/lintel.

A command exits with 0, with 1 if it failed, or with 2 if it was not understood.`

func (a *app) manCommand() *cobra.Command {
	return shellOnly.command(&cobra.Command{
		Use:     "man DIR",
		Short:   "Write the man pages into a folder",
		Long:    "Write a man page for each command into DIR, which is made if it is missing.",
		Example: "  lintel man ~/.local/share/man/man1",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := os.MkdirAll(args[0], 0o755); err != nil {
				return err
			}
			root := cmd.Root()
			asMarkdown(root)
			root.Long = manualIntro
			if err := doc.GenManTree(root, &doc.GenManHeader{Section: "1", Source: "Lintel " + version.Number, Manual: "Lintel Manual"}, args[0]); err != nil {
				return err
			}
			fmt.Fprintf(a.out, "Wrote the man pages to %s.\n", args[0])
			return nil
		},
	})
}

// asMarkdown keeps help text literal: the page writer reads it as Markdown, and would drop <this>.
func asMarkdown(cmd *cobra.Command) {
	cmd.DisableAutoGenTag = true
	lines := strings.Split(cmd.Long, "\n")
	for i, line := range lines {
		if !strings.HasPrefix(line, "\t") { // a code block is literal already
			lines[i] = strings.NewReplacer(`\`, `\\`, "<", `\<`, "*", `\*`, "_", `\_`).Replace(line)
		}
	}
	cmd.Long = strings.Join(lines, "\n")
	for _, sub := range cmd.Commands() {
		asMarkdown(sub)
	}
}
