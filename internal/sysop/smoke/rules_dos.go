package smoke

import (
	"slices"
	"strings"

	"lintel/internal/audit"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/dos/trace"
	"lintel/internal/door/dropfile"
)

// These rules use what a DOS program put on its own screen, and its trace.

func needsDOSBox(e *evidence) *Finding {
	if !e.onBuiltinDOS() || e.call == nil || !e.failed() && !e.silent() || !door.ProtectedMode(e.real) {
		return nil
	}
	return fault("it is a protected-mode program, which the built-in DOS does not run", "install DOSBox, and run "+e.set("dos.engine=dosbox"))
}

// NotFound lists the paths that a program on the built-in DOS looked for and never opened.
func (v *Visit) NotFound() (paths []string) {
	had := map[string]bool{}
	for _, event := range v.result.Trace {
		if event.Kind == trace.Opened || event.Kind == trace.Created || event.Kind == trace.Ran {
			had[event.Name] = true
		}
	}
	for _, event := range v.result.Trace {
		if event.Kind == trace.NotFound && !had[event.Name] {
			paths = append(paths, event.Name)
		}
	}
	return paths
}

// soughtDropfile is where a door that read no dropfile looked for one, or "".
func (e *evidence) soughtDropfile() string {
	if !e.ignoresDropfile() || !e.blank() && !e.failed() && e.LocalMode() == "" {
		return ""
	}
	sought := slices.DeleteFunc(e.NotFound(), func(path string) bool {
		_, is := dropfile.FormatIn(path)
		return !is
	})
	return strings.Join(sought[:min(len(sought), 4)], ", ")
}

// lacks ends a problem with the last files that the door did not find.
func (e *evidence) lacks() string {
	const most = 3
	paths := slices.DeleteFunc(e.NotFound(), func(path string) bool { return strings.ContainsAny(path, "*?") })
	if len(paths) == 0 {
		return ""
	}
	return "; it last looked in vain for " + strings.Join(paths[max(0, len(paths)-most):], ", ")
}

func (e *evidence) traced(kind trace.Kind, name string) bool {
	return slices.ContainsFunc(e.result.Trace, func(event trace.Event) bool { return event.Kind == kind && strings.Contains(event.Name, name) })
}

func dosScreen(e *evidence) *Finding {
	at := slices.Index(e.log, door.DOSScreenHeading)
	if !e.blank() || at < 0 || e.door.Runtime != manifest.RuntimeDOS || e.result.Outcome == audit.Crashed {
		return nil
	}
	problem := "it wrote only to its own DOS screen, which no caller sees"
	if words := excerpt(whole(e.log[at+1:], nil), len(e.log)); len(words) > 0 {
		problem += ": " + quote(strings.Join(words[max(0, len(words)-3):], " / "))
	}
	hint := ""
	switch {
	case e.localSwitch() != "":
		hint = "it runs in local mode; remove " + e.localSwitch() + ` from "args"`
	case e.traced(trace.Used, "local port") || e.traced(trace.Waited, trace.Keyboard) && len(e.Read()) > 0:
		hint = "it read its dropfile and then turned to the DOS keyboard; choose COM1 or FOSSIL in its configuration or with " + e.setUp()
	case e.traced(trace.Waited, trace.Keyboard):
		hint = "it waits for the DOS keyboard and has read no dropfile; if that is a question for the sysop, answer it with `lintel door test " +
			e.door.Slug + " --setup " + e.door.Command + "`"
	}
	return fault(problem+e.lacks(), hint)
}
