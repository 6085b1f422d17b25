package cli

import (
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/board/launch"
	"lintel/internal/board/staff"
)

func (a *app) auditCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "audit", Short: "List the runs of doors, oldest first", Args: cobra.NoArgs}
	asJSON := jsonFlag(cmd)
	var f audit.Filter
	cmd.Flags().StringVar(&f.Slug, "door", "", "only this door's, by `slug`")
	cmd.Flags().StringVar(&f.Handle, "user", "", "only this `handle`'s")
	cmd.Flags().IntVar(&f.Last, "last", 0, "only the newest `N`")
	cmd.Flags().StringVar(&f.Text, "find", "", "only those that have this `text`")
	ofStaff := cmd.Flags().Bool("staff", false, "list what staff did instead")
	outcome := cmd.Flags().String("outcome", "", "only those that ended this `way`; running gives those that have not ended")
	since := cmd.Flags().Duration("since", 0, "only those that began within this `time`, such as 24h")
	cmd.RunE = a.withStaff(func(s staff.Actor, _ []string) (err error) {
		if *outcome != "" {
			if f.Outcome, err = audit.ParseOutcome(*outcome); err != nil {
				return err
			}
		}
		if *since > 0 {
			f.Since = time.Now().Add(-*since)
		}
		if *ofStaff {
			return a.printActions(s, f, *asJSON)
		}
		list := listing[audit.Record]{
			out: a.out, asJSON: *asJSON, header: "RUN\tSTARTED\tTOOK\tDOOR\tNODE\tCALLER\tOUTCOME\tSTATUS\tDETAIL",
			none: "No runs.", row: auditRow,
		}
		if err := s.Audit(f, list.add); err != nil {
			return err
		}
		return list.end()
	})
	return from(account.Sysop).command(cmd)
}

func auditRow(r audit.Record) []string {
	took, status := "-", "-"
	if !r.EndedAt.IsZero() {
		took = launch.Span(r.EndedAt.Sub(r.StartedAt))
	}
	if r.ExitStatus != nil {
		status = strconv.Itoa(*r.ExitStatus)
	}
	return []string{
		strconv.FormatInt(r.ID, 10), when(r.StartedAt), took, r.Slug, strconv.Itoa(r.Node), r.Handle,
		string(r.Outcome), status, r.Remarks(),
	}
}

func (a *app) printActions(s staff.Actor, f audit.Filter, asJSON bool) error {
	actions, err := s.Actions(f)
	if err != nil {
		return err
	}
	list := listing[audit.Action]{
		out: a.out, asJSON: asJSON, header: "WHEN\tWHO\tDID\tTO\tDETAIL", none: "No actions.",
		row: func(v audit.Action) []string { return []string{when(v.At), v.Actor, v.Action, v.Target, v.Detail} },
	}
	return list.print(actions)
}
