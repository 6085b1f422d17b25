package shell

import (
	"slices"
	"strings"

	"lintel/internal/door/dos/drive"
)

const (
	maxEnvironment = 4096

	errEnvironmentFull failure = "Out of environment space"
)

// environment holds NAME=value, in the order in which they were set.
type environment []string

func (e environment) index(name string) int {
	prefix := drive.Upper(name) + "="
	return slices.IndexFunc(e, func(pair string) bool { return drive.Upper(pair[:min(len(pair), len(prefix))]) == prefix })
}

func (e environment) get(name string) string {
	if i := e.index(name); i >= 0 {
		return e[i][len(name)+1:]
	}
	return ""
}

// set with no value removes the variable.
func (e *environment) set(name, value string) error {
	next := slices.Clone(*e)
	if i := next.index(name); i >= 0 {
		next = slices.Delete(next, i, i+1)
	}
	if value != "" {
		next = append(next, drive.Upper(name)+"="+value)
		if len(strings.Join(next, "\x00")) >= maxEnvironment {
			return errEnvironmentFull
		}
	}
	*e = next
	return nil
}

// expand fills in the %0 to %9, %NAME% and %% of a batch file's line.
func (s *shell) expand(line string) string {
	var out strings.Builder
	for out.Len() < maxLine {
		text, rest, _ := strings.Cut(line, "%")
		out.WriteString(text)
		if rest == "" {
			break
		}
		name, after, closed := strings.Cut(rest, "%")
		switch n := int(rest[0] - '0'); {
		case n <= 9:
			if n < len(s.batch.arguments) {
				out.WriteString(s.batch.arguments[n])
			}
			line = rest[1:]
		case !closed:
			line = rest
		case name == "":
			out.WriteByte('%')
			line = after
		default:
			out.WriteString(s.env.get(name))
			line = after
		}
	}
	return cutLine(out.String())
}

// expandTyped fills in only the variables that are set, which leaves the %F of a FOR alone.
func (s *shell) expandTyped(line string) string {
	var out strings.Builder
	for out.Len() < maxLine {
		text, rest, _ := strings.Cut(line, "%")
		name, after, closed := strings.Cut(rest, "%")
		if !closed {
			out.WriteString(line)
			break
		}
		if value := s.env.get(name); value != "" {
			out.WriteString(text + value)
			line = after
		} else {
			out.WriteString(text + "%")
			line = rest
		}
	}
	return cutLine(out.String())
}

func (s *shell) set(tail string) error {
	tail = strings.TrimLeft(tail, blanks)
	if tail == "" {
		for _, pair := range s.env {
			s.say(pair)
		}
		return nil
	}
	name, value, ok := strings.Cut(tail, "=")
	if !ok || name == "" {
		return errSyntax
	}
	return s.env.set(name, value)
}

func (s *shell) path(tail string) error {
	value := strings.Trim(tail, blanks+"=")
	switch {
	case value == ";":
		return s.env.set("PATH", "")
	case value != "":
		return s.env.set("PATH", drive.Upper(value))
	case s.env.get("PATH") == "":
		s.say("No Path")
	default:
		s.say("PATH=" + s.env.get("PATH"))
	}
	return nil
}

func (s *shell) setPrompt(tail string) error {
	return s.env.set("PROMPT", strings.TrimLeft(tail, blanks+"="))
}
