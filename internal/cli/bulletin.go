package cli

import (
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"lintel/internal/terminal/term"
	"lintel/internal/terminal/tui"
)

func (a *app) bulletinCommand() *cobra.Command {
	return &cobra.Command{
		Use: "bulletin SLUG [N]", Short: "Print a door's scores and news, or the Nth of them; in colour with ssh -t", Args: cobra.RangeArgs(1, 2),
		RunE: func(_ *cobra.Command, args []string) error {
			pages, err := a.call.Pages(args[0])
			if err != nil {
				return err
			}
			if len(pages) == 0 {
				return fmt.Errorf("%s has no bulletins or scores", args[0])
			}
			only := 0
			if len(args) == 2 {
				if only, _ = strconv.Atoi(args[1]); only < 1 || only > len(pages) {
					return fmt.Errorf("there is no bulletin %q; write a number from 1 to %d", args[1], len(pages))
				}
			}
			var out []byte
			for i, page := range pages {
				if only == 0 {
					out = fmt.Appendf(out, "%s%d. %s\n\n", either(i > 0, "\n", ""), i+1, page.Title)
				} else if only != i+1 {
					continue
				}
				picture := page.Read()
				if picture.H == 0 {
					out = append(out, "The game has written nothing here yet.\n"...)
				}
				for y := range picture.H {
					out = append(tui.AppendCells(out, picture.Line(y), term.UTF8, a.call.Terminal().TTY()), '\n')
				}
			}
			_, err = a.out.Write(out)
			return err
		},
	}
}
