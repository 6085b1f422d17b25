package lobby

import (
	"context"
	"strings"

	"lintel/internal/audit"
	"lintel/internal/board/staff"
	"lintel/internal/config/manifest"
	"lintel/internal/terminal/tui"
)

var verdictKeys = map[tui.Key]audit.Verdict{'y': audit.Ready, 'n': audit.NeedsWork, 'b': audit.Broken}

// review shows staff a door's verdicts and, after a run, how that ended, and takes a verdict of their own.
// A key that means nothing here goes on to the door list.
func (s *session) review(ctx context.Context, door *manifest.Manifest, run *audit.Record) {
	actor, err := s.call.Staff()
	if err != nil {
		return
	}
	for {
		key, ok := s.step(ctx, func(c *tui.Canvas) { s.drawReview(c, actor, door, run) })
		verdict, judged := verdictKeys[key.Lower()]
		switch {
		case !ok:
			return
		case judged:
			if s.leaveVerdict(ctx, actor, door, verdict) {
				return
			}
		case key != tui.NoKey:
			s.passOn(key)
			return
		}
	}
}

func (s *session) drawReview(c *tui.Canvas, actor staff.Actor, door *manifest.Manifest, run *audit.Record) {
	r := s.page(c, "Review: "+door.DisplayName, hint{"Y", "ready"}, hint{"N", "needs work"}, hint{"B", "broken"}, hint{"Enter", "no verdict"})
	section := func(title, text string, style tui.Style) {
		heading(c, r, title)
		r = below(c.Paragraph(below(r, 1), text, style), 1)
	}
	if run != nil {
		section("How it ended", runFacts(*run), styleAccent)
		lines := tui.Wrap(logTail(actor, *run, r.H), r.W)
		section("The end of its log", strings.Join(lines[max(0, len(lines)-max(r.H-5, 1)):], "\n"), styleText)
	}
	reviews, _ := actor.Reviews(door.Slug) // the door may have gone
	text := "None yet. Is it ready for members?"
	if len(reviews) > 0 {
		text = ""
	}
	for _, review := range reviews {
		text += review.At.Local().Format(stamp) + "  " + review.String() + "\n"
	}
	section("Verdicts", text, styleStrong)
}

func (s *session) leaveVerdict(ctx context.Context, actor staff.Actor, door *manifest.Manifest, verdict audit.Verdict) bool {
	note := textField("Note", staff.MaxNote, "Optional. The sysop sees it beside the door.")
	left := s.fill(ctx, &form{
		title: "Your verdict", intro: door.DisplayName + ": " + strings.ReplaceAll(string(verdict), "_", " ") + ".", fields: []*field{note},
		submit: func() error { return actor.Review(door.Slug, verdict, note.Text()) },
	})
	if left {
		s.say("Your verdict on " + door.DisplayName + " is noted.")
	}
	return left
}

// reviewChosen is the key for a door's verdicts.
func (s *session) reviewChosen(ctx context.Context) {
	if entries := s.doors.entries(s.call.Doors()); len(entries) > 0 {
		s.review(ctx, entries[s.doors.index].Door, nil)
	}
}

// shownVerdict is "" for a door with none, and for anyone but staff.
func (s *session) shownVerdict(door *manifest.Manifest) string {
	if !s.isStaff() {
		return ""
	}
	actor, _ := s.call.Staff() // its use cases check again
	return actor.Verdict(door.Slug)
}
