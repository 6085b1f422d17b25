package door

import (
	"cmp"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"lintel/internal/account"
	"lintel/internal/config/manifest"
	"lintel/internal/door/dos/trace"
	"lintel/internal/door/dropfile"
	"lintel/internal/door/native"
	"lintel/internal/files/home"
	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/term"
)

// Launch is everything that one run of a door is made from.
type Launch struct {
	Manifest  *manifest.Manifest
	Sandbox   *manifest.Sandbox // the manifest's or the board's default; may be nil
	Home      home.Home
	Lintel    string // the running binary
	SessionID string
	Role      account.Role
	// The caller's terminal, as their client described it.
	Term    string
	Charset term.Charset
	Modes   caller.Modes
	Cell    caller.Pixels
	// Call has the caller's facts. Its Link and NodeDir are filled in here.
	Call dropfile.Call
	Log  io.Writer // takes what the door says to the sysop

	Module native.Module // for a native door
	Scores native.Scores

	// Scratch, if set, is a folder in the home that stands for it as the place of the data and user folders.
	Scratch string
	// NodesName, if set, stands for the slug as the name of the folder of node folders.
	NodesName string
	// Prepared, if set, is called once the dropfiles are written, just before the door starts.
	Prepared func()
	// Ended, if set, is called once the door has ended, while its node folder is still there.
	Ended func()
	// Abrupt, if set, says at a hang-up whether a door that has nothing to save may be signalled at once.
	Abrupt func() bool

	Setup   *Setup    // runs in a DOS door's place, if set
	Witness Witness   // may be nil
	Tap     io.Writer // if set, gets the output as the door wrote it
	// Traced, if set, is told at the end what a program on the built-in DOS did.
	Traced func([]trace.Event)
}

// Setup is a DOS door's own set-up program, whose text screen is mirrored to the terminal.
type Setup struct {
	Program string // within working_dir; empty for a DOS prompt
	Args    []string
}

// A Witness is called just before a door is stopped, with the channel that is
// closed at its program's end. What it returns is called once all has stopped.
type Witness func(exited <-chan struct{}) (stopped func())

const (
	contextFile = "context.json"
	// ReportFile is the file in the node folder in which a door may leave scores and events.
	ReportFile = "REPORT.TXT"
	// bbsDevVariable is how a door finds its BBSDEV.DRP.
	bbsDevVariable = "BBSDEV_DRP"
	doorPath       = "/usr/local/bin:/usr/bin:/bin:/usr/local/games:/usr/games"
)

func (l *Launch) storage() home.Home {
	if l.Scratch != "" {
		return home.Home{Dir: l.Scratch, Doors: l.Home.Doors}
	}
	return l.Home
}

// NodeDir holds the run's dropfiles.
func (l *Launch) NodeDir() string {
	return l.Home.NodeDir(cmp.Or(l.NodesName, l.Manifest.Slug), l.Call.Node)
}

// DataDir is the door's lasting folder.
func (l *Launch) DataDir() string { return l.storage().DataDir(l.Manifest.StorageID()) }

// UserDir is the door's lasting folder for this caller.
func (l *Launch) UserDir() string { return l.storage().UserDir(l.Manifest.StorageID(), l.Call.UserID) }

// HasCaller is false for maintenance.
func (l *Launch) HasCaller() bool { return l.Call.UserID != 0 }

// LastingDirs are the folders that the door keeps its state in.
func (l *Launch) LastingDirs() []string {
	if !l.HasCaller() {
		return []string{l.DataDir()}
	}
	return []string{l.DataDir(), l.UserDir()}
}

// Dir is the folder that the door starts in.
func (l *Launch) Dir() string {
	if l.Manifest.StartsInNodeDir() {
		return l.NodeDir()
	}
	return l.Manifest.WorkingDir
}

// Facts is what the dropfiles say.
func (l *Launch) Facts() dropfile.Call {
	c := l.Call
	c.NodeDir = l.NodeDir()
	switch {
	case l.Manifest.Runtime == manifest.RuntimeDOS:
		c.Link, c.NodeDir = dropfile.Link{Kind: dropfile.Serial}, dosNodeDir
	case l.Manifest.IO == manifest.Socket:
		c.Link = dropfile.Link{Kind: dropfile.Socket, Handle: socketFD}
	}
	c.UTF8, c.Replaced = l.Manifest.OutputEncoding == manifest.UTF8, map[manifest.Format]map[int]string{}
	for _, d := range l.Manifest.Dropfiles {
		c.Replaced[d.Format] = map[int]string{}
		for n, text := range d.Lines {
			v := l.values()
			v.Handle = c.Handle // a line, unlike a DOS argument, may have spaces
			c.Replaced[d.Format][n] = manifest.Expand([]string{text}, v)[0]
		}
	}
	return c
}

func (l *Launch) userID() string { return strconv.FormatInt(l.Call.UserID, 10) }

func (l *Launch) dropfilePath(f manifest.Format) string {
	return filepath.Join(l.NodeDir(), dropfile.Name(f))
}

// Args gives the manifest's arguments with their tokens filled in.
func (l *Launch) Args() []string { return manifest.Expand(l.Manifest.Args, l.values()) }

func (l *Launch) values() manifest.Values {
	m := l.Manifest
	v := manifest.Values{
		Dropfiles:   map[manifest.Format]string{},
		DropfileDir: l.NodeDir(),
		Handle:      l.Call.Handle,
		UserID:      l.userID(),
		DataDir:     l.DataDir(),
		UserDir:     l.UserDir(),
		ManifestDir: filepath.Dir(m.File),
		Lintel:      l.Lintel,
		Cols:        l.Call.Cols,
		Rows:        l.Call.Rows,
		Node:        l.Call.Node,
		Socket:      socketFD,
		SecondsLeft: dropfile.Seconds(l.Call.TimeLeft),
		MinutesLeft: dropfile.Minutes(l.Call.TimeLeft),
	}
	for _, d := range m.Dropfiles {
		v.Dropfiles[d.Format] = l.dropfilePath(d.Format)
	}
	if m.Runtime == manifest.RuntimeDOS {
		v = dosValues(v)
	}
	return v
}

// Env gives the door's whole environment, by name.
func (l *Launch) Env() map[string]string {
	m := l.Manifest
	terminal := l.description()
	env := map[string]string{"PATH": doorPath, "TERM": terminal.Name, "LANG": "C.UTF-8", "HOME": l.DataDir()}
	if terminal.Entry != nil {
		env["TERMINFO"] = filepath.Join(l.NodeDir(), terminfoDir)
	}
	if terminal.Name != l.Term {
		env["LINTEL_CALLER_TERM"] = l.Term
	}
	if zone, set := boardZone(); set {
		env["TZ"] = zone
	}
	if m.OutputEncoding == manifest.CP437 {
		env["LANG"] = "C"
	}
	maps.Copy(env, m.Env)
	l.nameHost(env)
	set := func(name, value string) {
		env["LINTEL_"+name], env["FOGLET_"+name] = value, value
	}
	set("DOOR_ID", m.ID)
	set("SESSION_ID", l.SessionID)
	if !l.HasCaller() {
		return env
	}
	set("USER_ID", l.userID())
	set("USERNAME", l.Call.Handle)
	set("SECURITY_LEVEL", strconv.Itoa(l.Call.SecurityLevel))
	set("NODE", strconv.Itoa(l.Call.Node))
	set("TERMINAL_WIDTH", strconv.Itoa(l.Call.Cols))
	set("TERMINAL_HEIGHT", strconv.Itoa(l.Call.Rows))
	set("DOOR_CONTEXT", filepath.Join(l.NodeDir(), contextFile))
	env["LINTEL_REPORT"] = filepath.Join(l.NodeDir(), ReportFile)
	var exposed []string
	for _, d := range m.Dropfiles {
		if d.ExposePath == manifest.ExposeEnv {
			exposed = append(exposed, l.dropfilePath(d.Format))
			set("DROPFILE_"+strings.ToUpper(string(d.Format)), l.dropfilePath(d.Format))
			if d.Format == manifest.BBSDevDRP {
				env[bbsDevVariable] = l.dropfilePath(d.Format)
			}
		}
	}
	if exposed != nil {
		set("DROPFILES", strings.Join(exposed, ":"))
		set("DROPFILE_DIR", l.NodeDir())
	}
	return env
}

// boardZone is the zone that the server's TZ has put it in, which is UTC if that names none.
func boardZone() (zone string, set bool) {
	zone = time.Local.String()
	return zone, zone != "Local"
}

// Environ gives Env as sorted NAME=value pairs.
func (l *Launch) Environ() []string {
	var pairs []string
	for name, value := range l.Env() {
		pairs = append(pairs, name+"="+value)
	}
	slices.Sort(pairs)
	return pairs
}
