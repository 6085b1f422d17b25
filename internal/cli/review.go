package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/board/staff"
)

func (a *app) doorReview() *cobra.Command {
	return from(account.Mod).command(&cobra.Command{
		Use: "review SLUG ready|needs_work|broken [NOTE]...", Short: "Leave a verdict and a note on a door", Args: cobra.MinimumNArgs(2),
		RunE: a.withStaffAndDoors(func(s staff.Actor, args []string) error {
			verdict, err := audit.ParseVerdict(args[1])
			if err != nil {
				return err
			}
			return a.say(s.Review(args[0], verdict, strings.Join(args[2:], " ")), "Noted.")
		}),
	})
}

func (a *app) doorReviews() *cobra.Command {
	cmd := &cobra.Command{Use: "reviews SLUG", Short: "List the verdicts on a door, newest first", Args: cobra.ExactArgs(1)}
	asJSON := jsonFlag(cmd)
	cmd.RunE = a.withStaffAndDoors(func(s staff.Actor, args []string) error {
		reviews, err := s.Reviews(args[0])
		if err != nil {
			return err
		}
		list := listing[audit.Review]{
			out: a.out, asJSON: *asJSON, header: "WHEN\tBY\tVERDICT\tNOTE", none: "Nobody has left a verdict.",
			row: func(r audit.Review) []string { return []string{when(r.At), r.Handle, string(r.Verdict), r.Note} },
		}
		return list.print(reviews)
	})
	return from(account.Mod).command(cmd)
}
