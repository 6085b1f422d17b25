package dos

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

const (
	maxTail = 126 // what a PSP holds
	maxPath = 79
	// shellSigns redirect, pipe or expand in a line that the DOS shell reads.
	shellSigns = "<>|%"
)

var (
	shortName = regexp.MustCompile(`^[^. ]{1,8}(\.[^. ]{1,3})?$`)
	plainName = regexp.MustCompile("^[A-Za-z0-9_!#$&'(){}@^`~.-]+$")
	notInWord = regexp.MustCompile(`[^A-Za-z0-9_.-]`)
)

// Program is a DOS program on C: with its arguments.
type Program struct {
	Path string // as DOS names it
	Tail string // the arguments, each after a space
}

// NewProgram finds command, a path with slashes, within dir in any letter case.
func NewProgram(dir, command string, args []string) (Program, error) {
	path, _, err := locate(dir, command)
	if err != nil {
		return Program{}, err
	}
	p := Program{Path: path}
	for _, arg := range args {
		switch {
		case !printable(arg):
			return Program{}, fmt.Errorf("args: %q is not printable ASCII, which a DOS command must be; remove the other characters", arg)
		case p.isBatch() && strings.ContainsAny(arg, shellSigns):
			return Program{}, fmt.Errorf("args: %q holds one of %s, which DOS would act on in a batch file; write it in the batch file instead", arg, shellSigns)
		}
		p.Tail += " " + arg
	}
	if len(p.Tail) > maxTail {
		return Program{}, fmt.Errorf("args: they come to %d characters and DOS takes %d; shorten them", len(p.Tail), maxTail)
	}
	return p, nil
}

// Locate gives the host's path of the program that NewProgram finds.
func Locate(dir, command string) (string, error) {
	_, host, err := locate(dir, command)
	return host, err
}

func locate(dir, command string) (path, host string, err error) {
	if _, err := os.Stat(dir); err != nil {
		return "", "", fmt.Errorf("working_dir: %w; unpack the game there or correct the path", err)
	}
	if path, host, err = dosPath(dir, command); err != nil {
		return "", "", fmt.Errorf("command: %w", err)
	}
	return path, host, nil
}

// Word makes a caller's text one argument that DOS sees nothing special in.
func Word(text string) string { return notInWord.ReplaceAllString(text, "_") }

func (p Program) isBatch() bool { return strings.HasSuffix(p.Path, ".BAT") }

func printable(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' })
}

func dosPath(dir, command string) (path, host string, err error) {
	path, host = "C:", dir
	for part := range strings.SplitSeq(command, "/") {
		entries, _ := os.ReadDir(host) // what cannot be listed is not found
		var found string
		var others []string
		for _, e := range entries {
			switch {
			case !strings.EqualFold(e.Name(), part):
				others = append(others, e.Name())
			case found != "":
				return "", "", fmt.Errorf("%s has both %s and %s, which are one name in DOS; remove one", host, found, e.Name())
			default:
				found = e.Name()
			}
		}
		if found == "" {
			return "", "", fmt.Errorf("%s does not exist in %s, in any letter case; put it there or correct the name", command, dir)
		}
		host = filepath.Join(host, found)
		name, ok := dosName(found, others)
		if !ok {
			return "", "", fmt.Errorf("%s has no certain name in DOS; rename it to at most 8 letters or digits and a 3-letter extension", host)
		}
		path += `\` + name
	}
	if info, err := os.Stat(host); err != nil || !info.Mode().IsRegular() {
		return "", "", fmt.Errorf("%s is not a file; name the program itself", host)
	}
	if len(path) > maxPath {
		return "", "", fmt.Errorf("%s lies too deep for DOS; move it nearer to working_dir", host)
	}
	return path, host, nil
}

// dosName gives the 8.3 name under which DOSBox shows a file. Long names that
// start alike are numbered in the host's directory order, so those have none.
func dosName(name string, others []string) (string, bool) {
	name = strings.ToUpper(name)
	if !plainName.MatchString(name) {
		return "", false
	}
	if shortName.MatchString(name) {
		return name, true
	}
	base, ext, dotted := strings.Cut(name, ".")
	if len(base) < 6 || len(ext) > 3 || strings.Contains(ext, ".") {
		return "", false
	}
	for _, other := range others {
		squeezed := strings.ToUpper(strings.ReplaceAll(other, " ", ""))
		if strings.HasPrefix(squeezed, base[:6]) && (!shortName.MatchString(other) || strings.Contains(other, "~")) {
			return "", false
		}
	}
	if dotted {
		ext = "." + ext
	}
	return base[:6] + "~1" + ext, true
}
