package importer

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"lintel/internal/files/home"
	"lintel/internal/sysop/lazy"
)

func slashes(path string) string { return strings.ReplaceAll(path, `\`, "/") }

// find looks for a path with slashes from dir in any letter case, and gives it as it is on disk, or "".
func find(dir, path string) string {
	for part := range strings.SplitSeq(path, "/") {
		entries, _ := os.ReadDir(dir) // what is no folder holds nothing
		i := slices.IndexFunc(entries, func(e fs.DirEntry) bool { return e.Name() == part })
		if i < 0 {
			i = slices.IndexFunc(entries, func(e fs.DirEntry) bool { return strings.EqualFold(e.Name(), part) })
		}
		if i >= 0 {
			part = entries[i].Name()
		}
		dir = filepath.Join(dir, part)
	}
	if _, err := os.Stat(dir); err != nil {
		return ""
	}
	return dir
}

var absolute = lazy.Regexp(`^([A-Za-z]:)?/`)

// locate finds a path that a list names, or gives "". The board may have been
// copied from another machine, so the end of an absolute path is also looked for in its folder.
func (l *List) locate(base, path string) string {
	path = slashes(path)
	if path == "" {
		return ""
	} else if !absolute().MatchString(path) {
		return find(base, path)
	} else if found := find("/", path); found != "" && path[0] == '/' {
		return found
	}
	parts := strings.Split(strings.Trim(absolute().ReplaceAllString(path, ""), "/"), "/")
	for i := range len(parts) - 1 {
		if found := find(l.root, strings.Join(parts[i:], "/")); found != "" {
			return found
		}
	}
	return ""
}

func within(path, dir string) bool {
	rel, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(rel)
}

var (
	notConfig = lazy.Regexp(`(?i)\.(exe|com|ovr|dll|so|docs?|txt|me|md|1st|nfo|diz|faq|hlp|log|ans|asc|zip|ini\.bak)$|^readme`)
	// A node's folder, a DOS path into a board, or a variable that only Synchronet sets.
	boardPath = `[\w:.\\/-]*[\\/]node\d+[\\/\s]|\b[a-z]:[\w\\]*\\(sbbs|xtrn|gamesrv|doors)\\[\w\\.]*|[%$]\{?(pcbnode|sbbs(nnum|ctrl|data|exec))\b%?`
)

// oldPaths lists the small files in dir that name the old board's folders, each
// with an example. It passes over a path that holds is true of.
func oldPaths(dir string, folders []string, holds func(path string) bool) (found []string) {
	const largest, mostFiles = 64 << 10, 2000
	pattern := "(?i)" + boardPath
	for _, folder := range folders {
		pattern += "|" + regexp.QuoteMeta(strings.ToValidUTF8(folder, "?")) + `\b[\w./\\-]*`
	}
	old, read := regexp.MustCompile(pattern), 0
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, e fs.DirEntry, err error) error { // the copy reports what cannot be read
		if read++; read > mostFiles {
			return fs.SkipAll
		} else if err != nil || !e.Type().IsRegular() || notConfig().MatchString(e.Name()) {
			return nil
		}
		if data, _ := home.ReadStart(filepath.Join(dir, name), largest+1); len(data) <= largest {
			for _, path := range old.FindAllString(string(data), -1) {
				if path = strings.TrimSpace(path); !holds(path) {
					found = append(found, name+" ("+path+")")
					break
				}
			}
		}
		return nil
	})
	return found
}
