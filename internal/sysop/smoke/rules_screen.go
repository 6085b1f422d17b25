package smoke

import (
	"fmt"
	"slices"

	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/dropfile"
)

// These rules judge what the caller was shown.

func dropfileMissing(e *evidence) *Finding {
	if e.call == nil {
		return nil
	}
	line, sought := e.said(wantsDropfile), e.soughtDropfile()
	if line == "" && sought == "" || len(e.Read()) > 0 && !e.stuck() {
		return nil
	}
	problem := "it does not find its dropfile"
	if sought != "" {
		problem += ", for which it looked at " + sought
	}
	if line != "" {
		problem += ": " + quote(line)
	}
	return fault(problem, e.dropfileHint(sought, line))
}

func (e *evidence) dropfileHint(sought, line string) string {
	wanted, known := dropfile.FormatIn(sought + " " + line)
	given := slices.ContainsFunc(e.door.Dropfiles, func(d manifest.Dropfile) bool { return d.Format == wanted })
	switch {
	case len(e.door.Dropfiles) == 0 && known:
		return "it is given none; run " + e.set(fmt.Sprintf(`runtime=%s dropfile_formats='["%s"]'`, manifest.RuntimeClassic, wanted))
	case len(e.door.Dropfiles) == 0:
		return fmt.Sprintf(`it is given none; set "runtime": %q, and list the format that it reads in "dropfile_formats"`, manifest.RuntimeClassic)
	case known && !given:
		return "it is not given that format; run " + e.set(fmt.Sprintf(`dropfile_formats='["%s"]'`, wanted))
	case e.door.Runtime == manifest.RuntimeDOS:
		return `the dropfile is in D:\; write that in the game's configuration, with ` + e.setUp() + ` if it has a set-up program, or pass {dropfile_dir} in "args"`
	case e.door.MaxNodes != 1:
		return `pass {dropfile:FORMAT} or {dropfile_dir} in "args" as the game's notes say; a door that looks only in its own folder needs ` + e.set("max_nodes=1")
	}
	return `pass {dropfile:FORMAT} or {dropfile_dir} in "args", as the game's notes say`
}

func (e *evidence) setUp() string { return "`lintel door test " + e.door.Slug + " --setup`" }

func localMode(e *evidence) *Finding {
	words, speaksOnSocket := e.LocalMode(), e.socket != nil && len(e.socket.shown) > 0
	socketHint := "it reads a DOOR32.SYS with no socket as the sysop's console, and it speaks on a socket; run " + e.set("io=socket")
	switch {
	case words == "" && speaksOnSocket:
		return warning("it may take each caller for the sysop at the keyboard", socketHint)
	case words == "":
		return nil
	}
	f := fault("it runs in local mode, so a caller could play as anybody: "+quote(words), "")
	switch {
	case speaksOnSocket:
		f.Hint = socketHint
	case e.OnConsole():
		f.Hint = "it reads a DOOR32.SYS with no socket as the sysop's console; give it another dropfile, as with " + e.set(`dropfile_formats='["door_sys"]'`)
	case e.localSwitch() != "":
		f.Hint = "remove " + e.localSwitch() + ` from "args"`
	case e.ignoresDropfile():
		f.Hint = `it never read its dropfile; pass {dropfile:FORMAT} or {dropfile_dir} in "args", as the game's notes say`
	}
	return f
}

func (e *evidence) localSwitch() string {
	if i := slices.IndexFunc(e.door.Args, LocalSwitch().MatchString); i >= 0 {
		return e.door.Args[i]
	}
	return ""
}

func socketStdout(e *evidence) *Finding {
	if !e.silent() || e.itself && e.result.Status != 0 || e.door.IO != manifest.Socket || len(e.log) == 0 || e.said(complains) != "" {
		return nil
	}
	return fault("it wrote to stdout or stderr, and nothing to its socket", `set "io": "stdio", or tell the door to use the socket that DOOR32.SYS or {socket} names`)
}

// stuck reports whether the door got no further after it had complained.
func (e *evidence) stuck() bool {
	const keysAtPause = 2 // a letter and Enter
	if e.errorKey < 0 {
		return e.blank() || e.failed() // any complaint is in the log
	}
	if e.itself {
		return e.keys <= e.errorKey+keysAtPause
	}
	screen := whole(e.call.Screen(), nil)
	return slices.ContainsFunc(screen[max(0, len(screen)-1-keysAtPause):], complains)
}

func errorShown(e *evidence) *Finding {
	line := e.said(complains)
	if line == "" {
		return nil
	}
	hint := ""
	switch {
	case notSetUp().MatchString(line) && e.door.Runtime == manifest.RuntimeDOS:
		hint = "set the game up with " + e.setUp()
	case notSetUp().MatchString(line):
		hint = "set the game up from your shell, in its folder, as its notes say"
	}
	switch {
	case e.stuck() || e.itself && e.result.Status != 0:
		return fault("it stops at an error: "+quote(line)+e.lacks(), hint)
	case e.errorKey >= 0:
		return warning("it shows an error, and goes on: "+quote(line), hint)
	}
	return nil // a note in the log troubles no caller
}

func noOutput(e *evidence) *Finding {
	if !e.silent() {
		return nil
	}
	hint := ""
	switch {
	case !e.door.PTY && !hasCarrier(e.door) && !e.door.Runtime.InServer():
		hint = "most programs hold back output that goes to a pipe; run " + e.set("pty=true")
	case door.RunsOn(e.door, manifest.EngineDOSBox) && !door.ProtectedMode(e.real):
		hint = "a game that computes first starts sooner after " + e.set("dos.engine=builtin") + "; or raise --wait"
	case e.busy:
		hint = "it was still at work; raise --wait"
	}
	return fault(fmt.Sprintf("no output within %s", e.waited)+e.lacks(), hint)
}

func blankScreen(e *evidence) *Finding {
	if !e.blank() {
		return nil
	}
	_, total, _ := e.call.Output()
	return fault(fmt.Sprintf("the screen was still blank after %s: the %d bytes that it sent show no text", e.waited, total)+e.lacks(), "")
}

func dropfileUnread(e *evidence) *Finding {
	if e.call == nil || !e.ignoresDropfile() || e.named {
		return nil
	}
	return warning("it did not read its dropfile, so it may not know who is calling", "")
}

func doubleEcho(e *evidence) *Finding {
	if !e.Doubles(e.raw) {
		return nil
	}
	hint := ""
	if e.raw != nil && e.raw.Echoed() {
		hint = "it echoes keys itself, and once only on a raw terminal; run " + e.set("tty_mode=raw")
	}
	return fault("each key that a caller types shows twice", hint)
}

func encoding(e *evidence) *Finding {
	likely := e.Encoding()
	if likely == "" || likely == e.door.OutputEncoding {
		return nil
	}
	name := map[manifest.Encoding]string{manifest.CP437: "CP437", manifest.UTF8: "UTF-8"}[likely]
	return fault(fmt.Sprintf("its output looks like %s, but it is declared %s, so callers see wrong characters", name, e.door.OutputEncoding),
		"run "+e.set("output_encoding="+string(likely)))
}
