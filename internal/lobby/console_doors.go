package lobby

import (
	"context"
	"fmt"
	"hash/crc32"
	"strings"

	"lintel/internal/account"
	"lintel/internal/board/lines"
	"lintel/internal/board/staff"
	"lintel/internal/config/manifest"
	"lintel/internal/terminal/tui"
)

func (s *session) doorsScreen(ctx context.Context, actor staff.Actor) {
	s.call.Follow(lines.FollowDoors)
	action := func(h hint, key tui.Key, do func(context.Context, staff.Actor, *manifest.Manifest)) rowAction[*manifest.Manifest] {
		return rowAction[*manifest.Manifest]{h, key, account.Sysop, func(ctx context.Context, m *manifest.Manifest) { do(ctx, actor, m) }}
	}
	l := actionTable[*manifest.Manifest]{
		title: "Doors", none: "No door matches.", search: true,
		columns: []tableColumn{{"Door", 24, 2, styleStrong}, {"Slug", 12, 1, styleQuiet}, {"Open to", 10, 0, styleGood}, {"Verdict", 20, 3, styleKey}},
		fetch: func(search string) (found []*manifest.Manifest, err error) {
			doors, err := actor.AllDoors()
			for _, m := range doors {
				if strings.Contains(strings.ToLower(m.DisplayName+" "+m.Slug), strings.ToLower(search)) {
					found = append(found, m)
				}
			}
			return found, err
		},
		id: func(m *manifest.Manifest) int64 { return int64(crc32.ChecksumIEEE([]byte(m.ID))) },
		row: func(m *manifest.Manifest) []string {
			return []string{m.DisplayName, m.Slug, openTo(m), actor.Verdict(m.Slug)}
		},
		actions: []rowAction[*manifest.Manifest]{
			action(hint{"Enter", "more"}, tui.Enter, s.readDoor),
			action(hint{"P", "publish"}, 'p', s.publish),
			action(hint{"U", "unpublish"}, 'u', s.unpublish),
			action(hint{"D", "disable"}, 'd', s.disable),
			action(hint{"E", "enable"}, 'e', s.enable),
		},
	}
	l.open(ctx, s)
}

var audiences = map[manifest.Visibility]string{manifest.Members: "members", manifest.ModsOnly: "staff", manifest.SysopOnly: "sysops"}

func openTo(m *manifest.Manifest) string {
	if !m.Enabled {
		return "(disabled)"
	}
	return audiences[m.Visibility]
}

func (s *session) readDoor(ctx context.Context, actor staff.Actor, m *manifest.Manifest) {
	reviews, err := actor.Reviews(m.Slug)
	if err != nil {
		s.complain(err)
		return
	}
	text := fmt.Sprintf("%s\n\nSlug: %s\nOpen to: %s\nManifest: %s\n\n", m.Description, m.Slug, openTo(m), m.File)
	if len(reviews) == 0 {
		text += "Nobody has left a verdict."
	}
	for _, r := range reviews {
		text += r.At.Local().Format(stamp) + "  " + r.String() + "\n"
	}
	s.read(ctx, m.DisplayName, text)
}

func (s *session) publish(ctx context.Context, actor staff.Actor, m *manifest.Manifest) {
	done := m.DisplayName + " is now open to members."
	if !m.Enabled {
		done = m.DisplayName + " is published, but nobody can open it until you enable it."
	}
	if m.Visibility == manifest.Members {
		s.say(m.DisplayName + " is published already.")
	} else if s.confirmOpening(ctx, actor, m, "Open it to members?") {
		s.report(actor.Publish(m, manifest.Members), done)
	}
}

func (s *session) unpublish(ctx context.Context, actor staff.Actor, m *manifest.Manifest) {
	if m.Visibility != manifest.Members {
		s.say(m.DisplayName + " is not published.")
	} else if s.confirmDoor(ctx, m, "Close it to members? Mods and sysops can still open it.", true) {
		s.report(actor.Publish(m, manifest.ModsOnly), m.DisplayName+" is now closed to members.")
	}
}

func (s *session) disable(ctx context.Context, actor staff.Actor, m *manifest.Manifest) {
	if !m.Enabled {
		s.say(m.DisplayName + " is disabled already.")
	} else if s.confirmDoor(ctx, m, "Close it to everyone? Callers who are inside play on.", true) {
		s.report(actor.SetEnabled(m, false), m.DisplayName+" is now disabled.")
	}
}

func (s *session) enable(ctx context.Context, actor staff.Actor, m *manifest.Manifest) {
	who := audiences[m.Visibility]
	if m.Enabled {
		s.say(m.DisplayName + " is enabled already.")
	} else if s.confirmOpening(ctx, actor, m, "Open it to "+who+" again?") {
		s.report(actor.SetEnabled(m, true), m.DisplayName+" is now open to "+who+".")
	}
}

// confirmOpening puts the verdicts that stand against a door above the question, and then Enter answers no.
func (s *session) confirmOpening(ctx context.Context, actor staff.Actor, m *manifest.Manifest, question string) bool {
	objections, err := actor.Objections(m)
	if err != nil {
		s.complain(err)
		return false
	}
	const shown = 2 // the longest notes then fit in 24 rows
	text := ""
	for _, r := range objections[:min(len(objections), shown)] {
		text += r.String() + "\n"
	}
	if len(objections) > shown {
		text += fmt.Sprintf("And %d more; Enter in the list shows them all.\n", len(objections)-shown)
	}
	if text != "" {
		text += "\n"
	}
	return s.confirmDoor(ctx, m, text+question, len(objections) == 0)
}

func (s *session) confirmDoor(ctx context.Context, m *manifest.Manifest, text string, usual bool) bool {
	return s.screen.Confirm(ctx, func(c *tui.Canvas) { s.page(c, "Doors") }, tui.Question{Title: m.DisplayName, Text: text, Default: usual})
}
