package smoke

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/dos/dosbox"
	"lintel/internal/door/nodes"
	"lintel/internal/files/home"
	"lintel/internal/sysop/lazy"
)

// These rules are for a door that cannot start, or lacks a file that the machine has.

func crlf(e *evidence) *Finding {
	if !e.failed() || e.real.Runtime == manifest.RuntimeDOS {
		return nil
	}
	for _, path := range append([]string{e.real.Command}, e.real.Args...) {
		if !filepath.IsAbs(path) {
			path = filepath.Join(e.real.WorkingDir, path)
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
	if info, err := os.Stat(e.real.Command); e.call != nil || e.real.Runtime == manifest.RuntimeDOS || err != nil || info.Mode()&0o111 != 0 {
		return nil
	}
	return fault(e.real.Command+" is not executable", "chmod +x "+e.real.Command)
}

func cannotStart(e *evidence) *Finding {
	if e.call != nil {
		return nil
	}
	problem := "it could not start: " + e.refusal.Error()
	if e.stage != nil {
		problem = e.stage.Real(problem)
	}
	switch {
	case errors.Is(e.refusal, nodes.ErrFull) || errors.Is(e.refusal, nodes.ErrShut):
		return fault(problem, "test again when the door has a free node")
	case errors.Is(e.refusal, dosbox.ErrMissing) && door.ProtectedMode(e.real):
		return fault(problem, "it is a protected-mode program, which the built-in DOS does not run")
	case errors.Is(e.refusal, dosbox.ErrMissing):
		return fault(problem, `it may need no DOSBox with "engine": "builtin" in "dos"`)
	case e.isolated() && errors.Is(e.refusal, fs.ErrNotExist):
		return fault(problem, `if the file exists outside the sandbox, add its folder to "read" in "sandbox"`)
	}
	return fault(problem, "`lintel door test "+e.door.Slug+" --dry-run` shows what is run, and `lintel doctor` checks the machine")
}

// FindLibrary gives the folder within dir that holds a library, or "".
func FindLibrary(dir, name string) string {
	if name == "" {
		return ""
	}
	for _, depth := range []string{"", "*/", "*/*/"} {
		if found, _ := fs.Glob(os.DirFS(dir), depth+filepath.Base(name)); len(found) > 0 { // a name that is no pattern is not found
			return filepath.Dir(found[0])
		}
	}
	return ""
}

func missingLibrary(e *evidence) *Finding {
	name := e.MissingLibrary()
	if name == "" {
		return nil
	}
	problem := "it needs the library " + name + ": " + quote(e.said(noLibrary().MatchString))
	if dir := FindLibrary(e.real.WorkingDir, name); dir != "" {
		return fault(problem, "that lies in the game's folder; run "+e.set("env.LD_LIBRARY_PATH="+dir))
	}
	return fault(problem, "install it (`apt-file search "+name+"` names the package), or put it in the game's folder and run "+e.set("env.LD_LIBRARY_PATH=."))
}

var (
	writing      = lazy.Regexp(`(?i)\b(writ|creat)`)
	readOnly     = lazy.Regexp(`(?i)read-only file system`)
	absolutePath = lazy.Regexp("/[^\\s:'\"`‘’,()]+")
)

func sandboxPath(e *evidence) *Finding {
	if !e.isolated() {
		return nil
	}
	for _, line := range e.Words() {
		// A complaint starts with the program's name and ends with what it missed.
		paths := absolutePath().FindAllString(line, -1)
		if len(paths) == 0 || !missingFile().MatchString(line) {
			continue
		}
		path := paths[len(paths)-1]
		if _, err := os.Stat(path); err == nil && path != e.real.Command && !strings.HasPrefix(path, e.real.WorkingDir+"/") {
			hint := fmt.Sprintf(`add %q to "read" in the manifest's "sandbox", or to "write" if the door changes it`, path)
			if writing().MatchString(strings.ReplaceAll(line, path, "")) {
				hint = fmt.Sprintf(`add %q to "write" in the manifest's "sandbox"`, filepath.Dir(path))
			}
			return fault(path+" exists, but the sandbox keeps it from the door: "+quote(line), hint)
		}
	}
	if line := e.said(readOnly().MatchString); line != "" {
		return fault("it writes where the sandbox does not let it: "+quote(line), `add the folder to "write" in the manifest's "sandbox"`)
	}
	return nil
}

func unwritable(e *evidence) *Finding {
	if e.unwritable == nil {
		return nil
	}
	return &Finding{Fault: e.unwritable.Fatal, Problem: e.unwritable.Problem, Hint: e.unwritable.Cure}
}

func degraded(e *evidence) *Finding {
	if e.result.Warning == "" {
		return nil
	}
	return warning(e.result.Warning, "`lintel doctor` checks the sandbox and the folders")
}
