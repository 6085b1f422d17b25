package shell

import (
	"strconv"
	"strings"

	"lintel/internal/door/dos/drive"
)

const errNestedFor failure = "FOR cannot be nested"

func (s *shell) ifThen(tail string) error {
	word, rest := nextWord(tail)
	negated := drive.Upper(word) == "NOT"
	if negated {
		tail = rest
	}
	holds, command, ok := s.condition(tail)
	if !ok || strings.Trim(command, separators) == "" {
		return errSyntax
	}
	if holds == negated {
		return nil
	}
	return s.command(command)
}

func (s *shell) condition(text string) (holds bool, command string, ok bool) {
	word, rest := nextWord(text)
	operand, command := nextWord(rest)
	switch drive.Upper(word) {
	case "ERRORLEVEL":
		level, err := strconv.ParseUint(operand, 10, 32)
		return uint64(s.errorlevel) >= level, command, err == nil
	case "EXIST":
		return s.exists(strings.Trim(operand, `"`)), command, true
	}
	left, rest := comparand(strings.TrimLeft(text, blanks))
	rest, ok = strings.CutPrefix(strings.TrimLeft(rest, blanks), "==")
	right, command := comparand(strings.TrimLeft(rest, separators))
	return left == right, command, ok && left != ""
}

// comparand is a word, which may have spaces if it begins with a quote that is closed at a word's end.
func comparand(text string) (word, rest string) {
	if inner, quoted := strings.CutPrefix(text, `"`); quoted {
		inside, after, closed := strings.Cut(inner, `"`)
		if joined, _ := cutAt(after, separators); closed && joined == "" && !strings.Contains(inside, "==") {
			return text[:len(inside)+2], after
		}
	}
	return cutAt(text, separators)
}

// exists is true of files and not of folders, but every folder has the devices in it.
func (s *shell) exists(name string) bool {
	if isDevice(name) {
		folder, _ := splitName(strings.TrimSuffix(name, ":"))
		return s.isFolder(folder + ".")
	}
	_, err := s.findFiles(name)
	return err == nil
}

func (s *shell) forEach(tail string) error {
	variable, rest := nextWord(tail)
	in, rest, _ := strings.Cut(rest, "(")
	set, rest, _ := strings.Cut(rest, ")")
	do, command := nextWord(rest)
	if len(variable) != 2 || variable[0] != '%' || drive.Upper(strings.Trim(in, separators)) != "IN" || drive.Upper(do) != "DO" {
		return errSyntax
	}
	if s.inFor {
		return errNestedFor
	}
	s.inFor = true
	defer func() { s.inFor = false }()
	from := s.batch
	for _, word := range words(set) {
		for _, item := range s.items(word) {
			// A GOTO does not end the loop, so the last one wins.
			if s.batch != from || from != nil && from.ended || s.done() {
				return nil
			}
			line := cutLine(strings.ReplaceAll(strings.TrimLeft(command, separators), variable, item))
			if s.echo && !strings.HasPrefix(line, "@") {
				s.say("\r\n" + s.prompt() + line)
			}
			if err := s.command(line); err != nil {
				s.complain(err.Error())
			}
		}
	}
	return nil
}

// items gives the files that a pattern matches, and any other word as it is.
func (s *shell) items(word string) []string {
	if !strings.ContainsAny(word, "*?") {
		return []string{word}
	}
	folder, _ := splitName(word)
	files, _ := s.findFiles(word)
	var items []string
	for _, p := range files {
		items = append(items, folder+p.Base())
	}
	return items
}
