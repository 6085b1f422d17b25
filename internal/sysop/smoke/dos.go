package smoke

import (
	"slices"

	"lintel/internal/audit"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
)

func needsDOSBox(e *evidence) *Finding {
	if !door.RunsOn(e.door, manifest.EngineBuiltin) || e.EndedBy != ByItself && !e.silent() || !door.ProtectedMode(e.door) {
		return nil
	}
	return fault("it is a protected-mode program, which the built-in DOS does not run", `install DOSBox, and set "engine": "dosbox" in "dos"`)
}

func dosScreen(e *evidence) *Finding {
	if !e.silent() || e.crashedOut() || !slices.Contains(e.LogTail, door.DOSScreenHeading) || e.Outcome == audit.Crashed {
		return nil
	}
	return fault("it wrote only to its own DOS screen, and nothing to COM1",
		"it runs in local mode or is no door; remove any local switch (often /L) from \"args\", and choose COM1 or FOSSIL with `lintel door test "+e.Door+" --setup`")
}

// traceHint ends a hint, for a door that has a trace.
func (e *evidence) traceHint() string {
	if !door.RunsOn(e.door, manifest.EngineBuiltin) {
		return ""
	}
	return "; --trace shows what it looked for and waited for"
}
