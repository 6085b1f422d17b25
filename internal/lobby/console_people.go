package lobby

import (
	"cmp"
	"context"
	"fmt"
	"strconv"

	"lintel/internal/account"
	"lintel/internal/board/lines"
	"lintel/internal/board/staff"
	"lintel/internal/terminal/tui"
)

// maxTableRows bounds a table that search can narrow.
const maxTableRows = 500

func (s *session) linesScreen(ctx context.Context, actor staff.Actor) {
	s.call.Follow(lines.FollowCallers)
	l := actionTable[staff.Line]{
		title: "Lines",
		columns: []tableColumn{
			{"Line", 4, 0, styleKey}, {"Caller", 18, 1, styleStrong}, {"Where", 22, 2, styleGood},
			{"Since", 5, 0, styleQuiet}, {"From", 15, 2, styleText},
		},
		fetch: func(string) ([]staff.Line, error) { return actor.Lines() },
		id:    func(l staff.Line) int64 { return l.Since.UnixNano() },
		row: func(l staff.Line) []string {
			return []string{fmt.Sprintf("%4d", l.Line), withRole(cmp.Or(l.Handle, "a guest"), l.Role), l.Place(), l.Since.Local().Format("15:04"), l.From}
		},
		actions: []rowAction[staff.Line]{
			{hint{"X", "kick"}, 'x', account.Mod, func(ctx context.Context, l staff.Line) { s.kick(ctx, actor, l) }},
			{hint{"S", "suspend"}, 's', account.Mod, func(ctx context.Context, l staff.Line) { s.setStatus(ctx, actor, l.Handle, account.Suspended) }},
		},
	}
	l.open(ctx, s)
}

func (s *session) kick(ctx context.Context, actor staff.Actor, l staff.Line) {
	if l.Line == s.call.Number() {
		s.status = notice{"That is your own line.", styleBad}
		return
	}
	who := cmp.Or(l.Handle, "the guest")
	reason := textField("Reason", staff.MaxMessage, "Optional. They are told it.")
	if s.fill(ctx, &form{
		title: "Kick", intro: fmt.Sprintf("Disconnect %s on line %d? Their game can save first.", who, l.Line), fields: []*field{reason},
		submit: func() error { return actor.KickLine(l, reason.trimmed()) },
	}) {
		s.say("Kicked " + who + ".")
	}
}

func (s *session) changeUser(ctx context.Context, actor staff.Actor, handle, what string, change staff.UserChange) {
	if handle == "" {
		s.status = notice{"A guest has no account.", styleBad}
		return
	}
	question := tui.Question{Title: handle, Text: fmt.Sprintf("Make %s %s?", handle, what), Default: true}
	if s.screen.Confirm(ctx, func(c *tui.Canvas) { s.page(c, "Console") }, question) {
		_, err := actor.SetUser(handle, change)
		s.report(err, fmt.Sprintf("%s is now %s.", handle, what))
	}
}

func (s *session) setStatus(ctx context.Context, actor staff.Actor, handle string, status account.Status) {
	s.changeUser(ctx, actor, handle, string(status), staff.UserChange{Status: &status})
}

func (s *session) statusDeed(actor staff.Actor, h hint, least account.Role, status account.Status) rowAction[account.Account] {
	return rowAction[account.Account]{h, tui.Key(h.key[0]).Lower(), least, func(ctx context.Context, a account.Account) {
		s.setStatus(ctx, actor, a.Handle, status)
	}}
}

func accountTable(actor staff.Actor, title, none string, status account.Status, actions ...rowAction[account.Account]) *actionTable[account.Account] {
	return &actionTable[account.Account]{
		title: title, none: none, search: true, actions: actions,
		columns: []tableColumn{
			{"Caller", 20, 0, styleStrong}, {"Role", 5, 0, styleKey}, {"Status", 9, 0, styleGood},
			{"Joined", 11, 0, styleQuiet}, {"Calls", 5, 0, styleText}, {"From", 12, 1, styleText},
		},
		fetch: func(search string) ([]account.Account, error) {
			return actor.Users(staff.UserFilter{Text: search, Status: status, Limit: maxTableRows})
		},
		id: func(a account.Account) int64 { return a.ID },
		row: func(a account.Account) []string {
			standing := string(a.Status)
			if a.Muted && a.Status == account.Active {
				standing = "muted"
			}
			return []string{a.Handle, a.Role.String(), standing, a.Created.Local().Format("2 Jan 2006"), strconv.Itoa(a.Calls), a.Location}
		},
	}
}

func (s *session) accountsScreen(ctx context.Context, actor staff.Actor) {
	actions := []rowAction[account.Account]{
		s.statusDeed(actor, hint{"S", "suspend"}, account.Mod, account.Suspended),
		s.statusDeed(actor, hint{"A", "activate"}, account.Sysop, account.Active),
		{hint{"U", "mute"}, 'u', account.Mod, func(ctx context.Context, a account.Account) { s.setMuted(ctx, a.Handle, !a.Muted) }},
		{hint{"R", "reset"}, 'r', account.Sysop, func(ctx context.Context, a account.Account) { s.offerReset(ctx, a.Handle) }},
	}
	for _, role := range []account.Role{account.User, account.Mod, account.Sysop} {
		var named hint
		if role == account.User {
			named = hint{"1 2 3", "role"}
		}
		actions = append(actions, rowAction[account.Account]{named, '0' + tui.Key(role), account.Sysop, func(ctx context.Context, a account.Account) {
			s.changeUser(ctx, actor, a.Handle, "a "+role.String(), staff.UserChange{Role: &role})
		}})
	}
	accountTable(actor, "Callers", "No handle has that in it.", "", actions...).open(ctx, s)
}

func (s *session) approvalsScreen(ctx context.Context, actor staff.Actor) {
	s.call.Follow(lines.FollowLobby)
	accountTable(actor, "Approvals", "Nobody is waiting.", account.Pending,
		s.statusDeed(actor, hint{"A", "approve"}, account.Sysop, account.Active),
		s.statusDeed(actor, hint{"R", "reject"}, account.Sysop, account.Rejected),
	).open(ctx, s)
}
