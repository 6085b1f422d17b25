package adopt

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/door/dos"
	"lintel/internal/door/dropfile"
	"lintel/internal/sysop/draft"
	"lintel/internal/sysop/lazy"
)

// wrapper is the batch file that puts the dropfile where a game looks for it.
const wrapper = "LINTEL.BAT"

// oldPaths are where a DOS game that was set up on another board expects
// things. Making them true needs no knowledge of the game's configuration, which is often binary.
type oldPaths struct {
	homes   []string          // paths on C:, with slashes, that stand for the game's own folder
	dropDir string            // the DOS path at which node 1 looks for its dropfile
	formats []manifest.Format // that it looks for there
	pattern string            // matches its dropfiles, if it gets several
}

var (
	changesDir = lazy.Regexp(`(?im)^[ \t@]*(?:cd|chdir)[ \t]*(?:c:)?([ \\][\w\\~$-]+)[ \t]*\r?$`)
	plainPath  = lazy.Regexp(`^[CD]:(\\[\w~$-]+)*$`)
	nodeOne    = lazy.Regexp(`(\D)1(\\|$)`)
)

// learn takes in the paths that a program in dir did not find, and reports whether any was news.
func (o *oldPaths) learn(dir string, batch []byte, notFound []string) (learned bool) {
	addHome := func(path string) {
		path = strings.Trim(strings.ToUpper(strings.ReplaceAll(path, `\`, "/")), "/ ")
		if path != "" && !slices.Contains(o.homes, path) && !hasPath(dir, strings.Split(path, "/")[0]) &&
			!slices.ContainsFunc(o.homes, func(h string) bool { return strings.HasPrefix(path, h+"/") || strings.HasPrefix(h, path+"/") }) {
			o.homes, learned = append(slices.Clip(o.homes), path), true
		}
	}
	if cd := changesDir().FindSubmatch(batch); cd != nil {
		addHome(string(cd[1]))
	}
	for _, path := range notFound {
		at := strings.LastIndex(path, `\`)
		if at < 0 || !plainPath().MatchString(path[:at]) {
			continue
		}
		folder, name := path[:at], path[at+1:]
		if format, is := dropfile.FormatIn(name); is {
			if o.dropDir == "" && len(folder) > len("C:") && !slices.Contains(o.homes, strings.ReplaceAll(folder[len(`C:\`):], `\`, "/")) {
				o.dropDir, learned = folder, true
			}
			if folder == o.dropDir {
				o.formats = inOrder(append(slices.Clip(o.formats), format))
			}
		} else if rest, onC := strings.CutPrefix(path, `C:\`); onC {
			parts := strings.Split(rest, `\`)
			for i := 1; i < len(parts); i++ {
				if hasPath(dir, strings.Join(parts[i:], "/")) {
					addHome(strings.Join(parts[:i], "/"))
					break
				}
			}
		}
	}
	return learned
}

// hasPath looks for a path with slashes within dir, in any letter case.
func hasPath(dir, path string) bool {
	for part := range strings.SplitSeq(path, "/") {
		entries, _ := os.ReadDir(dir) // what is no folder holds nothing
		i := slices.IndexFunc(entries, func(e os.DirEntry) bool { return strings.EqualFold(e.Name(), part) })
		if i < 0 {
			return false
		}
		dir = filepath.Join(dir, entries[i].Name())
	}
	return true
}

// shared reports whether all nodes would have one place for their dropfiles.
func (o oldPaths) shared() bool {
	return o.dropDir != "" && o.dropDir[0] == 'C' && !nodeOne().MatchString(o.dropDir)
}

// wrap has the manifest run the batch file that make writes.
func (o oldPaths) wrap(d *draft.Door) {
	if o.dropDir != "" {
		d.Remarks.Args = fmt.Sprintf("%s copies the dropfile to %s, where the game looks for it, and runs %s.", wrapper, o.dropDir, d.Command)
		d.Command, d.Args = wrapper, []string{node}
	}
}

func (s Setup) wrapperText() string {
	dir := nodeOne().ReplaceAllString(s.old.dropDir, "${1}%1${2}")
	name := cmp.Or(s.old.pattern, strings.Replace(dropfile.Name(s.Dropfile), "DORINFO", "DORINFO*", 1))
	lines := []string{"@ECHO OFF", "REM The game was set up to find its dropfile in " + s.old.dropDir + ". The argument is the node."}
	for i := len(`C:\`); i <= len(dir); i++ {
		if i == len(dir) || dir[i] == '\\' {
			lines = append(lines, fmt.Sprintf(`IF NOT EXIST %s\NUL MD %[1]s`, dir[:i]))
		}
	}
	command := slices.Concat([]string{filepath.Base(s.Program.Name)}, s.Args)
	if s.Program.Kind == Batch {
		command = slices.Insert(command, 0, "CALL")
	}
	tokens := strings.NewReplacer(node, "%1", dropfileDir, `D:\`, "{dropfile:"+string(s.Dropfile)+"}", `D:\`+dropfile.Name(s.Dropfile))
	return strings.Join(append(lines, `COPY D:\`+name+" "+dir+" >NUL", tokens.Replace(strings.Join(command, " ")), "DEL "+dir+`\`+name, ""), "\r\n")
}

// wrappable reports whether a batch file could run s: it knows no token but those of the dropfile and the node.
func (s Setup) wrappable(dir string, format manifest.Format) bool {
	s.Dropfile, s.old.dropDir = format, `C:\X`
	text := s.wrapperText()
	return !hasPath(dir, wrapper) && !strings.Contains(text, "{") && dos.Printable(strings.ReplaceAll(text, "\r\n", ""))
}
