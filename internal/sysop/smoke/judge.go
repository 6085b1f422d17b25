package smoke

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"lintel/internal/audit"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/dos/dosbox"
	"lintel/internal/door/nodes"
	"lintel/internal/door/sandbox"
	"lintel/internal/files/home"
)

// evidence is all that is known of a run.
type evidence struct {
	Report
	door       *manifest.Manifest
	record     audit.Record
	refusal    error // why it did not start
	output     []byte
	patience   time.Duration
	unwritable *sandbox.Unwritable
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
	{"sandbox_path", false, sandboxPath},
	{"dropfile", false, dropfileMissing},
	{"socket_stdout", false, socketStdout},
	{"dos_screen", true, dosScreen},
	{"exit_at_once", false, exitAtOnce},
	{"no_output", true, noOutput},
	{"unwritable", false, unwritable},
	{"encoding", false, encoding},
	{"hang_up", false, hangUp},
	{"strays", false, strays},
	{"degraded", false, degraded},
}

func (e *evidence) judge() []Finding {
	found, faulty := []Finding{}, false
	for _, rule := range rules {
		if f := rule.find(e); f != nil && (!rule.vague || !faulty) {
			f.Code = rule.code
			found, faulty = append(found, *f), faulty || f.Fault
		}
	}
	return found
}

func fault(problem, hint string) *Finding { return &Finding{Fault: true, Problem: problem, Hint: hint} }

func warning(problem, hint string) *Finding { return &Finding{Problem: problem, Hint: hint} }

// said gives the lines of the door's output and log that match.
func (e *evidence) said(pattern *regexp.Regexp) (lines []string) {
	for _, line := range append(plainLines(e.output), e.LogTail...) {
		if pattern.MatchString(line) {
			lines = append(lines, strings.TrimSpace(line))
		}
	}
	return lines
}

func (e *evidence) failed() bool { return !e.Started || e.EndedBy == ByItself }

func crlf(e *evidence) *Finding {
	if !e.failed() || e.door.Runtime == manifest.RuntimeDOS {
		return nil
	}
	for _, path := range append([]string{e.door.Command}, e.door.Args...) {
		if !filepath.IsAbs(path) {
			path = filepath.Join(e.door.WorkingDir, path)
		}
		if line := firstLine(path); bytes.HasPrefix(line, []byte("#!")) && bytes.HasSuffix(line, []byte("\r\n")) {
			return fault("the first line of "+path+" ends in CRLF, so the CR is taken for part of a name",
				`save it with Unix line ends: sed -i 's/\r$//' `+path)
		}
	}
	return nil
}

func firstLine(path string) []byte {
	start, _ := home.ReadStart(path, 4096) // what cannot be read tells nothing
	return start[:bytes.IndexByte(start, '\n')+1]
}

func notExecutable(e *evidence) *Finding {
	if info, err := os.Stat(e.door.Command); e.Started || e.door.Runtime == manifest.RuntimeDOS || err != nil || info.Mode()&0o111 != 0 {
		return nil
	}
	return fault(e.door.Command+" is not executable", "chmod +x "+e.door.Command)
}

func cannotStart(e *evidence) *Finding {
	switch {
	case e.Started:
		return nil
	case errors.Is(e.refusal, nodes.ErrFull) || errors.Is(e.refusal, nodes.ErrShut):
		return fault("it could not start: "+e.refusal.Error(), "test again when the door has a free node")
	case errors.Is(e.refusal, dosbox.ErrMissing) && door.ProtectedMode(e.door):
		return fault("it could not start: "+e.refusal.Error(), "it is a protected-mode program, which the built-in DOS does not run")
	case errors.Is(e.refusal, dosbox.ErrMissing):
		return fault("it could not start: "+e.refusal.Error(), `it may need no DOSBox with "engine": "builtin" in "dos"`)
	case e.Sandbox == string(manifest.SandboxIsolated) && errors.Is(e.refusal, fs.ErrNotExist):
		return fault("it could not start: "+e.refusal.Error(), `if the file exists outside the sandbox, add its folder to "read" in "sandbox"`)
	}
	return fault("it could not start: "+e.refusal.Error(), "`lintel door test "+e.Door+" --dry-run` shows what is run, and `lintel doctor` checks the machine")
}

const missing = `no such file|not found|not exist|missing|(can.?t|cannot|could ?n.t|unable to|failed to|error) (open|find|read|access|locate|load|write|create)`

var (
	missingFile  = regexp.MustCompile(`(?i)` + missing)
	writing      = regexp.MustCompile(`(?i)\b(writ|creat)`)
	readOnly     = regexp.MustCompile(`(?i)read-only file system`)
	absolutePath = regexp.MustCompile("/[^\\s:'\"`‘’,()]+")
	dropfileName = regexp.MustCompile(`(?i)door\.sys|door32\.sys|dorinfo\w*\.def|chain\.txt|drop ?file`)
	noDropfile   = regexp.MustCompile(`(?i)` + missing + `|\bno (drop ?file|door|dorinfo|chain)`)
)

func sandboxPath(e *evidence) *Finding {
	if e.Sandbox != string(manifest.SandboxIsolated) {
		return nil
	}
	for _, line := range e.said(missingFile) {
		// A complaint starts with the program's name and ends with what it missed.
		paths := absolutePath.FindAllString(line, -1)
		if len(paths) == 0 {
			continue
		}
		path := paths[len(paths)-1]
		if _, err := os.Stat(path); err == nil && path != e.door.Command && !strings.HasPrefix(path, e.door.WorkingDir+"/") {
			hint := fmt.Sprintf(`add %q to "read" in the manifest's "sandbox", or to "write" if the door changes it`, path)
			if writing.MatchString(strings.ReplaceAll(line, path, "")) {
				hint = fmt.Sprintf(`add %q to "write" in the manifest's "sandbox"`, filepath.Dir(path))
			}
			return fault(fmt.Sprintf("%s exists, but the sandbox keeps it from the door: %q", path, line), hint)
		}
	}
	if lines := e.said(readOnly); lines != nil {
		return fault(fmt.Sprintf("it writes where the sandbox does not let it: %q", lines[0]), `add the folder to "write" in the manifest's "sandbox"`)
	}
	return nil
}

func dropfileMissing(e *evidence) *Finding {
	for _, line := range e.said(dropfileName) {
		if !noDropfile.MatchString(line) {
			continue
		}
		hint := `list the format that it reads in "dropfile_formats", and pass {dropfile:FORMAT} or {dropfile_dir} in "args"; for a door that looks only in its own folder, set "max_nodes": 1`
		if len(e.door.Dropfiles) == 0 {
			hint = fmt.Sprintf(`it is given none; set "runtime": %q, `, manifest.RuntimeClassic) + hint
		}
		if e.door.Runtime == manifest.RuntimeDOS {
			hint += `; with --setup, give the game D:\ as its dropfile path`
		}
		return fault(fmt.Sprintf("it does not find its dropfile: %q", line), hint+e.traceHint())
	}
	return nil
}

func (e *evidence) silent() bool { return e.Started && e.Bytes == 0 }

// crashedOut tells a door that complained and left from one that drew in the wrong place.
func (e *evidence) crashedOut() bool { return e.EndedBy == ByItself && *e.ExitStatus != 0 }

func socketStdout(e *evidence) *Finding {
	if !e.silent() || e.crashedOut() || e.door.IO != manifest.Socket || len(e.LogTail) == 0 {
		return nil
	}
	return fault("it wrote to stdout or stderr, and nothing to its socket", `set "io": "stdio", or tell the door to use the socket that DOOR32.SYS or {socket} names`)
}

func exitAtOnce(e *evidence) *Finding {
	if e.EndedBy != ByItself {
		return nil
	}
	problem := fmt.Sprintf("it exited at once, with status %d, before any key was pressed", *e.ExitStatus)
	if e.record.Detail != "" {
		problem += ": " + e.record.Detail
	}
	hint := `its output and log may say why; check "args", "working_dir" and "dropfiles" with --dry-run`
	if !e.door.PTY && !hasCarrier(e.door) && e.door.Runtime != manifest.RuntimeNative {
		hint += `; a program that needs a terminal needs "pty": true`
	}
	return fault(problem, hint+e.traceHint())
}

func noOutput(e *evidence) *Finding {
	if !e.silent() {
		return nil
	}
	hint := "it may wait for a key, or be slow: play it with `lintel door test " + e.Door + "`, or raise --wait"
	if !e.door.PTY && !hasCarrier(e.door) {
		hint = `most programs hold back output that goes to a pipe, so set "pty": true; or ` + hint
	}
	if door.RunsOn(e.door, manifest.EngineDOSBox) {
		hint += `; a game that computes first starts sooner with "engine": "builtin" or more "cycles" in "dos"`
	}
	return fault(fmt.Sprintf("no output within %s", e.patience), hint+e.traceHint())
}

func unwritable(e *evidence) *Finding {
	if e.unwritable == nil {
		return nil
	}
	return &Finding{Fault: e.unwritable.Fatal, Problem: e.unwritable.Problem, Hint: e.unwritable.Cure}
}

func encoding(e *evidence) *Finding {
	if e.Likely == "" || e.Likely == ascii || e.Likely == e.Declared {
		return nil
	}
	name := map[string]string{cp437: "CP437", utf8Text: "UTF-8"}[e.Likely]
	return fault(fmt.Sprintf("its output looks like %s, but it is declared %s, so callers see wrong characters", name, e.Declared),
		fmt.Sprintf(`set "output_encoding": %q`, e.Likely))
}

func hangUp(e *evidence) *Finding {
	switch {
	case e.EndedBy == byKILL:
		return fault("it ignores a hang-up and had to be killed, so it cannot save", "make it save and exit on SIGHUP; a wrapper script should start the game with exec")
	case hasCarrier(e.door) && (e.EndedBy == byHUP || e.EndedBy == byTERM):
		return warning("it does not notice a dropped carrier, so it may lose a game", "turn on carrier detection in its set-up, or make it exit when its socket closes")
	case e.EndedBy == byTERM:
		return warning("it ignores SIGHUP, which holds its node for longer", "make it save and exit on SIGHUP; a wrapper script should start the game with exec")
	}
	return nil
}

func strays(e *evidence) *Finding {
	if len(e.Strays) == 0 {
		return nil
	}
	return warning("it left processes behind, which Lintel ended", "start the game with exec, not with & or nohup; run a lasting server as a service of its own")
}

func degraded(e *evidence) *Finding {
	if e.record.Warning == "" {
		return nil
	}
	return warning(e.record.Warning, "`lintel doctor` checks the sandbox and the folders")
}
