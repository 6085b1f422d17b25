package doctor

import (
	"cmp"
	"errors"
	"os"

	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/dos/dosbox"
	"lintel/internal/door/dropfile"
	"lintel/internal/door/sandbox"
)

func (e *facts) sandboxOf(m *manifest.Manifest) *manifest.Sandbox {
	if m.Runtime.InServer() {
		return nil
	}
	return cmp.Or(m.Sandbox, e.settings.DefaultSandbox)
}

func (e *facts) isolated(m *manifest.Manifest) bool {
	s := e.sandboxOf(m)
	return s != nil && s.Mode == manifest.SandboxIsolated
}

func checkRoot(e *facts) []Finding {
	if os.Geteuid() != 0 {
		return ok("not running as root")
	}
	if slugs := e.slugs(func(m *manifest.Manifest) bool { return sandbox.RunsAsRootUnconfined(m, e.settings.DefaultSandbox) }); slugs != "" {
		return found(Warning, `run Lintel as an ordinary user, or set "default_sandbox": "isolated" in lintel.json`, "these doors would run as root, unconfined: %s", slugs)
	}
	return ok("running as root, with no unconfined door")
}

func checkSandbox(e *facts) []Finding {
	caps := sandbox.Describe()
	err := sandbox.Works()
	if err == nil {
		return ok("%s", caps)
	}
	cure := "on Linux, install bubblewrap (apt install bubblewrap) and allow user namespaces; see docs/sysops/sandbox.md"
	if known, is := errors.AsType[*sandbox.BwrapError](err); is {
		err, cure = errors.New(known.Cause), known.Cure
	}
	if slugs := e.slugs(func(m *manifest.Manifest) bool { return e.isolated(m) && e.sandboxOf(m).FailClosed }); slugs != "" {
		return found(Error, cure, "%v; so these doors do not start: %s", err, slugs)
	}
	return found(Warning, cure, "%v; so no door can be isolated", err)
}

// checkConfinement plans each door's sandbox, which finds a missing user or a refused grant.
func checkConfinement(e *facts) (findings []Finding) {
	confined := 0
	for _, m := range e.doors {
		l := door.Launch{Manifest: m, Sandbox: e.sandboxOf(m), Home: e.Home, Lintel: e.Options.Lintel, Call: dropfile.Call{Node: 1, UserID: 1}}
		if sandbox.Confines(l.Sandbox) {
			confined++
		}
		err := l.CheckSandbox()
		if err == nil || errors.Is(err, dosbox.ErrMissing) {
			continue
		}
		level := Error
		if _, waived := errors.AsType[*sandbox.SetupError](err); waived && !l.Sandbox.FailClosed {
			level = Warning
		}
		findings = append(findings, found(level, `correct that, or change "sandbox" in `+m.File, "%s: %v", m.Slug, err)...)
	}
	if confined == 0 {
		return nil
	}
	return orElse(findings, "the users and paths of %d confined doors are in order", confined)
}
