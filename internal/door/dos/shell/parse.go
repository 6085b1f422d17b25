package shell

import (
	"slices"
	"strings"

	"lintel/internal/door/dos/drive"
)

const (
	blanks     = " \t"
	separators = " \t,;="
)

// stage is one command of a pipeline.
type stage struct {
	text          string
	input, output string
	appends       bool
}

// cutLine ends a line where DOS would.
func cutLine(line string) string {
	line, _ = cutAt(line[:min(len(line), maxLine)], "\r\n\x00\x1A")
	return line
}

// cutAt cuts text before the first of some ASCII characters.
func cutAt(text, stops string) (before, from string) {
	for i := range len(text) {
		if strings.IndexByte(stops, text[i]) >= 0 {
			return text[:i], text[i:]
		}
	}
	return text, ""
}

// parseLine splits a line at its pipes and takes out its redirections, except between quotes.
func parseLine(line string) ([]stage, error) {
	var stages []stage
	var current stage
	for {
		text, rest := cutAt(line, `"<>|`)
		current.text += text
		if rest == "" {
			break
		}
		line = rest[1:]
		switch rest[0] {
		case '"':
			quoted := rest[:strings.IndexByte(line, '"')+2] // a lone quote is only itself
			current.text, line = current.text+quoted, rest[len(quoted):]
		case '|':
			stages, current = append(stages, current), stage{}
		default:
			target := &current.input
			if rest[0] == '>' {
				target = &current.output
				line, current.appends = strings.CutPrefix(line, ">")
			}
			if *target, line = cutAt(strings.TrimLeft(line, separators), separators+"<>|"); *target == "" {
				return nil, errSyntax
			}
		}
	}
	stages = append(stages, current)
	if len(stages) > 1 && slices.ContainsFunc(stages, func(c stage) bool { return strings.Trim(c.text, separators) == "" }) {
		return nil, errSyntax
	}
	return stages, nil
}

// nextWord gives the first word, and all that follows it.
func nextWord(text string) (word, rest string) {
	return cutAt(strings.TrimLeft(text, separators), separators)
}

func words(text string) []string {
	var all []string
	for word, rest := nextWord(text); word != ""; word, rest = nextWord(rest) {
		all = append(all, word)
	}
	return all
}

// switches are a command's, in upper case and without their slashes.
type switches []string

func (w switches) has(name string) bool { return slices.Contains(w, name) }

// arguments parts names from switches, which need no space before them.
func arguments(tail string) (names []string, given switches) {
	for _, word := range words(tail) {
		parts := strings.Split(word, "/")
		if name := strings.Trim(parts[0], `"`); name != "" {
			names = append(names, name)
		}
		for _, part := range parts[1:] {
			given = append(given, drive.Upper(part))
		}
	}
	return names, given
}

// exactly gives the arguments of a command that takes so many names.
func exactly(count int, tail string) ([]string, error) {
	names, _ := arguments(tail)
	switch {
	case len(names) < count:
		return nil, errMissing
	case len(names) > count:
		return nil, errTooMany
	}
	return names, nil
}

// splitName parts a name as it was typed into its drive and folder, and its last part.
func splitName(name string) (folder, base string) {
	i := strings.LastIndexAny(name, `\:`) + 1
	return name[:i], name[i:]
}

func isDrive(name string) bool { return len(name) == 2 && name[1] == ':' }

// isDevice reports whether a name means a device, as it does in any folder and with any extension.
func isDevice(name string) bool {
	_, base := splitName(strings.TrimSuffix(name, ":"))
	base, _, _ = strings.Cut(drive.Upper(base), ".")
	switch base {
	case "NUL", "CON", "AUX", "PRN", "COM1", "COM2", "COM3", "COM4", "LPT1", "LPT2", "LPT3":
		return true
	}
	return false
}
