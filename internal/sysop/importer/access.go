package importer

import (
	"fmt"
	"strings"

	"lintel/internal/config/manifest"
)

// rule is a host's condition for letting a caller in.
type rule struct {
	text string
	// mild means that any ordinary member meets it. Of another rule, Lintel cannot tell whether a mod would.
	mild bool
}

// restrict keeps a door from being more open than it was.
func (e *entry) restrict(r rule) {
	switch {
	case strings.TrimSpace(r.text) == "":
	case r.mild:
		e.notes.add(fmt.Sprintf("Its access rule %q is dropped, so every member can play once it is published.", r.text))
	default:
		e.door.Visibility = manifest.SysopOnly
		e.notes.add(fmt.Sprintf("It is sysop_only because of its access rule %q.", r.text))
	}
}

// way leads to a menu or door from another menu.
type way struct {
	from string
	rule rule
}

// ways are by where they lead.
type ways map[string][]way

// guard gives a strict rule if callers cannot reach target without meeting one.
// They start in first, or in a menu that no other leads to.
func (w ways) guard(target, first string) (strict rule) {
	seen := map[string]bool{target: true}
	for queue := []string{target}; len(queue) > 0; queue = queue[1:] {
		if queue[0] == first || len(w[queue[0]]) == 0 {
			return rule{}
		}
		for _, in := range w[queue[0]] {
			if in.rule.text != "" && !in.rule.mild {
				strict = in.rule
			} else if !seen[in.from] {
				seen[in.from], queue = true, append(queue, in.from)
			}
		}
	}
	return strict
}
