// Package staff is what mods and sysops do: each action checks the role that
// its user has at that moment, and each change goes in the staff log.
package staff

import (
	"fmt"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/board/base"
	"lintel/internal/board/gate"
	"lintel/internal/board/launch"
	"lintel/internal/board/life"
	"lintel/internal/board/lines"
	"lintel/internal/board/members"
	"lintel/internal/board/runs"
	"lintel/internal/board/upkeep"
)

// Parts are the parts of a board that staff act on.
type Parts struct {
	Base     *base.Base
	Gate     gate.Gate
	Lines    *lines.Table
	Members  *members.Registry
	Runs     *runs.Table
	Launcher *launch.Launcher
	Upkeep   *upkeep.Keeper
	Life     *life.Keeper
}

// Actor is someone who asks for a staff action, and who may turn out to have no right to it.
type Actor struct {
	parts Parts
	line  *lines.Line // nil for the shell
}

// shellActor stands in the audit trail for whoever has a shell. No account can have its handle.
var shellActor = account.Account{Handle: "(shell)", Role: account.Sysop, Status: account.Active}

// Shell is whoever has a shell on the board's machine, and so may do anything.
func (p Parts) Shell() Actor { return Actor{parts: p} }

// On is the caller on a line.
func (p Parts) On(l *lines.Line) Actor { return Actor{p, l} }

// require gives the acting account if it has at least this role.
func (s Actor) require(role account.Role) (account.Account, error) {
	if s.line == nil {
		return shellActor, nil
	}
	actor, err := s.line.Member()
	if err == nil && actor.Role < role {
		err = fmt.Errorf("only a %s may do that", role)
	}
	return actor, err
}

// outranks says why actor may not act on target. A sysop may on anyone.
func outranks(actor, target account.Account) error {
	if actor.Role != account.Sysop && target.Role >= actor.Role {
		return fmt.Errorf("%s is a %s; a %s may act only on members", target.Handle, target.Role, actor.Role)
	}
	return nil
}

// Note records an action in the audit trail.
func (s Actor) Note(action, target, detail string) {
	actor := shellActor
	if s.line != nil {
		actor = s.line.LastKnown()
	}
	s.parts.Base.NoteAction(actor.Handle, action, target, detail)
}

// done notes an action if it succeeded, and returns its error.
func (s Actor) done(err error, action, target, detail string) error {
	if err == nil {
		s.Note(action, target, detail)
	}
	return err
}

// Audit hands the records that f picks to visit, oldest first.
func (s Actor) Audit(f audit.Filter, visit func(audit.Record) error) error {
	if _, err := s.require(account.Sysop); err != nil {
		return err
	}
	return s.parts.Base.Store.Runs(f, visit)
}

// Actions lists what staff have done, oldest first.
func (s Actor) Actions(f audit.Filter) ([]audit.Action, error) {
	if _, err := s.require(account.Sysop); err != nil {
		return nil, err
	}
	return s.parts.Base.Store.Actions(f)
}
