package adopt

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"lintel/internal/door/dos"
	"lintel/internal/files/home"
	"lintel/internal/sysop/lazy"
)

// Kind is a sort of program, as a sentence names it.
type Kind string

// The kinds.
const (
	Native  Kind = "a native program"
	Script  Kind = "a script"
	DOS     Kind = "a DOS program"
	Batch   Kind = "a DOS batch file"
	Story   Kind = "a Z-machine story"
	windows Kind = "a Windows or OS/2 program"
)

// IsDOS reports whether the kind needs a DOS.
func (k Kind) IsDOS() bool { return k == DOS || k == Batch }

// Program is a file that could be the door.
type Program struct {
	Name  string // its path within the game's folder
	Kind  Kind
	score int
}

var (
	storyName = lazy.Regexp(`^\.(z[1-8]|zblorb)$`)
	library   = lazy.Regexp(`\.(so(\.\d+)*|o|dylib)$`)
	// tool matches the programs that come with a game and are not it.
	tool = lazy.Regexp(`setup|config|cfg|maint|edit|reset|regist|upgrade|convert|readme|local|util|unzip|unpack|^(arj|lha|pkzip)$|attrib|^\d+to\d+|^(bnu|x00|dos4gw|cwsdpmi|rtm|brun\d*|share|build|test.*)$`)
	// starter matches the usual names of what starts a game.
	starter = lazy.Regexp(`^(start|run|play|door|game|main)`)
)

// identify tells a file's kind from its name and first bytes, or gives "".
func identify(name string, head []byte) Kind {
	ext := strings.ToLower(filepath.Ext(name))
	has := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	switch {
	case len(head) == 0 || library().MatchString(name):
		return ""
	case has("\x7fELF"), has("\xcf\xfa\xed\xfe"):
		return Native
	case has("#!"):
		return Script
	case ext == ".bat":
		return Batch
	case storyName().MatchString(ext):
		return Story
	case ext != ".exe" && ext != ".com":
		return ""
	case has("MZ") && needsWindows(head):
		return windows
	case ext == ".com" || has("MZ") || has("ZM"):
		return DOS
	}
	return ""
}

// needsWindows looks for a PE header. Programs for DOS extenders can have one
// too, but their stub loads the extender and does not just print a refusal.
func needsWindows(head []byte) bool {
	const newHeaderAt, longestRefusingStub = 0x3c, 0x400
	if len(head) < newHeaderAt+4 {
		return false
	}
	at := uint64(binary.LittleEndian.Uint32(head[newHeaderAt:]))
	if at > longestRefusingStub || at > uint64(len(head)) || bytes.Contains(bytes.ToUpper(head[:at]), []byte("DPMI")) {
		return false
	}
	return bytes.HasPrefix(head[at:], []byte("PE\x00\x00")) || bytes.HasPrefix(head[at:], []byte("NE")) && at >= 0x40
}

// readStart gives up to n bytes of a regular file; what cannot be read tells nothing.
func readStart(path string, n int64) []byte {
	data, _ := home.ReadStart(path, n)
	return data
}

func kindOf(path string) Kind { return identify(path, readStart(path, 2048)) }

// listFiles gives the files in dir and two levels below it, but for hidden ones.
func listFiles(dir string) (names []string, err error) {
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, e fs.DirEntry, err error) error {
		switch {
		case name == ".":
			return err
		case e.IsDir() && (err != nil || isClutter(e.Name()) || strings.Count(name, "/") >= 2):
			return fs.SkipDir
		case !e.IsDir() && !isClutter(e.Name()) && !strings.ContainsFunc(name, unicode.IsControl):
			names = append(names, name)
		}
		return nil
	})
	return names, err
}

func isClutter(name string) bool { return strings.HasPrefix(name, ".") || name == "__MACOSX" }

func stem(path string) string {
	base := filepath.Base(path)
	return strings.TrimSuffix(base, filepath.Ext(base))
}

// Programs lists what could be the door, likeliest first, and says whether the
// first is clearly it. A tool is listed only if there is nothing else, and an installer never.
func (g *Game) Programs() (found []Program, sure bool, err error) {
	refused, installer := "", ""
	for _, name := range g.files {
		switch kind := kindOf(filepath.Join(g.dir, name)); {
		case kind == "":
		case kind == windows:
			refused = name
		case g.isInstaller(name):
			installer = name
		default:
			p := Program{g.unlinked(name), kind, g.score(name)}
			if i := slices.IndexFunc(found, func(same Program) bool { return same.Name == p.Name }); i >= 0 {
				found[i].score = max(found[i].score, p.score)
			} else {
				found = append(found, p)
			}
		}
	}
	// Batch files that come with a game's Linux release have nothing to run.
	if kinds := kindsOf(found); slices.Contains(kinds, Native) && !slices.Contains(kinds, DOS) {
		found = slices.DeleteFunc(found, func(p Program) bool { return p.Kind == Batch })
	}
	g.preferBatchFiles(found)
	slices.SortStableFunc(found, func(a, b Program) int { return cmp.Compare(b.score, a.score) })
	onlyTools := len(found) == 0 || found[0].isTool()
	switch {
	case installer != "" && onlyTools:
		return nil, false, fmt.Errorf("%s holds the installer %s and no game; run that in a folder of its own, under DOSBox if it is a DOS program, and add the folder that it fills", g.source, installer)
	case refused != "" && onlyTools:
		return nil, false, errWindows(refused)
	case len(found) == 0:
		return nil, false, fmt.Errorf("%s holds no program that Lintel can run; %s", g.source, runnable)
	case !onlyTools:
		found = slices.DeleteFunc(found, Program.isTool)
	}
	return found, len(found) == 1 || found[0].score-found[1].score >= 2, nil
}

func kindsOf(programs []Program) (kinds []Kind) {
	for _, p := range programs {
		kinds = append(kinds, p.Kind)
	}
	return kinds
}

func (p Program) isTool() bool { return p.score < toolScore/2 }

func (g *Game) isInstaller(name string) bool {
	return dos.IsInstaller(filepath.Join(g.dir, name))
}

// preferBatchFiles ranks a batch file that passes a node to a program above
// that program, since games leave it work to do before and after they run.
func (g *Game) preferBatchFiles(found []Program) {
	for i, batch := range found {
		if batch.Kind != Batch || batch.isTool() {
			continue
		}
		text := g.read(batch.Name)
		for _, p := range found {
			if p.Kind == DOS && bytes.Contains(text, []byte("%1")) && calls(text, p.Name) {
				found[i].score = max(found[i].score, p.score+2)
			}
		}
	}
}

const (
	toolScore = -20
	runnable  = "give a native program, a script whose first line starts with #!, a DOS .EXE, .COM or .BAT, or a folder or archive with one"
)

func errWindows(name string) error {
	return fmt.Errorf("%s is %s, which neither this system nor DOS runs; get the game's DOS or Linux release", name, windows)
}

func (g *Game) score(name string) int {
	own := slugOf(labelOf(name))
	score := -2 * strings.Count(name, "/")
	for _, title := range []string{slugOf(g.label), slugOf(g.title)} {
		if title == own {
			score += 5
		} else if len(own) >= 3 && strings.HasPrefix(title, own) {
			score += 3
		}
	}
	if tool().MatchString(strings.ToLower(stem(name))) && score < 5 {
		return toolScore + score
	}
	if starter().MatchString(own) {
		score += 4
	}
	if len(namedDropfiles(g.read(name))) > 0 {
		score += 3
	}
	return score
}
