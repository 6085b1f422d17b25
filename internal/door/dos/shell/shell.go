// Package shell is the built-in DOS's COMMAND.COM: its prompt, batch files and commands, as in MS-DOS 6.
package shell

import (
	"slices"
	"strings"
	"time"

	"lintel/internal/door/dos"
	"lintel/internal/door/dos/drive"
)

// System is the DOS under the shell. Handles are DOS's: 0 is standard input, and 1 standard output.
type System interface {
	Drives() *drive.Set
	// Open opens a file, or one of the devices NUL, CON, AUX, COM1 to COM4 and PRN.
	Open(name string, mode byte, action drive.Action) (handle int, err error)
	// Read gives 0 at the end. On CON it waits for a whole line, and ends it with CR LF.
	Read(handle int, p []byte) (int, error)
	Write(handle int, p []byte) (int, error)
	Seek(handle int, offset int32, whence int) (uint32, error)
	Close(handle int)
	// Redirect makes a standard handle a duplicate of another, until restore.
	Redirect(standard, handle int) (restore func())
	// ReadKey waits for a key, and gives 0 if Stopped.
	ReadKey() byte
	ClearScreen()
	Now() time.Time
	// Exec runs a .COM or .EXE to its end. Each of env is NAME=value.
	Exec(program drive.Path, tail string, env []string) (errorlevel byte, err error)
	// Provides reports whether a driver such as BNU or SHARE is built in, so that there is nothing to load.
	Provides(name string) bool
	// NotFound is told of each command that got "Bad command or file name".
	NotFound(command string)
	// Stopped lets the machine breathe, and reports whether the shell must return at once.
	Stopped() bool
}

const (
	stdin  = 0
	stdout = 1
	stderr = 2

	maxLine  = 1024 // after its variables are filled in
	maxTail  = dos.MaxTail
	maxDepth = 64 // of calls and shells within one another

	breathEvery = 32 << 10 // bytes of a file, between two calls of Stopped

	ctrlZ = 0x1A
)

type shell struct {
	sys        System
	drives     *drive.Set
	env        environment
	errorlevel byte
	depth      int
	exited     bool
	echo       bool
	batch      *batch // the one that runs, or nil
	calls      int    // how many others wait for it
	inFor      bool
	pushed     []drive.Path

	verify, checkBreak bool   // only ever shown
	redirections       int    // how many are in force
	terminal           string // what CTTY asked for, until it is done
	restoreTerminal    func()
}

// Run is COMMAND.COM with a command tail such as "/C GAME.BAT 1" or "/E:512 /K SETUP", or with none
// for a prompt. It gives the last program's errorlevel.
func Run(sys System, env []string, tail string) (errorlevel byte) { return runShell(sys, env, tail, 0) }

func runShell(sys System, env []string, tail string, depth int) byte {
	s := &shell{sys: sys, drives: sys.Drives(), env: slices.Clone(env), depth: depth, echo: true, restoreTerminal: func() {}}
	command, stay := parseTail(tail)
	s.runLine(command)
	if stay {
		s.converse()
	}
	s.restoreTerminal()
	return s.errorlevel
}

// parseTail skips what else COMMAND.COM takes, such as its own folder and the size of its environment.
func parseTail(tail string) (command string, stay bool) {
	for {
		_, rest, _ := strings.Cut(tail, "/")
		if rest == "" {
			return "", true
		}
		if letter := drive.Upper(rest[:1]); letter == "C" || letter == "K" {
			return cutLine(rest[1:]), letter == "K"
		}
		tail = rest
	}
}

// converse runs what is typed at the prompt.
func (s *shell) converse() {
	for !s.done() {
		if s.echo {
			s.print("\r\n" + s.prompt())
		}
		line, ok := s.readLine()
		if !ok {
			return
		}
		s.runLine(s.expandTyped(line))
	}
}

// readLine reads a byte at a time, to leave the rest of the input for the programs that it names.
func (s *shell) readLine() (string, bool) {
	var line []byte
	var c [1]byte
	for len(line) < maxLine {
		if n, _ := s.sys.Read(stdin, c[:]); n == 0 || c[0] == ctrlZ {
			return cutLine(string(line)), len(line) > 0
		}
		if c[0] == '\n' {
			break
		}
		line = append(line, c[0])
	}
	return cutLine(string(line)), true
}

func (s *shell) done() bool { return s.exited || s.sys.Stopped() }

// nest runs something a level deeper. Calls that never return end the shell, since those above would only repeat them.
func (s *shell) nest(run func()) {
	if s.depth == maxDepth {
		s.complain("Batch files or shells are nested too deeply")
		s.exited = true
		return
	}
	s.depth++
	run()
	s.depth--
}

func (s *shell) print(text string) { _ = s.write(stdout, []byte(text)) }

func (s *shell) say(line string) { s.print(line + "\r\n") }

func (s *shell) complain(line string) { _ = s.write(stderr, []byte(line+"\r\n")) }

// failure is a message of the shell's own, in the words of MS-DOS.
type failure string

func (f failure) Error() string { return string(f) }

const (
	errSyntax        failure = "Syntax error"
	errMissing       failure = "Required parameter missing"
	errTooMany       failure = "Too many parameters"
	errInvalidFolder failure = "Invalid directory"
)
