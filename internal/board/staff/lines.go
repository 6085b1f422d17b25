package staff

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"lintel/internal/account"
	"lintel/internal/board/lines"
	"lintel/internal/board/runs"
	"lintel/internal/terminal/caller"
)

// MaxMessage is the length of a broadcast or a reason, which fits one line over a door.
const MaxMessage = 200

// Line is a call as staff see it.
type Line struct {
	Line   int          `json:"line"`
	Handle string       `json:"handle"` // empty for a guest
	Role   account.Role `json:"role"`
	// Door and Node are empty in the lobby, and for a door that the viewer may not open.
	Door  string     `json:"door"`
	Node  int        `json:"node"`
	From  string     `json:"from,omitempty"` // for sysops only
	Since time.Time  `json:"since"`
	Way   caller.Way `json:"way"`
}

// Lines lists the calls, by line. Members see the active accounts' calls; staff see all.
func (s Actor) Lines() ([]Line, error) {
	viewer, err := s.require(account.User)
	if err != nil {
		return nil, err
	}
	listed := []Line{}
	for _, c := range s.parts.Lines.All() {
		if viewer.Role == account.User && c.Who.Status != account.Active {
			continue
		}
		l := Line{Line: c.Number(), Handle: c.Who.Handle, Role: c.Who.Role, Since: c.Since(), Way: c.Terminal().Way()}
		if viewer.Role == account.Sysop {
			l.From = c.From().String()
		}
		if r := s.parts.Runs.On(c.Line); r != nil && (viewer.Role == account.Sysop || s.parts.Gate.Current(viewer, r.Door) != nil) {
			l.Door, l.Node = r.Door.Slug, r.Node
		}
		listed = append(listed, l)
	}
	return listed, nil
}

// Waiting lists the games that wait for a caller whose line has dropped, as lines with no number. It is empty for a member.
func (s Actor) Waiting() (games []Line) {
	viewer, err := s.require(account.Mod)
	for _, r := range s.parts.Runs.Held() {
		if err == nil && (viewer.Role == account.Sysop || s.parts.Gate.Current(viewer, r.Door) != nil) {
			games = append(games, Line{Handle: r.Account.Handle, Door: r.Door.Slug, Node: r.Node})
		}
	}
	return games
}

// Kick ends the calls of a handle, or the one on a line given by its number, and says how many.
// A game that waits for a handle to come back counts as a call.
func (s Actor) Kick(who, reason string) (int, error) {
	line, _ := strconv.Atoi(who) // a handle starts with a letter, and no line is 0
	held := slices.DeleteFunc(s.parts.Runs.Held(), func(r *runs.Run) bool { return !account.SameHandle(who, r.Account.Handle) })
	return s.kick(who, reason, held, func(c lines.Seen) bool {
		return c.Number() == line || c.Who.ID != 0 && account.SameHandle(who, c.Who.Handle)
	})
}

// KickLine ends a call that Lines listed, and not a later one on the same line.
func (s Actor) KickLine(l Line, reason string) error {
	_, err := s.kick(fmt.Sprint("line ", l.Line), reason, nil, func(c lines.Seen) bool { return c.Number() == l.Line && c.Since().Equal(l.Since) })
	return err
}

func (s Actor) kick(who, reason string, held []*runs.Run, pick func(lines.Seen) bool) (int, error) {
	actor, err := s.require(account.Mod)
	if err != nil {
		return 0, err
	}
	if err := account.CheckText("reason", reason, MaxMessage); err != nil {
		return 0, err
	}
	calls := slices.DeleteFunc(s.parts.Lines.All(), func(c lines.Seen) bool { return c.Line == s.line || !pick(c) })
	var accountID int64
	switch {
	case len(calls) > 0:
		accountID = calls[0].Who.ID
	case len(held) > 0:
		accountID = held[0].Account.ID
	default:
		return 0, fmt.Errorf("%q is not online; `who` lists the lines", who)
	}
	target := account.Account{Handle: "(guest)"}
	if accountID != 0 {
		// The call's own copy of its role may be old.
		if target, err = s.parts.Base.Store.Account(accountID); err != nil {
			return 0, s.parts.Base.ForCaller(err)
		}
	}
	if err := outranks(actor, target); err != nil {
		return 0, err
	}
	why := strings.TrimSuffix("you were disconnected by the staff: "+reason, ": ")
	for _, c := range calls {
		s.parts.Lines.Kick(c.Line, why)
	}
	for _, r := range held {
		r.Kick(why)
	}
	s.Note("kick", target.Handle, reason)
	return len(calls) + len(held), nil
}

// Broadcast shows a line to every caller, in a door or not, and says how many there are.
func (s Actor) Broadcast(text string) (int, error) {
	if _, err := s.require(account.Sysop); err != nil {
		return 0, err
	}
	if text = strings.TrimSpace(text); text == "" {
		return 0, errors.New("the message is empty")
	}
	if err := account.CheckText("message", text, MaxMessage); err != nil {
		return 0, err
	}
	message := "From the sysop: " + text
	reached := 0
	for _, c := range s.parts.Lines.All() {
		if c.Line == s.line || c.Who.Status != account.Active {
			continue
		}
		reached++
		s.parts.Lines.Tell(c.Line, message)
		s.parts.Runs.Notify(c.Line, message)
	}
	s.Note("broadcast", "", text)
	return reached, nil
}

// Place says where on the board the caller is.
func (l Line) Place() string {
	switch {
	case l.Door != "":
		return fmt.Sprintf("%s, node %d", l.Door, l.Node)
	case l.Role == account.Guest:
		return "logging in"
	}
	return "lobby"
}
