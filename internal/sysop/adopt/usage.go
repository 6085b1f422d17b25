package adopt

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/door/dropfile"
	"lintel/internal/sysop/lazy"
	"lintel/internal/sysop/smoke"
)

// A usage is a program's arguments, in which anyDropfile stands for the path of whichever dropfile it is given.
type usage []string

const (
	anyDropfile = "{dropfile}"
	dropfileDir = "{dropfile_dir}"
	node        = "{node}"
)

func (u usage) has(token string) bool { return strings.Contains(strings.Join(u, " "), token) }

// args gives the arguments that a manifest has for u.
func (u usage) args(kind Kind, format manifest.Format) (args []string) {
	for _, arg := range u {
		if strings.HasSuffix(arg, dropfileDir) && !kind.IsDOS() {
			arg += "/" // some add the file's name as it is
		}
		args = append(args, strings.ReplaceAll(arg, anyDropfile, "{dropfile:"+string(format)+"}"))
	}
	return args
}

var (
	usageWord  = lazy.Regexp(`\[[^\]]*\]|(<[^>]*>|"[^"]*"|\S)+`)
	longSwitch = lazy.Regexp(`^(--?[A-Za-z][\w-]+(=|$)|[A-Za-z]+=)`)
	// A short switch may be joined to its value.
	shortSwitch = lazy.Regexp(`^[-/][A-Za-z][:=]?`)
	plainSwitch = lazy.Regexp(`^[-/]{1,2}[A-Za-z][\w-]*$`)
	unixPath    = lazy.Regexp(`^/[a-z]\w+/`)
	nodeWord    = lazy.Regexp(`(?i)^(<?node([-_ ]?(#|no\.?|num|number))?>?|%[#n]|\$\{?node\w*\}?|%node\w*%|\*node)$`)
	// A number is the node only where its switch, if it has one, says so.
	number     = lazy.Regexp(`(?i)^<?(#+|n|x+|\d+|%1|\$\{?1\}?)>?$`)
	nodeSwitch = lazy.Regexp(`(?i)^([-/]+n[:=]?|.*node.*|)$`)
	folderWord = lazy.Regexp(`(?i)path|dir|folder`)
	saveWord   = lazy.Regexp(`(?i)save|data`)
	dropWord   = lazy.Regexp(`(?i)drop|door ?(32|file|info|sys)`)
	// nodeFolder is how boards name the folder of a node's dropfiles.
	nodeFolder = lazy.Regexp(`(?i)(node\w*|[%$]\{?1\}?|\*node|temp\d*|\bbbs)[\\/]?$`)
	passedOn   = lazy.Regexp(`^(%[2-9]|\$[2-9@*]|"\$@")$`)
	hostLine   = lazy.Regexp(`(?im)^[ \t]*(?:command|cmd)[ \t]*[=:][ \t]*(.*?)\r?\n(?:[ \t]*parameters[ \t]*=(.*))?`)
)

func invocation(program string) *regexp.Regexp {
	name := regexp.QuoteMeta(strings.ToValidUTF8(stem(program), "?"))
	return regexp.MustCompile(`(?i)(?:^|[^\w.-])` + name + `(?:\.\w{2,3})?"?(?:[ \t]+([ -~]+)|[ \t]*\r?\n|$)`)
}

var remark = lazy.Regexp(`(?im)^[ \t@]*(rem\b|::|#|echo\b|cd\b|if +(not +)?exist\b).*$`)

// calls reports whether a script seems to run a program.
func calls(script []byte, program string) bool {
	return invocation(program).Match(remark().ReplaceAll(script, nil))
}

// usagesIn finds the lines that show how a program is run, and turns their
// words into tokens. files are the game's, which such a line may name.
func usagesIn(text []byte, program string, files []string) (found []usage) {
	const most = 6
	pattern := invocation(program)
	for at := pattern.FindSubmatchIndex(text); at != nil && len(found) < most; at = pattern.FindSubmatchIndex(text) {
		if at[2] < 0 {
			text = text[max(at[1]-1, 1):]
			continue
		}
		line := string(text[at[2]:at[3]])
		for _, optional := range []bool{false, true} {
			if u := readUsage(line, files, optional); u != nil {
				found = addUsages(found, u)
			}
		}
		text = text[at[2]:]
	}
	return found
}

// readUsage takes a line with a word that it cannot place for prose.
func readUsage(line string, files []string, optional bool) (u usage) {
	line = strings.TrimRight(line, "$ ")
	if optional {
		line = strings.NewReplacer("[", "", "]", "").Replace(line)
	}
	for _, word := range usageWord().FindAllString(line, -1) {
		if strings.HasPrefix(word, "[") || passedOn().MatchString(word) || smoke.LocalSwitch().MatchString(word) {
			continue
		}
		arg := readWord(strings.ReplaceAll(word, `"`, ""), files)
		last := len(u) - 1
		switch {
		case arg == "":
			return nil
		case number().MatchString(word) && last >= 0 && plainSwitch().MatchString(u[last]) && !nodeSwitch().MatchString(u[last]):
			return nil
		}
		u = append(u, arg)
	}
	if !u.has("{") && !slices.ContainsFunc(u, configName().MatchString) {
		return nil // switches alone say nothing of a caller
	}
	return u
}

func readWord(word string, files []string) string {
	prefix := longSwitch().FindString(word)
	if prefix == "" && !unixPath().MatchString(word) {
		prefix = shortSwitch().FindString(word)
	}
	value := word[len(prefix):]
	isPath := strings.ContainsAny(value, `\/`)
	isName := strings.HasPrefix(value, "<") || value == strings.ToUpper(value) || isPath || strings.Contains(value, "_")
	_, namesDropfile := dropfile.FormatIn(value)
	switch {
	case value == "":
		return prefix
	case nodeWord().MatchString(value), number().MatchString(value) && nodeSwitch().MatchString(prefix):
		return prefix + node
	case isName && folderWord().MatchString(value) && saveWord().MatchString(value):
		return prefix + "{data_dir}"
	case namesDropfile && !strings.Contains(value, " "), strings.HasPrefix(value, "*DO"):
		return prefix + anyDropfile
	case isPath && nodeFolder().MatchString(value), isName && folderWord().MatchString(value):
		return prefix + dropfileDir
	case isName && dropWord().MatchString(value), namesDropfile:
		return prefix + anyDropfile
	case plainSwitch().MatchString(word):
		return word
	}
	name := filepath.Base(strings.ReplaceAll(value, `\`, "/"))
	if slices.ContainsFunc(files, func(f string) bool { return strings.EqualFold(f, strings.ReplaceAll(name, "%1", "1")) }) && !strings.Contains(name, "{") {
		return prefix + strings.ReplaceAll(name, "%1", node)
	}
	return ""
}

// hostCommands gives the command lines in the file by which another host runs the door.
func hostCommands(ini []byte) []byte {
	var lines []byte
	for _, found := range hostLine().FindAllSubmatch(ini, -1) {
		lines = slices.Concat(lines, []byte(" "), found[1], []byte(" "), found[2], []byte("\n"))
	}
	return lines
}

var (
	listedSwitch = lazy.Regexp(`(?:^|[\s,(\[])(--?[A-Za-z][\w-]*|/[A-Za-z])`)
	aboutNode    = lazy.Regexp(`(?i)\bnode\b`)
	aboutPath    = lazy.Regexp(`(?i)drop|door ?(32|\.sys|info)|dorinfo|\bpath\b`)
)

// usagesInHelp reads a list of switches with what each is for, as a program prints it when it is not content.
func usagesInHelp(lines []string) (found []usage) {
	var forNode, forPath []string
	for i, line := range lines {
		switches := listedSwitch().FindAllStringSubmatch(line, 2)
		if i+1 < len(lines) && !listedSwitch().MatchString(lines[i+1]) {
			line += " " + lines[i+1]
		}
		for _, s := range switches {
			switch {
			case smoke.LocalSwitch().MatchString(s[1]):
			case aboutPath().MatchString(line):
				forPath = append(forPath, s[1])
			case aboutNode().MatchString(line):
				forNode = append(forNode, s[1])
			}
		}
	}
	with := func(name, value string) usage {
		if name[0] == '/' {
			return usage{name + value}
		}
		return usage{name, value}
	}
	for _, name := range forPath[:min(len(forPath), 3)] {
		for _, value := range []string{dropfileDir, anyDropfile} {
			if len(forNode) > 0 {
				found = addUsages(found, append(with(forNode[0], node), with(name, value)...))
			}
			found = addUsages(found, with(name, value))
		}
	}
	return found
}

func addUsages(list []usage, more ...usage) []usage {
	for _, u := range more {
		if !slices.ContainsFunc(list, func(v usage) bool { return slices.Equal(u, v) }) {
			list = append(list, u)
		}
	}
	return list
}

// These are how the common door kits, and the games that use none, are run.
var (
	dosUsages = []string{
		"/N{node} /P{dropfile_dir}", "-N {node} -D {dropfile_dir}", "{dropfile} {node}", "{dropfile}", "{node} {dropfile_dir}", "{dropfile_dir} {node}",
		"{dropfile_dir}", "/N{node} /D{dropfile_dir}", "-N{node} -D{dropfile}", "/N:{node} /D:{dropfile_dir}", "{node} {dropfile}", "{node}", "/N{node}", "",
	}
	nativeUsages = []string{
		"-D {dropfile}", "-N {node} -D {dropfile}", "{dropfile}", "{dropfile_dir}", "/P{dropfile_dir} /N{node}", "-D{dropfile}", "--path {dropfile_dir}", "-d {dropfile}",
		"-d {dropfile_dir}", "--dropfile {dropfile}", "{node} {dropfile_dir}", "{dropfile} {node}", "", "{node}",
	}
)

// hintedUsages are those that the game's own files show, best first.
func (g *Game) hintedUsages(p Program) (found []usage) {
	for _, text := range [][]byte{hostCommands(g.gather(hostName())), remark().ReplaceAll(g.gather(scriptName()), nil), g.read(p.Name), g.gather(docName())} {
		shown := usagesIn(text, p.Name, g.files)
		// Notes show the way for a board with one line first.
		found = addUsages(found, slices.DeleteFunc(slices.Clone(shown), func(u usage) bool { return !u.has(node) })...)
		found = addUsages(found, shown...)
	}
	if p.Kind == Batch && len(found) == 0 && strings.Contains(string(g.read(p.Name)), "%1") {
		found = addUsages(found, usage{node})
	}
	return found
}

// commonUsages are worth a try with any program of p's kind.
func (g *Game) commonUsages(p Program) (found []usage) {
	lines := nativeUsages
	if p.Kind.IsDOS() {
		lines = dosUsages
	}
	for _, line := range lines {
		found = append(found, strings.Fields(line))
	}
	// Many games take the name of a configuration file, of which there may be one for each node.
	const mostConfigs = 3
	configs := slices.DeleteFunc(slices.Clone(g.files), func(name string) bool {
		return !configName().MatchString(name) || strings.ContainsAny(name, "{ 23456789")
	})
	for _, name := range configs[:min(len(configs), mostConfigs)] {
		name = strings.Replace(name, "1.", node+".", 1)
		found = append(found, usage{name}, usage{name, anyDropfile}, usage{anyDropfile, name})
	}
	return found
}
