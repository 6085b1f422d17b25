package account

import (
	"cmp"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/encoding/charmap"

	"lintel/internal/config/manifest"
	"lintel/internal/config/settings"
	"lintel/internal/terminal/term"
)

// Partner is a board that sends its callers here.
type Partner struct {
	ID   int64  `json:"-"`
	Tag  string `json:"tag"`
	Keys []Key  `json:"keys"`
	// From is where it must call from, if it is not empty. For a partner with no secret or key, that is proof enough.
	From settings.Ranges `json:"from"`
	Terms
	Created    time.Time `json:"created_at"`
	SecretHash string    `json:"-"`
}

// Terms are what a partner's callers may do. The zero value limits nothing.
type Terms struct {
	Doors      []string `json:"doors"` // slugs
	MaxCallers int      `json:"max_callers"`
}

// allow takes a hook for part of the door that it extends.
func (t Terms) allow(m *manifest.Manifest) bool {
	slug := m.Slug
	if h := m.Hook(); h != nil {
		slug = h.Extends
	}
	return len(t.Doors) == 0 || slices.ContainsFunc(t.Doors, func(door string) bool { return strings.EqualFold(door, slug) })
}

// MayCallFrom reports whether the partner's addresses, if it has any, include this one.
func (p Partner) MayCallFrom(from netip.Addr) bool { return len(p.From) == 0 || p.From.Contains(from) }

// ByAddress reports whether the partner is known by its address alone.
func (p Partner) ByAddress() bool { return p.SecretHash == "" && len(p.Keys) == 0 && len(p.From) > 0 }

var tagForm = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_.-]{0,31}$`)

// CheckTag says what keeps tag from being a partner's.
func CheckTag(tag string) error {
	if !tagForm.MatchString(tag) || strings.EqualFold(tag, "new") {
		return fmt.Errorf(`%q is not a tag; write up to 32 letters, digits and _ . -, such as ACME, and not "new"`, tag)
	}
	return nil
}

// withoutTag gives a name as text, without the partner's own tag in either of its usual places.
func (p Partner) withoutTag(name string) string {
	if strings.ToValidUTF8(name, "") != name {
		name, _ = charmap.CodePage437.NewDecoder().String(name) // every byte has a meaning
	}
	name = strings.TrimSpace(name)
	if before := "[" + p.Tag + "]"; len(name) > len(before) && strings.EqualFold(name[:len(before)], before) {
		return strings.TrimSpace(name[len(before):])
	}
	if after := "-" + p.Tag; len(name) > len(after) && strings.EqualFold(name[len(name)-len(after):], after) {
		return strings.TrimSpace(name[:len(name)-len(after)])
	}
	return name
}

// CallerKey is equal for two names that are one caller's on the partner's board, and empty for
// what is no name. Any other tag is part of it, since a gateway may serve several boards.
func (p Partner) CallerKey(name string) string { return strings.ToLower(p.withoutTag(name)) }

var (
	anyTag     = regexp.MustCompile(`^\[[^\]]*\]`)
	notInName  = regexp.MustCompile(`[^A-Za-z0-9_.-]+`)
	beforeName = regexp.MustCompile(`^[^A-Za-z]+`)
)

// Handle gives the nth choice, from 1, of a handle for the partner's caller,
// such as Ada-ACME. All of it lies within what old doors keep of a name.
func (p Partner) Handle(name string, n int) string {
	const tagShown = 5
	name = strings.Map(func(r rune) rune {
		if b, ok := term.BaseLetter(r); ok {
			return rune(b)
		}
		return r
	}, anyTag.ReplaceAllString(p.withoutTag(name), ""))
	name = cmp.Or(beforeName.ReplaceAllString(notInName.ReplaceAllString(name, " "), ""), "Caller")
	suffix := "-" + p.Tag[:min(len(p.Tag), tagShown)]
	if n > 1 {
		suffix = strconv.Itoa(n) + suffix
	}
	return strings.TrimSpace(name[:min(len(name), significant-len(suffix))]) + suffix
}
