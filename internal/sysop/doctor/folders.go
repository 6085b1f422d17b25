package doctor

import "lintel/internal/door/sandbox"

func checkFolders(e *facts) (findings []Finding) {
	for _, m := range e.doors {
		if u := sandbox.FindUnwritable(e.Home, m, e.sandboxOf(m)); u != nil {
			level := Warning
			if u.Fatal {
				level = Error
			}
			findings = append(findings, found(level, u.Cure, "%s: %s", m.Slug, u.Problem)...)
		}
	}
	return orElse(findings, "no door has a folder of its own that it cannot write")
}
