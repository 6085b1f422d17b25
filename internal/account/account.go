// Package account defines handles, roles, statuses and credentials, and who
// may open what.
package account

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"lintel/internal/config/manifest"
)

// Errors that callers of the store and the board tell apart.
var (
	ErrNotFound    = errors.New("no such account")
	ErrHandleTaken = errors.New("that handle, or one too like it, is taken")
	ErrKeyTaken    = errors.New("that key already belongs to an account")

	ErrPartnersCaller = errors.New("a partner's caller logs in on their own board, and can have no password, key or staff role here")
)

// Account is a registered caller.
type Account struct {
	ID       int64     `json:"id"`
	Handle   string    `json:"handle"`
	Role     Role      `json:"role"`
	Status   Status    `json:"status"`
	Boards   []string  `json:"boards"`
	Location string    `json:"location"`
	Charset  string    `json:"charset"`  // "utf8", "cp437", "ascii", or "" to go by TERM
	Palette  string    `json:"palette"`  // "exact", "own", or "" to go by TERM
	Language string    `json:"language"` // such as "pt-BR", or "" for each door's own
	Calls    int       `json:"calls"`
	Runs     int       `json:"doors_opened"`
	Created  time.Time `json:"created_at"`
	LastCall time.Time `json:"last_call_at,omitzero"`
	// Partner is the tag of the board that sends this caller, and empty for a local account.
	Partner string `json:"partner,omitempty"`
	// Muted is set by staff, and keeps the caller off the wall and from sending messages.
	Muted       bool `json:"muted,omitempty"`
	MessagesOff bool `json:"messages_off,omitempty"`

	NewsSeen     int64  `json:"-"` // the latest news that they have been shown
	Terms        Terms  `json:"-"` // the partner's
	PasswordHash string `json:"-"` // empty for an account with keys only
}

// MayOpen is the rule of visibility: status, role, scope and a partner's terms.
func (a Account) MayOpen(m *manifest.Manifest) bool {
	if a.Status != Active || !m.Enabled || !a.Terms.allow(m) {
		return false
	}
	if b := m.AuthScope.Board; b != "" && a.Role != Sysop && !slices.Contains(a.Boards, b) {
		return false
	}
	switch m.Visibility {
	case manifest.Members:
		return a.Role >= User
	case manifest.ModsOnly:
		return a.Role >= Mod
	case manifest.SysopOnly:
		return a.Role >= Sysop
	}
	return false
}

// Role is an account's rank. A higher role may do all that a lower one may.
type Role int

// The roles.
const (
	Guest Role = iota // has not logged in; no account has this role
	User              // plays members' doors
	Mod               // also tries doors before their release
	Sysop             // runs the board
)

var roleNames = []string{"guest", "user", "mod", "sysop"}

func (r Role) String() string { return roleNames[r] }

// SecurityLevel is the number that stands for the role in dropfiles.
func (r Role) SecurityLevel() int { return []int{0, 50, 90, 100}[r] }

// ParseRole reads a role that an account can have.
func ParseRole(s string) (Role, error) {
	if r := Role(slices.Index(roleNames, strings.ToLower(s))); r > Guest {
		return r, nil
	}
	return Guest, fmt.Errorf("role %q is not known; write user, mod or sysop", s)
}

// MarshalText writes the role's name.
func (r Role) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads the role's name.
func (r *Role) UnmarshalText(text []byte) (err error) {
	*r, err = ParseRole(string(text))
	return err
}

// Status is an account's standing.
type Status string

// The statuses.
const (
	Active    Status = "active"    // may use the board
	Pending   Status = "pending"   // waits for a sysop's approval
	Suspended Status = "suspended" // barred until staff say otherwise
	Rejected  Status = "rejected"  // was refused approval
)

// ParseStatus reads a status.
func ParseStatus(s string) (Status, error) {
	status := Status(strings.ToLower(s))
	if !slices.Contains([]Status{Active, Pending, Suspended, Rejected}, status) {
		return "", fmt.Errorf("status %q is not known; write active, pending, suspended or rejected", s)
	}
	return status, nil
}

// Barred says why an account of this status may not use the board. It is nil for Active.
func (s Status) Barred() error {
	switch s {
	case Active:
		return nil
	case Pending:
		return errors.New("your account is pending: it is waiting for the sysop's approval")
	case Suspended:
		return errors.New("your account is suspended")
	default:
		return errors.New("your registration was rejected")
	}
}
