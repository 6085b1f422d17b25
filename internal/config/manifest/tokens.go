package manifest

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"lintel/internal/config/jsonfile"
)

// Values are what the tokens stand for in one run.
type Values struct {
	Dropfiles   map[Format]string // the path of each
	DropfileDir string
	Handle      string
	UserID      string
	DataDir     string
	UserDir     string
	ManifestDir string
	Lintel      string
	Cols, Rows  int
	Node        int
	MinutesLeft int
	SecondsLeft int
	Socket      int
}

const dropfileToken = "dropfile:"

// token is a name that args can hold between braces.
type token struct {
	name        string
	needsCaller bool
	value       func(Values) string
}

// tokens lists all but {dropfile:FORMAT}.
var tokens = []token{
	{"dropfile_dir", true, func(v Values) string { return v.DropfileDir }},
	{"user:handle", true, func(v Values) string { return v.Handle }},
	{"user:id", true, func(v Values) string { return v.UserID }},
	{"terminal:cols", true, func(v Values) string { return strconv.Itoa(v.Cols) }},
	{"terminal:rows", true, func(v Values) string { return strconv.Itoa(v.Rows) }},
	{"node", true, func(v Values) string { return strconv.Itoa(v.Node) }},
	{"minutes_left", true, func(v Values) string { return strconv.Itoa(v.MinutesLeft) }},
	{"seconds_left", true, func(v Values) string { return strconv.Itoa(v.SecondsLeft) }},
	{"socket", true, func(v Values) string { return strconv.Itoa(v.Socket) }},
	{"user_dir", true, func(v Values) string { return v.UserDir }},
	{"data_dir", false, func(v Values) string { return v.DataDir }},
	{"manifest_dir", false, func(v Values) string { return v.ManifestDir }},
	{"lintel", false, func(v Values) string { return v.Lintel }},
}

func findToken(name string) (token, bool) {
	if format, ok := tokenFormat(name); ok {
		return token{name, true, func(v Values) string { return v.Dropfiles[format] }}, true
	}
	for _, t := range tokens {
		if t.name == name {
			return t, true
		}
	}
	return token{}, false
}

// tokenFormat returns the format that a {dropfile:FORMAT} token names.
func tokenFormat(name string) (Format, bool) {
	format, ok := strings.CutPrefix(name, dropfileToken)
	if !ok {
		return "", false
	}
	return matchFormat(format)
}

// Only a name in braces is a token, so JSON or a shell block can be an argument.
var (
	braces      = regexp.MustCompile(`\$\{[^}]*\}?|\{\{|\{ *[A-Za-z_][\w.-]*( *:[ \w.:-]*)? *\}`)
	pathsBraces = regexp.MustCompile(`\$\{[^}]*\}?|\{`)
)

// piece is a run of plain text, or one token as written and its name.
type piece struct{ text, token string }

func split(s string) []piece {
	var pieces []piece
	done := 0
	for _, span := range braces.FindAllStringIndex(s, -1) {
		p := piece{text: s[span[0]:span[1]]}
		if p.text == "{{" {
			p.text = "{"
		} else if p.text[0] == '{' {
			p.token = p.text[1 : len(p.text)-1]
		}
		pieces = append(pieces, piece{text: s[done:span[0]]}, p)
		done = span[1]
	}
	return append(pieces, piece{text: s[done:]})
}

// Escape returns the argument that Expand turns into the plain text s.
func Escape(s string) string {
	return pathsBraces.ReplaceAllStringFunc(s, func(found string) string {
		if found == "{" {
			return "{{"
		}
		return found
	})
}

// Expand returns args with their tokens replaced, in one pass: a value that
// looks like a token stays as it is.
func Expand(args []string, v Values) []string {
	expanded := make([]string, len(args))
	for i, arg := range args {
		var b strings.Builder
		for _, p := range split(arg) {
			if t, ok := findToken(p.token); ok {
				p.text = t.value(v)
			}
			b.WriteString(p.text)
		}
		expanded[i] = b.String()
	}
	return expanded
}

// Uses reports whether the door's args or its dropfiles' lines hold a token, named without its braces:
// "user_dir", "user:handle", or "dropfile" for that token with any format.
func (m *Manifest) Uses(token string) bool {
	texts := m.Args
	for _, d := range m.Dropfiles {
		if !strings.HasPrefix(token, "dropfile") { // a door must have found the file to read that
			texts = slices.AppendSeq(slices.Clip(texts), maps.Values(d.Lines))
		}
	}
	return slices.ContainsFunc(texts, func(arg string) bool {
		return slices.ContainsFunc(split(arg), func(p piece) bool {
			if format, ok := tokenFormat(p.token); ok {
				return token == "dropfile" || token == dropfileToken+string(format)
			}
			return p.token != "" && p.token == token
		})
	})
}

// args reads a list of arguments; allow refuses tokens that have no value there.
func (r *reader) args(list jsonfile.Value, allow func(jsonfile.Value, token)) []string {
	args := []string{}
	for _, v := range list.List() {
		arg, _ := v.String()
		if strings.ContainsRune(arg, 0) {
			v.Errorf("holds a NUL character, which no program can be given; remove it")
		} else if r.m.Runtime == RuntimeDOS && strings.ContainsAny(arg, "\r\n\x1a") {
			v.Errorf("holds a line break or Ctrl-Z, which would end a DOS command; remove it")
		}
		checkTokens(v, arg, allow)
		args = append(args, arg)
	}
	return args
}

func checkTokens(v jsonfile.Value, text string, allow func(jsonfile.Value, token)) {
	for _, p := range split(text) {
		if t, ok := findToken(p.token); ok {
			allow(v, t)
		} else if p.token != "" {
			v.Errorf("%s is not a known token; %s", jsonfile.Quote(p.text), tokenCure(p.token))
		} else if name := unclosedToken(p.text); name != "" {
			v.Warnf("{%s has no closing brace and is passed as it is; write {%[1]s}, or {{ for a literal brace", name)
		}
	}
}

var openBrace = regexp.MustCompile(`\{([a-z_]+(:[\w.]+)?)`)

func unclosedToken(text string) string {
	if found := openBrace.FindStringSubmatch(text); found != nil && !strings.HasPrefix(text, "${") {
		if _, ok := findToken(found[1]); ok {
			return found[1]
		}
	}
	return ""
}

func tokenCure(name string) string {
	if name == "dropfile" || strings.HasPrefix(name, dropfileToken) {
		return "write {dropfile:FORMAT}, where FORMAT is " + jsonfile.Or(formats)
	}
	known := []string{"{dropfile:FORMAT}"}
	var names []string
	for _, t := range tokens {
		names, known = append(names, t.name), append(known, "{"+t.name+"}")
	}
	if near := jsonfile.Nearest(name, names); near != "" {
		known = []string{"{" + near + "}"}
	}
	return "write " + strings.Join(known, ", ") + ", or {{ for a literal brace"
}

// callToken refuses a token that this door's calls would have no value for.
func (r *reader) callToken(v jsonfile.Value, t token) {
	m := r.m
	format, isDropfile := tokenFormat(t.name)
	switch {
	case m.Runtime == "":
	case isDropfile && !m.Runtime.hasDropfiles():
		v.Errorf("{%s} has no value, since runtime %s writes no dropfiles; write classic_dropfile as the runtime", t.name, m.Runtime)
	case isDropfile && !m.declares(format):
		v.Errorf("{%s} names a dropfile that the door is not given; add %s to its dropfiles", t.name, format)
	case t.name == "socket" && m.IO != Socket:
		v.Errorf(`{socket} has no value, since the door is given no socket; write "io": "socket"`)
	}
}
