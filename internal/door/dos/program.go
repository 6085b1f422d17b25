package dos

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const (
	// MaxTail is the most characters of arguments that a PSP holds.
	MaxTail = 126
	// MaxPath is the length of the longest path.
	MaxPath = 79
	// ShellSigns redirect, pipe or expand in a line that the DOS shell reads.
	ShellSigns = "<>|%"
)

var notInWord = regexp.MustCompile(`[^A-Za-z0-9_.-]`)

// Program is a DOS program on C: with its arguments.
type Program struct {
	Path string // as DOS names it
	Tail string // the arguments, each after a space
}

// A Namer gives the 8.3 name under which an engine shows a file, if it has a certain one.
type Namer func(hostDir, hostName string) (string, bool)

// NewProgram finds command, a path with slashes, within dir in any letter case.
func NewProgram(dir, command string, args []string, shortName Namer) (Program, error) {
	path, err := dosPath(dir, command, shortName)
	if err != nil {
		return Program{}, err
	}
	p := Program{Path: path}
	for _, arg := range args {
		switch {
		case !Printable(arg):
			return Program{}, fmt.Errorf("args: %q is not printable ASCII, which a DOS command must be; remove the other characters", arg)
		case p.IsBatch() && strings.ContainsAny(arg, ShellSigns):
			return Program{}, fmt.Errorf("args: %q holds one of %s, which DOS would act on in a batch file; write it in the batch file instead", arg, ShellSigns)
		}
		p.Tail += " " + arg
	}
	if len(p.Tail) > MaxTail {
		return Program{}, fmt.Errorf("args: they come to %d characters and DOS takes %d; shorten them", len(p.Tail), MaxTail)
	}
	return p, nil
}

// Word makes a caller's text one argument that DOS sees nothing special in.
func Word(text string) string { return notInWord.ReplaceAllString(text, "_") }

// IsBatch reports whether the program needs the shell.
func (p Program) IsBatch() bool { return strings.HasSuffix(p.Path, ".BAT") }

// Printable reports whether s is all printable ASCII.
func Printable(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' })
}

func dosPath(dir, command string, shortName Namer) (string, error) {
	host, err := Locate(dir, command)
	if err != nil {
		return "", err
	}
	var path string
	for at, parts := host, strings.Count(command, "/")+1; parts > 0; at, parts = filepath.Dir(at), parts-1 {
		name, ok := shortName(filepath.Dir(at), filepath.Base(at))
		if !ok {
			return "", fmt.Errorf("command: %s has no certain name in DOS; rename it to at most 8 letters or digits and a 3-letter extension", at)
		}
		path = `\` + name + path
	}
	if path = "C:" + path; len(path) > MaxPath {
		return "", fmt.Errorf("command: %s lies too deep for DOS; move it nearer to working_dir", host)
	}
	return path, nil
}

// Locate gives the host's path of the program that NewProgram finds.
func Locate(dir, command string) (string, error) {
	if _, err := os.Stat(dir); err != nil {
		return "", fmt.Errorf("working_dir: %w; unpack the game there or correct the path", err)
	}
	host := dir
	for part := range strings.SplitSeq(command, "/") {
		entries, _ := os.ReadDir(host) // what cannot be listed is not found
		entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool { return !strings.EqualFold(e.Name(), part) })
		switch {
		case len(entries) == 0:
			return "", fmt.Errorf("command: %s does not exist in %s, in any letter case; put it there or correct the name", command, dir)
		case len(entries) > 1:
			return "", fmt.Errorf("command: %s has both %s and %s, which are one name in DOS; remove one", host, entries[0].Name(), entries[1].Name())
		}
		host = filepath.Join(host, entries[0].Name())
	}
	if info, err := os.Stat(host); err != nil || !info.Mode().IsRegular() {
		return "", fmt.Errorf("command: %s is not a file; name the program itself", host)
	}
	return host, nil
}
