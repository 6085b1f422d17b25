package lobby

import (
	"context"
	"fmt"
	"slices"

	"lintel/internal/account"
	"lintel/internal/board/lines"
	"lintel/internal/board/staff"
	"lintel/internal/board/words"
	"lintel/internal/terminal/tui"
)

// consoleItem is an item of the staff menu.
type consoleItem struct {
	key         tui.Key
	name, about string
	role        account.Role
	open        func(*session, context.Context, staff.Actor)
}

var consoleItems = []consoleItem{
	{'l', "Lines", "Who is on which node; kick or suspend them", account.Mod, (*session).linesScreen},
	{'u', "Callers", "Find an account and change its standing", account.Mod, (*session).accountsScreen},
	{'i', "Inbox", "Callers' notes, and requests for a new password", account.Mod, (*session).inboxScreen},
	{'a', "Approvals", "New callers who are waiting", account.Mod, (*session).approvalsScreen},
	{'b', "Broadcast", "Show a line to everyone online", account.Sysop, (*session).broadcast},
	{'n', "News", "Add news, which each caller is shown once", account.Sysop, (*session).addNews},
	{'d', "Doors", "Publish or disable a door, and read its verdicts", account.Sysop, (*session).doorsScreen},
	{'m', "Manifests", "What is wrong in the doors folder", account.Sysop, (*session).problemsScreen},
	{'r', "Runs", "Search the audit trail, and read a run's log", account.Sysop, (*session).runsScreen},
	{'s', "Staff log", "Search what staff have done", account.Sysop, (*session).actionsScreen},
}

// isStaff decides only what is offered, so the account as of the last step will do.
func (s *session) isStaff() bool { return s.call.LastKnown().Role >= account.Mod }

func (s *session) console(ctx context.Context) {
	var list tui.List
	for s.isStaff() {
		s.call.Follow(lines.FollowLobby)
		role := s.call.Account().Role
		open := slices.DeleteFunc(slices.Clone(consoleItems), func(d consoleItem) bool { return role < d.role })
		key, ok := s.step(ctx, func(c *tui.Canvas) {
			r := s.page(c, "Console", hint{"Enter", "open"}, hintBack)
			inbox := s.call.Glance(nil).Inbox
			list.Draw(c, r, len(open), func(i int, line tui.Rect, selected bool) {
				at, style := menuLine(c, line, selected)
				at = column(c, at, 1, string(rune(open[i].key)-'a'+'A'), style(styleKey))
				if n := map[tui.Key]int{'i': inbox.Notes + inbox.Requests, 'a': inbox.Registrations}[open[i].key]; n > 0 {
					at = c.Right(at, fmt.Sprintf(" %d waiting ", n), styleBadge)
				}
				c.Text(column(c, at, 12, open[i].name, style(styleStrong)), open[i].about, style(styleText))
			})
		})
		if !ok || leaves(key) {
			return
		}
		if i := slices.IndexFunc(open, func(d consoleItem) bool { return d.key == key.Lower() }); i >= 0 {
			list.Selected, key = i, tui.Enter
		}
		if key != tui.Enter {
			list.Handle(key, len(open))
		} else if actor, err := s.call.Staff(); err != nil {
			s.complain(err)
		} else {
			s.call.Follow(lines.FollowNothing)
			open[min(list.Selected, len(open)-1)].open(s, ctx, actor)
		}
	}
}

func (s *session) broadcast(ctx context.Context, actor staff.Actor) {
	message := textField("Message", staff.MaxMessage, "Players see its first line over their game.")
	s.fill(ctx, &form{
		title: "Broadcast", intro: "Everyone who is online sees this at once.", fields: []*field{message},
		submit: func() error {
			n, err := actor.Broadcast(message.Text())
			s.report(err, "Sent to "+count(n, "caller")+".")
			return err
		},
	})
}

func (s *session) addNews(ctx context.Context, actor staff.Actor) {
	s.ask(ctx, "Add news", "Each caller is shown it once, and can read it again with N.",
		textField("News", words.MaxNews, "For several lines, or to remove an item, use lintel news."), actor.AddNews, "The news is out.")
}

// read shows a text until the caller leaves it.
func (s *session) read(ctx context.Context, title, text string) {
	var pager tui.Pager
	s.browse(ctx, &pager, func(c *tui.Canvas) {
		pager.DrawText(c, s.page(c, title, hint{"Up Down", "scroll"}, hintBack), text, styleText)
	})
}
