package smoke

import (
	"cmp"

	"lintel/internal/config/manifest"
	"lintel/internal/door/sandbox"
)

// evidence is all that is known of a door: one visit, and what else was seen. The pointers after real may be nil.
type evidence struct {
	*Visit
	real       *manifest.Manifest // the door itself, and not its copy
	sandbox    *manifest.Sandbox
	unwritable *sandbox.Unwritable
	ending     *ending
	untouched  *Visit // with no key pressed, where the keys ended the door
	raw        *Visit // with a raw terminal
	socket     *Visit // with a socket
}

// rules each know one mistake. A vague rule speaks only if none before it has found a fault.
var rules = []struct {
	code  string
	vague bool
	find  func(*evidence) *Finding
}{
	{"crlf", false, crlf},
	{"not_executable", false, notExecutable},
	{"needs_dosbox", false, needsDOSBox},
	{"cannot_start", true, cannotStart},
	{"missing_library", false, missingLibrary},
	{"sandbox_path", true, sandboxPath},
	{"dropfile", false, dropfileMissing},
	{"local_mode", true, localMode},
	{"socket_stdout", true, socketStdout},
	{"error", true, errorShown},
	{"dos_screen", true, dosScreen},
	{"exit_at_once", false, exitAtOnce},
	{"crashed", true, crashed},
	{"no_output", true, noOutput},
	{"blank_screen", true, blankScreen},
	{"dropfile_unread", true, dropfileUnread},
	{"double_echo", false, doubleEcho},
	{"unwritable", false, unwritable},
	{"encoding", false, encoding},
	{"hang_up", false, hangUp},
	{"strays", false, strays},
	{"degraded", false, degraded},
}

// Findings judges a visit that has ended, by itself.
func (v *Visit) Findings() []Finding {
	return (&evidence{Visit: v, real: v.door, sandbox: v.stage.Sandbox()}).judge()
}

func (e *evidence) judge() []Finding {
	found := []Finding{}
	for _, rule := range rules {
		if rule.vague && Faulty(found) {
			continue
		}
		if f := rule.find(e); f != nil {
			f.Code = rule.code
			found = append(found, *f)
		}
	}
	return found
}

func fault(problem, hint string) *Finding { return &Finding{Fault: true, Problem: problem, Hint: hint} }

func warning(problem, hint string) *Finding { return &Finding{Problem: problem, Hint: hint} }

// last is the visit whose end was watched.
func (e *evidence) last() *Visit { return cmp.Or(e.untouched, e.Visit) }

// endedBy is "" where the end was not watched.
func (e *evidence) endedBy() string {
	if e.ending == nil || e.call == nil {
		return ""
	}
	return e.ending.cause(e.door)
}

// failed reports whether the door did not start, or ended unasked.
func (e *evidence) failed() bool { return e.call == nil || e.last().itself && e.last().keys == 0 }

// silent reports whether the door sent its caller nothing at all.
func (e *evidence) silent() bool {
	if e.call == nil {
		return false
	}
	_, total, _ := e.call.Output()
	return total == 0
}

// blank reports whether the caller saw no text.
func (e *evidence) blank() bool { return e.call != nil && len(e.call.Seen()) == 0 }

func (e *evidence) isolated() bool {
	return e.sandbox != nil && e.sandbox.Mode == manifest.SandboxIsolated
}

// set spells the command that changes the door's manifest.
func (e *evidence) set(change string) string {
	return "`lintel door set " + e.door.Slug + " " + change + "`"
}
