package shell

import (
	"slices"
	"strings"

	"lintel/internal/door/dos/drive"
)

const errBadCommand failure = "Bad command or file name"

// An action is a command of our own. Its tail begins right after its name.
type action func(s *shell, tail string) error

// internal gives a command that wins over any program of that name, or nil.
func internal(name string) action {
	switch name {
	case "BREAK":
		return func(s *shell, tail string) error { return s.toggle("BREAK", &s.checkBreak, tail) }
	case "CALL":
		return (*shell).call
	case "CD", "CHDIR":
		return (*shell).changeDir
	case "CLS":
		return (*shell).clearScreen
	case "COPY":
		return (*shell).copy
	case "CTTY":
		return (*shell).changeTerminal
	case "DATE":
		return (*shell).date
	case "DEL", "ERASE":
		return (*shell).delete
	case "DIR":
		return (*shell).dir
	case "ECHO":
		return (*shell).echoText
	case "EXIT":
		return (*shell).exit
	case "FOR":
		return (*shell).forEach
	case "GOTO":
		return (*shell).goTo
	case "IF":
		return (*shell).ifThen
	case "LH", "LOADHIGH", "LOADFIX":
		return (*shell).load
	case "MD", "MKDIR":
		return (*shell).makeDir
	case "PATH":
		return (*shell).path
	case "PAUSE":
		return (*shell).pause
	case "PROMPT":
		return (*shell).setPrompt
	case "RD", "RMDIR":
		return (*shell).removeDir
	case "REM":
		return nothing
	case "REN", "RENAME":
		return (*shell).rename
	case "SET":
		return (*shell).set
	case "SHIFT":
		return (*shell).shift
	case "TIME":
		return (*shell).time
	case "TRUENAME":
		return (*shell).trueName
	case "TYPE":
		return (*shell).typeFile
	case "VER":
		return (*shell).version
	case "VERIFY":
		return func(s *shell, tail string) error { return s.toggle("VERIFY", &s.verify, tail) }
	case "VOL":
		return (*shell).volume
	}
	return nil
}

// external gives what stands in for a program of MS-DOS or a command of DOSBox when there is no such file, or nil.
func external(name string) action {
	switch name {
	case "ATTRIB":
		return asProgram((*shell).attrib)
	case "CHOICE":
		return (*shell).choice
	case "COMMAND":
		return (*shell).subshell
	case "MODE":
		return asProgram(nothing)
	case "MOVE":
		return asProgram((*shell).move)
	case "POPD":
		return (*shell).popDir
	case "PUSHD":
		return (*shell).pushDir
	case "RESCAN":
		return nothing
	}
	return nil
}

func nothing(*shell, string) error { return nil }

// asProgram makes an action set the errorlevel, which internal commands leave alone.
func asProgram(run action) action {
	return func(s *shell, tail string) error {
		err := run(s, tail)
		s.errorlevel = 0
		if err != nil {
			s.errorlevel = 1
		}
		return err
	}
}

// command runs one command that has no redirections left.
func (s *shell) command(text string) error {
	text = strings.TrimLeft(text, separators+"@")
	word, rest := cutAt(text, separators+`/\.:+"[]`)
	if run := internal(drive.Upper(word)); run != nil && !s.namesProgram(text) {
		return run(s, rest)
	}
	name, tail := cutAt(text, separators+"/")
	switch {
	case text == "":
		return nil
	case isDrive(strings.TrimSuffix(name, `\`)):
		if !s.drives.Select(drive.Upper(name)[0]) {
			return drive.InvalidDrive
		}
		return nil
	}
	return s.start(name, tail)
}

// namesProgram tells TIME.EXE and PATH\GAME.EXE from ECHO.TEXT and CD\GAME.
func (s *shell) namesProgram(text string) bool {
	name, _ := cutAt(text, separators+"/")
	if !slices.Contains(programExtensions(), extension(name)) {
		return false
	}
	_, found := s.findProgram(name)
	return found
}

func (s *shell) start(name, tail string) error {
	_, base := splitName(drive.Upper(name))
	base, _, _ = strings.Cut(base, ".")
	program, found := s.findProgram(name)
	switch {
	case found && extension(string(program)) == ".BAT":
		s.startBatch(program, append([]string{name}, words(tail)...))
		return nil
	case s.sys.Provides(base):
		s.errorlevel = 0
		return nil
	case found:
		errorlevel, err := s.sys.Exec(program, tail[:min(len(tail), maxTail)], slices.Clone(s.env))
		if err != nil {
			return failure("Cannot execute " + string(program) + ": " + err.Error())
		}
		s.errorlevel = errorlevel
		return nil
	case external(base) != nil:
		return external(base)(s, tail)
	}
	s.sys.NotFound(name)
	return errBadCommand
}

func programExtensions() []string { return []string{".COM", ".EXE", ".BAT"} }

func extension(name string) string {
	_, base := splitName(name)
	_, from := cutAt(base, ".")
	return drive.Upper(from)
}

// findProgram looks in the current directory and then along PATH, unless the name has a folder.
func (s *shell) findProgram(name string) (drive.Path, bool) {
	folder, base := splitName(name)
	endings := programExtensions()
	if given := extension(name); slices.Contains(endings, given) {
		endings = []string{""}
	} else if given != "" || base == "" {
		return "", false
	}
	folders := []string{""}
	if folder == "" {
		for _, dir := range words(s.env.get("PATH")) {
			if !isDrive(dir) {
				dir += `\`
			}
			folders = append(folders, dir)
		}
	}
	for _, dir := range folders {
		for _, ending := range endings {
			if p, e, err := s.stat(dir + name + ending); err == nil && e.Attributes&drive.Directory == 0 {
				return p, true
			}
		}
	}
	return "", false
}

// load is LOADHIGH and LOADFIX: where a program lies makes no difference here.
func (s *shell) load(tail string) error {
	for {
		tail = strings.TrimLeft(tail, blanks)
		if !strings.HasPrefix(tail, "/") && !strings.HasPrefix(tail, "-") {
			return s.command(tail)
		}
		_, tail = cutAt(tail, blanks)
	}
}

func (s *shell) subshell(tail string) error {
	s.nest(func() { s.errorlevel = runShell(s.sys, s.env, tail, s.depth) })
	return nil
}

func (s *shell) exit(string) error {
	s.exited = true
	return nil
}
