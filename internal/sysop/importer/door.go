package importer

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"lintel/internal/config/manifest"
	"lintel/internal/door/dos"
	"lintel/internal/sysop/adopt"
	"lintel/internal/sysop/draft"
	"lintel/internal/sysop/lazy"
	"lintel/internal/sysop/recipe"
)

// move is one game on its way to becoming a door.
type move struct {
	*entry
	list *List
	game game
	o    Options
	to   string // the door's working folder

	// addOldPaths, if set, adds to the game's copy what it needs to find its old paths.
	addOldPaths func(dir string) error
}

// complete fills in the entry's manifest.
func (m *move) complete() error {
	const usualMinutes = 60
	d := &m.door
	d.Name, d.Minutes, d.Sandbox = cmp.Or(d.Name, d.Slug), cmp.Or(d.Minutes, usualMinutes), m.o.Sandbox
	d.Description, d.Category = "Play "+strings.TrimRight(d.Name, ".!")+".", cmp.Or(d.Category, "Games")
	d.WorkingDir, d.Remarks.Top = draft.Spell(m.o.Home, m.to), m.list.mark(m.entry)
	line := strings.Join(m.run.args, " ")
	if !utf8.ValidString(line) {
		return fmt.Errorf("its arguments %q are not UTF-8; save the list as UTF-8", line)
	}
	if len(m.run.unknown) > 0 {
		m.disable(fmt.Sprintf("Lintel has no token for %s. Mend its args.", strings.Join(m.run.unknown, " or ")))
	}
	if m.list.Host != Enigma && slices.ContainsFunc(m.run.args, shellSyntax().MatchString) {
		m.disable(fmt.Sprintf("its arguments %q hold a shell's signs or a comment. Mend them, or move them into a script.", line))
	}
	d.Command, d.Args = m.spellProgram(m.game.program), m.spellArgs(m.run.args)
	if m.game.program.kind.IsDOS() {
		m.completeDOS()
	} else {
		m.completeNative()
	}
	env := d.Env
	d.Env = nil
	if _, err := d.Parse(m.o.Home, m.o.Manifest); err != nil {
		return fmt.Errorf("its manifest would not be valid: %w", err)
	}
	m.addEnv(env)
	m.addJob("clean-up", m.cleanup, func(d *draft.Door, j manifest.Job) { d.Cleanup = &j })
	m.addJob("timed event", m.event, func(d *draft.Door, j manifest.Job) {
		d.Maintenance = &manifest.Maintenance{Schedule: m.schedule, Job: j}
	})
	m.noteOldPaths()
	return nil
}

var shellSyntax = lazy.Regexp(`^([;#]|\d?[<>]|[|&]+$)`)

func (m *move) completeNative() {
	d := &m.door
	if d.IO == manifest.Stdio {
		d.IO = ""
	}
	if d.Dropfile == manifest.Door32Sys && d.IO != manifest.Socket {
		m.notes.add("On stdio, many games take DOOR32.SYS for the sysop's own console. See that it does not ask callers for a name.")
	}
	if d.Dropfile != "" && d.MaxNodes > 1 && !strings.Contains(strings.Join(d.Args, " "), "{dropfile") {
		d.MaxNodes, d.Remarks.Nodes = 1, ""
		m.notes.add("It gets one node, and its dropfile in its own folder, since no argument tells it where the dropfile is.")
	}
}

func (m *move) completeDOS() {
	d := &m.door
	if d.IO == manifest.Stdio {
		m.notes.add("Its board sent callers the DOS screen. Lintel sends only COM1, so set the game to use that.")
	}
	d.Dropfile, d.IO, d.TTYMode, d.Engine = cmp.Or(d.Dropfile, manifest.DoorSys), "", "", manifest.EngineBuiltin
	if dos.ProtectedMode(m.game.program.path) {
		d.Engine, d.MaxNodes, d.Remarks.Nodes = manifest.EngineDOSBox, 1, "DOSBox cannot lock files between nodes"
		m.notes.add("It is a protected-mode program, so it needs DOSBox and gets one node.")
	}
	if r := recipe.ForFolder(m.game.dir); r != nil && r.Nodes == 1 && d.MaxNodes > 1 {
		d.MaxNodes, d.Remarks.Nodes = 1, r.Name+" takes one caller at a time"
		m.notes.add(fmt.Sprintf("It gets one node, since %s takes one caller at a time.", r.Name))
	}
	if m.list.Host == Synchronet { // games' configurations name the node's folder by these
		d.Env = map[string]string{"PCBDRIVE": "D:", "PCBDIR": `\`, "SBBSNODE": `D:\`}
	}
	if m.list.Host != GameSrv {
		return
	}
	var err error
	if folder, _ := filepath.Rel(m.list.root, m.game.dir); m.to == m.game.dir {
		m.notes.add(`In place, the game gets no dropfile in GameSrv's NODE1 folder. Set it to read D:\, or import it without --in-place.`)
	} else if filepath.IsLocal(folder) {
		old := adopt.OldBoard{Home: folder, DropDir: `C:\NODE1`, Dropfiles: "DO*.*"}
		m.addOldPaths, err = old.Wrap(d, m.game.dir, adopt.Program{Name: m.game.program.path, Kind: m.game.program.kind})
	}
	if err != nil {
		m.notes.add(fmt.Sprintf(`GameSrv's paths do not hold for it, since %v. Set it to read its dropfile from D:\.`, err))
	}
}

func (m *move) spellProgram(p program) string {
	rel, err := filepath.Rel(m.game.dir, p.path)
	switch {
	case err != nil || !filepath.IsLocal(rel):
		return manifest.SpellPath(p.path)
	case p.kind.IsDOS():
		return manifest.SpellPath(rel)
	}
	return draft.Spell(m.o.Home, filepath.Join(m.to, rel))
}

var (
	// option is what may be joined to the front of a path.
	option  = `^(-[A-Za-z]|--[\w-]+=|/[A-Za-z]|)`
	nodeDir = lazy.Regexp(`(?i)` + option + `(?:(?:[a-z]:|\.\.)?[\\/](?:[^{}]*[\\/])?)node\{node\}([\\/]|$)`)
	pathArg = lazy.Regexp(option + `((?:[A-Za-z]:)?[\\/][^{}]+)$|^()(\w[^{}]*[\\/][^{}]+)$`)
)

// spellArgs also turns the old places of the node's folder and the game's files into the new.
func (m *move) spellArgs(args []string) (spelled []string) {
	isDOS := m.game.program.kind.IsDOS()
	for _, arg := range args {
		arg = nodeDir().ReplaceAllString(arg, "${1}{dropfile_dir}${2}")
		if at := pathArg().FindStringSubmatch(arg); at != nil && m.game.dir != "" {
			path, _ := filepath.EvalSymlinks(m.list.locate(m.base, at[2]+at[4])) // what is missing stays as it is
			if rel, err := filepath.Rel(m.game.dir, path); err == nil && filepath.IsLocal(rel) {
				if rel == "." {
					rel = ""
				} else if strings.HasSuffix(slashes(arg), "/") {
					rel += "/"
				}
				if isDOS {
					rel = strings.ReplaceAll(rel, "/", `\`)
				}
				arg = at[1] + gameDir + manifest.Escape(rel)
			}
		}
		places := strings.NewReplacer(gameDir, m.door.WorkingDir+"/", `{dropfile_dir}\`, "{dropfile_dir}/")
		if isDOS { // whose folders end in a backslash already
			places = strings.NewReplacer(gameDir, `C:\`, `{dropfile_dir}\`, "{dropfile_dir}", "{dropfile_dir}/", "{dropfile_dir}")
		}
		spelled = append(spelled, places.Replace(arg))
	}
	return spelled
}

// addEnv takes the variables that a manifest allows.
func (m *move) addEnv(env map[string]string) {
	kept := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(env)) {
		m.door.Env = map[string]string{name: env[name]}
		if _, err := m.door.Parse(m.o.Home, m.o.Manifest); err != nil {
			m.notes.add(fmt.Sprintf("Its variable %s is dropped: %v", name, err))
			continue
		}
		if kept[name] = env[name]; m.to != m.game.dir && m.game.dir != "" && strings.Contains(env[name], filepath.Base(m.game.dir)) && strings.Contains(env[name], "/") {
			m.notes.add(fmt.Sprintf("Its variable %s may still name the game's old folder.", name))
		}
	}
	m.door.Env = kept
}

// addJob has put add c to the manifest, or says why it cannot be.
func (m *move) addJob(what string, c *command, put func(*draft.Door, manifest.Job)) {
	if c == nil {
		return
	}
	d := m.door
	p, err := m.list.findProgram(cmp.Or(m.game.dir, m.base), *c)
	switch {
	case err != nil:
	case len(c.unknown) > 0:
		err = fmt.Errorf("there is no token for %s", strings.Join(c.unknown, " or "))
	case p.kind.IsDOS() != m.game.program.kind.IsDOS():
		err = fmt.Errorf("it is %s, and the door is %s", p.kind, m.game.program.kind)
	case !within(p.path, m.game.dir) && (p.kind.IsDOS() || within(p.path, m.list.root)):
		err = fmt.Errorf("%s is outside the game's folder", p.path)
	default:
		put(&d, manifest.Job{Command: m.spellProgram(p), Args: m.spellArgs(c.args)})
		_, err = d.Parse(m.o.Home, m.o.Manifest)
	}
	if err != nil {
		m.notes.add(fmt.Sprintf("Its %s %q is dropped: %v.", what, c.program, err))
		return
	}
	m.door = d
}

// gameSrvNode matches what the link and the batch file make true.
var gameSrvNode = lazy.Regexp(`(?i)^.?(\.\.\\\.\.|c:|)\\node\d+\\?$|^c:\\doors\\`)

func (m *move) noteOldPaths() {
	const mostShown = 3
	folders := []string{m.list.root + "/"}
	if m.to != m.game.dir && m.game.dir != "" {
		folders = append(folders, m.game.dir)
		if absolute().MatchString(slashes(m.dir)) {
			folders = append(folders, strings.TrimRight(m.dir, `/\`))
		}
	}
	for _, arg := range m.door.Args {
		if at := pathArg().FindStringSubmatch(arg); at != nil && strings.Count(slashes(at[2]), "/") > 1 && !within(at[2], m.to) {
			m.notes.add(fmt.Sprintf("Its argument %q names a path outside the game's folder, which was not carried over.", arg))
		}
	}
	if m.game.dir == "" {
		return
	}
	found := oldPaths(m.game.dir, folders, func(path string) bool {
		return m.addOldPaths != nil && gameSrvNode().MatchString(path) || within(path, m.to)
	})
	if len(found) > mostShown {
		found = append(found[:mostShown], fmt.Sprintf("and %d more", len(found)-mostShown))
	}
	cure := "Point them at the door's folder, and pass {dropfile_dir} for the node's."
	if m.game.program.kind.IsDOS() {
		cure = `The game's folder is now C:\ and its dropfile is in D:\.`
	}
	if len(found) > 0 {
		m.notes.add(fmt.Sprintf("These files still name the old board's paths: %s. %s", strings.Join(found, ", "), cure))
	}
}
