package board

import (
	"net/netip"

	"lintel/internal/board/hooks"
	"lintel/internal/board/lines"
	"lintel/internal/board/members"
	"lintel/internal/board/staff"
	"lintel/internal/board/watch"
	"lintel/internal/terminal/caller"
)

// Call is one caller's stay on the board. Its methods are the use cases open
// to a caller, and are for that caller's goroutine; their errors are fit to show.
type Call struct {
	*lines.Line
	board  *Board
	extras *hooks.Extras
}

// Connect starts a call for the account that the front end authenticated, or
// for a guest if accountID is 0. The call must be closed.
func (b *Board) Connect(terminal *caller.Caller, from netip.Addr, accountID int64) (*Call, error) {
	l, err := b.lines.Connect(terminal, from, accountID)
	if err != nil {
		return nil, err
	}
	return &Call{Line: l, board: b, extras: b.hooks.For(l)}, nil
}

// Release frees the call's line. A shutdown still waits for Close, so that the front end can say goodbye.
func (c *Call) Release() {
	c.LeaveQueue()
	c.board.lines.Release(c.Line)
}

// Close ends the call.
func (c *Call) Close() {
	c.LeaveQueue()
	c.board.lines.Close(c.Line)
}

// Board is the board that was called.
func (c *Call) Board() *Board { return c.board }

// Login is how a guest logs in or registers.
func (c *Call) Login() members.Login { return c.board.members.Login(c.Line) }

// Profile is how a caller changes their own account.
func (c *Call) Profile() members.Profile { return c.board.members.Profile(c.Line) }

// Extras are what packages add to the caller's doors.
func (c *Call) Extras() *hooks.Extras { return c.extras }

// Watcher is how the caller sees other callers' games.
func (c *Call) Watcher() watch.Watcher { return c.board.games.Watcher(c.Line) }

// Recordings are those of the doors that the caller may open and that still have record set.
func (c *Call) Recordings() watch.Recordings { return c.board.games.Recordings(c.Line) }

// Staff gives an active member the staff's use cases, which refuse what their role does not allow.
func (c *Call) Staff() (staff.Actor, error) {
	_, err := c.Member()
	return c.board.staff().On(c.Line), err
}
