package account

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"lintel/internal/config/plaintext"
)

// Bounds on what callers type.
const (
	MaxHandle   = 20
	MaxLocation = 40
	MaxLanguage = 20
	MinPassword = 6
	MaxPassword = 256

	// Old doors keep about this much of a name.
	significant = 16
)

var (
	handleForm   = regexp.MustCompile(`^[A-Za-z]( ?[A-Za-z0-9_.-])*$`)
	languageForm = regexp.MustCompile(`^[A-Za-z]{2,3}([-_][A-Za-z0-9]{2,8})*$`)
	separators   = strings.NewReplacer(" ", "_", ".", "_", "-", "_")
	reserved     = []string{"new", "guest", "sysop", "all"}
)

// CheckHandle says what keeps h from being a handle.
func CheckHandle(h string) error {
	switch {
	case h != "" && !handleForm.MatchString(h):
		return fmt.Errorf("handle %q must start with a letter and use only A-Z, digits, _ . - and single inner spaces", h)
	case len(h) < 2 || len(h) > MaxHandle:
		return fmt.Errorf("a handle has 2 to %d characters", MaxHandle)
	case slices.Contains(reserved, strings.ToLower(h)):
		return fmt.Errorf("handle %q is reserved; choose another", h)
	}
	return nil
}

// HandleKey is equal for two handles that an old door could confuse.
func HandleKey(h string) string {
	return fold(h[:min(len(h), significant)])
}

// SameHandle reports whether typed names handle, whatever its case and separators.
func SameHandle(typed, handle string) bool { return fold(typed) == fold(handle) }

func fold(h string) string { return separators.Replace(strings.ToLower(h)) }

// CheckText is plaintext.Check, for what callers type.
func CheckText(what, s string, limit int) error { return plaintext.Check(what, s, limit) }

// CheckLanguage accepts a language code, or "" for none.
func CheckLanguage(code string) error {
	if code != "" && (len(code) > MaxLanguage || !languageForm.MatchString(code)) {
		return fmt.Errorf("%q is not a language code; write one such as en, de or pt-BR", code)
	}
	return nil
}
