package importer

import (
	"fmt"
	"strconv"
	"strings"

	"lintel/internal/sysop/lazy"
)

// iniFile is an .ini as Synchronet and GameSrv write it. The INI libraries take
// a ; or # within a value for a comment and a last backslash for a continuation,
// which would cut commands and paths short.
type iniFile []*section

type section struct {
	name   string
	values map[string]string // by key in lower case
	faults []string          // lines that cannot be read for certain
}

func readINI(path string) (iniFile, error) {
	text, err := readText(path)
	if err != nil {
		return nil, err
	}
	file, err := parseINI(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return file, nil
}

var (
	heading = lazy.Regexp(`^\[([^\]]*)\]\s*([;#].*)?$`)
	setting = lazy.Regexp(`^([\w.-]+)\s*([=:])\s*(.*)$`)
)

// parseINI gives first a section with no name, for the lines above any heading.
func parseINI(text string) (iniFile, error) {
	s := &section{values: map[string]string{}}
	file, byName := iniFile{s}, map[string]*section{}
	for i, line := range strings.Split(text, "\n") {
		line = strings.TrimSpace(strings.TrimPrefix(line, "\uFEFF"))
		switch {
		case line == "" || line[0] == ';' || line[0] == '#':
		case line[0] == '[':
			m := heading().FindStringSubmatch(line)
			if m == nil {
				return nil, fmt.Errorf("line %d: %.60q is no heading; write it as [NAME]", i+1, line)
			}
			name := strings.TrimSpace(m[1])
			if s = byName[strings.ToLower(name)]; s == nil {
				s = &section{name: name, values: map[string]string{}}
				file, byName[strings.ToLower(name)] = append(file, s), s
			}
		default:
			s.read(i+1, line)
		}
	}
	return file, nil
}

func (s *section) read(number int, line string) {
	m := setting().FindStringSubmatch(line)
	if m == nil {
		s.faults = append(s.faults, fmt.Sprintf("Line %d, %.60q, is not KEY=VALUE. Mend it, or start it with a semicolon.", number, line))
		return
	}
	key, value := strings.ToLower(m[1]), m[3]
	if m[2] == ":" {
		value = unescape(value)
	}
	if earlier, given := s.values[key]; given && earlier != value {
		s.faults = append(s.faults, fmt.Sprintf("Line %d gives %s a second value. Remove one of them.", number, key))
		return
	}
	s.values[key] = value
}

var escape = lazy.Regexp(`\\(x[0-9A-Fa-f]{1,2}|[0-9]{1,3}|[\\"'abfnrtve])`)

// unescape reads the value after a colon, which Synchronet writes as a C string.
func unescape(value string) string {
	if end := strings.LastIndex(value, `"`); end > 0 && value[0] == '"' {
		value = value[1:end]
	}
	return escape().ReplaceAllStringFunc(value, func(found string) string {
		if i := strings.IndexByte(`\"'abfnrtve`, found[1]); i >= 0 {
			return "\\\"'\a\b\f\n\r\t\v\x1b"[i : i+1]
		}
		digits, base := found[1:], 10
		if digits[0] == 'x' {
			digits, base = digits[1:], 16
		}
		if n, err := strconv.ParseUint(digits, base, 8); err == nil && n > 0 {
			return string([]byte{byte(n)})
		}
		return found
	})
}

func (f iniFile) section(name string) *section {
	for _, s := range f {
		if strings.EqualFold(s.name, name) {
			return s
		}
	}
	return nil
}

// text is for a value in which quotes and a comment can mean nothing else.
func (s *section) text(key string) string {
	value, _, _ := strings.Cut(s.values[key], ";")
	value, _, _ = strings.Cut(value, "#")
	return unquote(strings.TrimSpace(value))
}

func unquote(value string) string {
	if n := len(value); n >= 2 && (value[0] == '"' || value[0] == '\'') && strings.IndexByte(value[1:], value[0]) == n-2 {
		return value[1 : n-1]
	}
	return value
}

// number reads a whole number, or names joined by |. What is neither becomes a fault.
func (s *section) number(key string, names map[string]int) (n int) {
	if s.text(key) == "" {
		return 0
	}
	for part := range strings.SplitSeq(s.text(key), "|") {
		part = strings.TrimSpace(part)
		named, isName := names[strings.ToUpper(part)]
		parsed, err := strconv.ParseUint(part, 0, 32)
		if ambiguous := len(part) > 1 && part[0] == '0' && part[1] != 'x' && part[1] != 'X' && parsed > 7; !isName && (err != nil || ambiguous) {
			s.faults = append(s.faults, fmt.Sprintf("Its %s is %q. Write a whole number, with no leading zero.", key, s.values[key]))
			return 0
		}
		n |= named | int(parsed)
	}
	return n
}
