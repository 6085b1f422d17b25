package lobby

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/board/launch"
	"lintel/internal/board/lines"
	"lintel/internal/board/staff"
	"lintel/internal/terminal/tui"
)

const stamp = "02 Jan 15:04"

func (s *session) problemsScreen(ctx context.Context, actor staff.Actor) {
	s.call.Follow(lines.FollowDoors)
	var pager tui.Pager
	s.browse(ctx, &pager, func(c *tui.Canvas) {
		reports, err := actor.Manifests()
		var text strings.Builder
		for _, r := range reports {
			for _, p := range r.Problems {
				p.File = filepath.Base(p.File)
				text.WriteString(p.String() + "\n\n")
			}
		}
		if err != nil {
			text.WriteString(sentence(err))
		} else if text.Len() == 0 {
			text.WriteString("No problems in " + count(len(reports), "manifest") + ".")
		}
		pager.DrawText(c, s.page(c, "Manifests", hint{"Up Down", "scroll"}, hintBack), text.String(), styleText)
	})
}

func (s *session) runsScreen(ctx context.Context, actor staff.Actor) {
	l := actionTable[audit.Record]{
		title: "Runs", none: "No run matches. A search looks in doors, handles, outcomes and details.", search: true,
		columns: []tableColumn{
			{"Started", len(stamp), 0, styleQuiet}, {"Door", 16, 1, styleStrong}, {"Caller", 15, 1, styleText},
			{"Outcome", 15, 0, styleGood}, {"Took", 6, 0, styleText},
		},
		fetch: func(search string) (records []audit.Record, err error) {
			err = actor.Audit(audit.Filter{Text: search, Last: maxTableRows}, func(r audit.Record) error {
				records = append(records, r)
				return nil
			})
			slices.Reverse(records)
			return records, err
		},
		id: func(r audit.Record) int64 { return r.ID },
		row: func(r audit.Record) []string {
			return []string{r.StartedAt.Local().Format(stamp), r.Slug, r.Handle, string(r.Outcome), launch.Span(r.EndedAt.Sub(r.StartedAt))}
		},
		actions: []rowAction[audit.Record]{{hint{"Enter", "details and log"}, tui.Enter, account.Sysop, func(ctx context.Context, r audit.Record) {
			s.read(ctx, fmt.Sprint("Run ", r.ID), runFacts(r)+"\n\n"+logTail(actor, r, 200))
		}}},
	}
	l.open(ctx, s)
}

func (s *session) actionsScreen(ctx context.Context, actor staff.Actor) {
	l := actionTable[audit.Action]{
		title: "Staff log", none: "No action matches.", search: true,
		columns: []tableColumn{
			{"When", len(stamp), 0, styleQuiet}, {"Who", 10, 1, styleStrong}, {"Did", 12, 0, styleGood},
			{"To", 10, 1, styleText}, {"Detail", 20, 4, styleText},
		},
		fetch: func(search string) ([]audit.Action, error) {
			actions, err := actor.Actions(audit.Filter{Text: search, Last: maxTableRows})
			slices.Reverse(actions)
			return actions, err
		},
		id: func(a audit.Action) int64 { return a.ID },
		row: func(a audit.Action) []string {
			return []string{a.At.Local().Format(stamp), a.Actor, a.Action, a.Target, a.Detail}
		},
		actions: []rowAction[audit.Action]{{hint{"Enter", "details"}, tui.Enter, account.Sysop, func(ctx context.Context, a audit.Action) {
			s.read(ctx, "Staff log", fmt.Sprintf("%s\n%s: %s %s\n%s", when(a.At), a.Actor, a.Action, a.Target, a.Detail))
		}}},
	}
	l.open(ctx, s)
}

// runFacts says how a run ended.
func runFacts(r audit.Record) string {
	text := fmt.Sprintf("%s in %s, node %d, %s\nOutcome: %s after %s", r.Handle, r.Slug, r.Node, when(r.StartedAt), r.Outcome, launch.Span(r.EndedAt.Sub(r.StartedAt)))
	if r.ExitStatus != nil {
		text += fmt.Sprint(", status ", *r.ExitStatus)
	}
	return strings.TrimSpace(text + "\n" + r.Remarks())
}

func logTail(actor staff.Actor, r audit.Record, n int) string {
	lines, err := actor.LogTail(r, n)
	switch {
	case err != nil:
		return sentence(err)
	case len(lines) == 0:
		return "Its log is empty. A door on a terminal prints its errors there instead."
	}
	return strings.Join(lines, "\n")
}
