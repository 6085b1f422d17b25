package lobby

import (
	"cmp"
	"context"
	"fmt"
	"strconv"

	"lintel/internal/account"
	"lintel/internal/board"
	"lintel/internal/terminal/tui"
)

// ledgerRows bounds a table that search can narrow.
const ledgerRows = 500

func (s *session) linesDesk(ctx context.Context, staff board.Staff) {
	s.call.Follow(board.FollowCallers)
	l := ledger[board.Line]{
		title: "Lines",
		columns: []tableColumn{
			{"Line", 4, 0, styleKey}, {"Caller", 18, 1, styleStrong}, {"Where", 22, 2, styleGood},
			{"Since", 5, 0, styleQuiet}, {"From", 15, 2, styleText},
		},
		fetch: func(string) ([]board.Line, error) { return staff.Lines() },
		id:    func(l board.Line) int64 { return l.Since.UnixNano() },
		row: func(l board.Line) []string {
			return []string{fmt.Sprintf("%4d", l.Line), withRole(cmp.Or(l.Handle, "a guest"), l.Role), l.Place(), l.Since.Local().Format("15:04"), l.From}
		},
		deeds: []deed[board.Line]{
			{hint{"X", "kick"}, 'x', account.Mod, func(ctx context.Context, l board.Line) { s.kick(ctx, staff, l) }},
			{hint{"S", "suspend"}, 's', account.Mod, func(ctx context.Context, l board.Line) { s.setStatus(ctx, staff, l.Handle, account.Suspended) }},
		},
	}
	l.open(ctx, s)
}

func (s *session) kick(ctx context.Context, staff board.Staff, l board.Line) {
	if l.Line == s.call.Line() {
		s.status = notice{"That is your own line.", styleBad}
		return
	}
	who := cmp.Or(l.Handle, "the guest")
	reason := textField("Reason", board.MaxMessage, "Optional. They are told it.")
	if s.fill(ctx, &form{
		title: "Kick", intro: fmt.Sprintf("Disconnect %s on line %d? Their game can save first.", who, l.Line), fields: []*field{reason},
		submit: func() error { return staff.KickLine(l, reason.trimmed()) },
	}) {
		s.say("Kicked " + who + ".")
	}
}

func (s *session) changeUser(ctx context.Context, staff board.Staff, handle, what string, change board.UserChange) {
	if handle == "" {
		s.status = notice{"A guest has no account.", styleBad}
		return
	}
	question := tui.Question{Title: handle, Text: fmt.Sprintf("Make %s %s?", handle, what), Default: true}
	if s.screen.Confirm(ctx, func(c *tui.Canvas) { s.page(c, "Console") }, question) {
		_, err := staff.SetUser(handle, change)
		s.report(err, fmt.Sprintf("%s is now %s.", handle, what))
	}
}

func (s *session) setStatus(ctx context.Context, staff board.Staff, handle string, status account.Status) {
	s.changeUser(ctx, staff, handle, string(status), board.UserChange{Status: &status})
}

func (s *session) statusDeed(staff board.Staff, h hint, least account.Role, status account.Status) deed[account.Account] {
	return deed[account.Account]{h, tui.Key(h.key[0]).Lower(), least, func(ctx context.Context, a account.Account) {
		s.setStatus(ctx, staff, a.Handle, status)
	}}
}

func accountLedger(staff board.Staff, title, none string, status account.Status, deeds ...deed[account.Account]) *ledger[account.Account] {
	return &ledger[account.Account]{
		title: title, none: none, search: true, deeds: deeds,
		columns: []tableColumn{
			{"Caller", 20, 0, styleStrong}, {"Role", 5, 0, styleKey}, {"Status", 9, 0, styleGood},
			{"Joined", 11, 0, styleQuiet}, {"Calls", 5, 0, styleText}, {"From", 12, 1, styleText},
		},
		fetch: func(search string) ([]account.Account, error) {
			return staff.Users(board.UserFilter{Text: search, Status: status, Limit: ledgerRows})
		},
		id: func(a account.Account) int64 { return a.ID },
		row: func(a account.Account) []string {
			return []string{a.Handle, a.Role.String(), string(a.Status), a.Created.Local().Format("2 Jan 2006"), strconv.Itoa(a.Calls), a.Location}
		},
	}
}

func (s *session) accountsDesk(ctx context.Context, staff board.Staff) {
	deeds := []deed[account.Account]{
		s.statusDeed(staff, hint{"S", "suspend"}, account.Mod, account.Suspended),
		s.statusDeed(staff, hint{"A", "activate"}, account.Sysop, account.Active),
	}
	for _, role := range []account.Role{account.User, account.Mod, account.Sysop} {
		digit := strconv.Itoa(int(role))
		deeds = append(deeds, deed[account.Account]{hint{digit, role.String()}, tui.Key(digit[0]), account.Sysop, func(ctx context.Context, a account.Account) {
			s.changeUser(ctx, staff, a.Handle, "a "+role.String(), board.UserChange{Role: &role})
		}})
	}
	accountLedger(staff, "Callers", "No handle has that in it.", "", deeds...).open(ctx, s)
}

func (s *session) approvalsDesk(ctx context.Context, staff board.Staff) {
	s.call.Follow(board.FollowCallers)
	accountLedger(staff, "Approvals", "Nobody is waiting.", account.Pending,
		s.statusDeed(staff, hint{"A", "approve"}, account.Sysop, account.Active),
		s.statusDeed(staff, hint{"R", "reject"}, account.Sysop, account.Rejected),
	).open(ctx, s)
}
