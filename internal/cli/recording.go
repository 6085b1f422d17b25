package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"lintel/internal/account"
	"lintel/internal/board/watch"
)

func (a *app) recordingCommands() *cobra.Command {
	return group("recording", "List and export recorded games", a.recordingList(), a.recordingExport())
}

func (a *app) archive() (watch.Recordings, error) {
	if a.call != nil {
		return a.call.Recordings(), nil
	}
	b, err := a.open(nil)
	if err != nil {
		return watch.Recordings{}, err
	}
	return b.AllRecordings(), nil
}

func (a *app) recordingList() *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: "List recordings, newest first", Args: cobra.NoArgs}
	door := cmd.Flags().String("door", "", "only those of the door with this `slug`")
	limit := cmd.Flags().Int("limit", 100, "the most to list")
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		if *limit < 1 {
			return errors.New("--limit must be 1 or more")
		}
		archive, err := a.archive()
		if err != nil {
			return err
		}
		recordings, err := archive.List(*door, *limit)
		if err != nil {
			return err
		}
		list := listing[watch.Recording]{
			out: a.out, asJSON: *asJSON, header: "ID\tDOOR\tCALLER\tSTARTED\tLENGTH\tKB", none: "There are no recordings.",
			row: func(r watch.Recording) []string {
				return []string{r.ID, r.Slug, r.Handle, when(r.Started), r.Length(), fmt.Sprint((r.Bytes + 1023) >> 10)}
			},
		}
		return list.print(recordings)
	}
	return from(account.User).command(cmd)
}

func (a *app) recordingExport() *cobra.Command {
	return from(account.User).command(&cobra.Command{
		Use:   "export ID",
		Short: "Print a recording as asciicast v2",
		Long:  "Print a recording as asciicast v2. Save it to a file, and `asciinema play FILE` plays it.",
		Args:  cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			archive, err := a.archive()
			if err != nil {
				return err
			}
			tape, err := archive.Open(args[0])
			if err != nil {
				return err
			}
			defer tape.Close()
			if err := tape.Events.Export(a.out); err != nil {
				return fmt.Errorf("the export is incomplete: %w", err)
			}
			return nil
		},
	})
}
