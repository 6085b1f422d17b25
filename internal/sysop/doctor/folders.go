package doctor

import (
	"path/filepath"
	"slices"

	"golang.org/x/sys/unix"

	"lintel/internal/door/sandbox"
)

// checkManifestFolders gives only a note, since a sysop may keep the manifests from the server on purpose.
func checkManifestFolders(e *facts) (findings []Finding) {
	var dirs []string
	for _, r := range e.reports {
		if file, err := filepath.EvalSymlinks(r.File); err == nil && r.Manifest != nil && r.Manifest.Origin == nil {
			dirs = append(dirs, filepath.Dir(file))
		}
	}
	slices.Sort(dirs)
	for _, dir := range slices.Compact(dirs) {
		if err := unix.Access(dir, unix.W_OK|unix.X_OK); err != nil {
			findings = append(findings, found(Note, "let the user that runs Lintel write there, or use `lintel door` as a user who may",
				"cannot write in %s (%v), so the console cannot publish or disable the doors whose manifests are there", dir, err)...)
		}
	}
	return findings
}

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
