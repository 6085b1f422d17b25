package manifest

import (
	"regexp"
	"strings"
	"time"
	"unicode"

	"lintel/internal/config/jsonfile"
)

const (
	// A century leaves room to add timeouts without overflowing time.Duration.
	maxMillis = int64(100 * 365 * 24 * time.Hour / time.Millisecond)
	maxCount  = 1_000_000
	manyNodes = 99
	maxResume = 24 * 60 * 60
	// A slug names folders, whose names are limited.
	maxSlug = 128
)

var (
	runtimes     = []Runtime{RuntimeExternal, RuntimeClassic, RuntimeNative, RuntimeDOS, RuntimeRemote}
	visibilities = []Visibility{Members, ModsOnly, SysopOnly}
	slugPattern  = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]*$`)
)

// reader fills in one Manifest. Where the runtime is missing or wrong, rules
// that depend on it are skipped, so that one slip gives one error.
type reader struct {
	Options
	m        *Manifest
	thorough bool // also look at the disk and explain defaults, as Check does
	pending  []pendingLine
}

func (r *reader) door(o *jsonfile.Object) {
	r.listing(o)
	r.program(o)
	r.dropfiles(o)
	r.terminal(o)
	r.m.Args = r.args(o.Get("args"), r.callToken)
	for _, line := range r.pending {
		checkTokens(line.at, line.text, r.callToken)
	}
	r.socket(o.Get("io"), o.Get("telnet"))
	r.environment(o)
	r.limits(o)
	r.gameFiles(o)
	r.dos(o.Get("dos"))
	if sandbox := o.Get("sandbox").Object(); sandbox != nil {
		r.m.Sandbox = r.sandbox(sandbox)
	}
	if maintenance := o.Get("maintenance").Object(); maintenance != nil {
		r.m.Maintenance = r.maintenance(maintenance)
	}
	if cleanup := o.Get("cleanup"); cleanup.Kind() == jsonfile.KindObject {
		r.m.Cleanup = r.cleanup(cleanup.Object())
	} else if cleanup.Present() { // not an error, since older manifests may use the key for a note
		cleanup.Warnf(`is %s, and is ignored; write {"command": "...", "args": []}`, cleanup.Kind())
	}
	o.Get("$schema") // for editors
	o.WarnUnknown()
}

func (r *reader) listing(o *jsonfile.Object) {
	m := r.m
	m.ID = label(o.Require("id", `a name that never changes, such as "lord"`))
	m.Slug = slug(o.Require("slug", `the name that callers type, such as "lord"`))
	m.DisplayName = label(o.Require("display_name", "the name that callers see"))
	m.Description = label(o.Require("description", "a sentence about the door"))
	m.Category, _ = text(o.Get("category"))
	m.Enabled = o.Get("enabled").Bool(true)
	m.Visibility = jsonfile.Enum(o.Require("visibility", jsonfile.Or(visibilities)), "", visibilities...)
	m.AuthScope = scope(o.Require("auth_scope", scopeForms))
	m.Watch = o.Get("watch").Bool(false)
	m.Record = o.Get("record").Bool(false)
}

func (r *reader) program(o *jsonfile.Object) {
	m := r.m
	if v := o.Require("runtime", jsonfile.Or(runtimes)); v.Names("native_elixir") {
		m.Runtime = RuntimeNative
	} else {
		m.Runtime = jsonfile.Enum(v, "", runtimes...)
	}
	module, dir, command, remote := o.Get("module"), o.Get("working_dir"), o.Get("command"), o.Get("remote")
	switch m.Runtime {
	case "":
	case RuntimeNative:
		if len(r.Modules) == 0 {
			module.Errorf("this Lintel has no native doors; write another runtime")
		} else {
			m.Module = jsonfile.Enum(module.Require(jsonfile.Or(r.Modules)), "", r.Modules...)
		}
		r.ignored(dir, command)
	case RuntimeRemote:
		if remote := remote.Require(`the door server, such as {"protocol": "rlogin", "address": "doors.example:513"}`).Object(); remote != nil {
			m.Remote = r.remote(remote)
		}
		r.ignored(module, dir, command)
		return
	default:
		m.WorkingDir = r.absolute(dir.Require("the absolute path of the door's folder"))
		r.checkFolder(dir, m.WorkingDir)
		m.Command = r.command(command)
		r.ignored(module)
	}
	r.ignored(remote)
}

func (r *reader) terminal(o *jsonfile.Object) {
	m := r.m
	m.PTY = flag(o, "pty", true)
	m.TTYMode = jsonfile.Enum(o.Get("tty_mode"), Cooked, Cooked, Raw)
	m.IO = jsonfile.Enum(o.Get("io"), Stdio, Stdio, Socket)
	encoding, screen := UTF8, ScreenPassthrough
	if m.Runtime == RuntimeDOS || m.Remote != nil && m.Remote.Protocol != SSH {
		encoding = CP437
	}
	m.OutputEncoding = jsonfile.Enum(o.Get("output_encoding"), encoding, UTF8, CP437)
	if m.OutputEncoding == CP437 {
		screen = ScreenBBS
	}
	m.Screen = jsonfile.Enum(o.Get("screen"), screen, ScreenBBS, ScreenPassthrough)
}

func (r *reader) socket(io, telnet jsonfile.Value) {
	if on := telnet.Bool(true); r.m.IO == Socket {
		r.m.Telnet = &on
	} else if telnet.Present() {
		telnet.Warnf("is ignored unless io is socket; remove it")
	}
	switch m := r.m; {
	case m.IO != Socket || m.Runtime == "":
	case m.Runtime.InServer() || m.Runtime == RuntimeDOS:
		io.Errorf("a %s door cannot inherit a socket; write stdio", m.Runtime)
	case !m.declares(Door32Sys) && !m.Uses("socket"):
		io.Warnf("nothing tells the door which socket is its own; give it a door32_sys dropfile, or {socket} in args")
	}
}

func (r *reader) limits(o *jsonfile.Object) {
	m := r.m
	m.Timeout = millis(o.Require("timeout_ms", "the longest run in milliseconds, such as 3600000 for an hour"), 0)
	m.IdleTimeout = millis(o.Get("idle_timeout_ms"), 0)
	m.IdleCounts = jsonfile.Enum(o.Get("idle_counts"), CountInput, CountInput, CountAny)
	m.DailyMinutes = count(o.Get("daily_minutes"), 1, 0)
	m.ResumeSeconds = int(o.Get("resume_seconds").Int(0, maxResume, 0))
	m.MaxPerUser = count(o.Get("max_per_user"), 0, min(len(m.Dropfiles), 1))

	nodes, why := m.defaultNodes()
	given := o.Get("max_nodes")
	m.MaxNodes = count(given, 0, nodes)
	if r.thorough && !given.Present() && why != "" {
		given.Warnf("defaults to 1, because %s", why)
	}
}

// defaultNodes returns the default max_nodes and, where that is 1, the reason.
func (m *Manifest) defaultNodes() (nodes int, why string) {
	switch {
	case m.Runtime == RuntimeDOS:
		return 1, "many DOS doors damage their files when run twice at once; write max_nodes, above 1 only if the game is set up for several nodes"
	case m.Runtime != RuntimeClassic:
		return 0, ""
	case m.StartsInNodeDir() || m.Uses("dropfile") || m.Uses("dropfile_dir"):
		return manyNodes, ""
	}
	return 1, "the door starts in working_dir and no argument names its dropfile, so callers would share one file; " +
		`pass {dropfile:FORMAT} in args, give a dropfile "cwd": "session_working_dir", or write "max_nodes": 1`
}

// ignored warns of values that mean nothing to the door's runtime.
func (r *reader) ignored(values ...jsonfile.Value) {
	for _, v := range values {
		if v.Present() && r.m.Runtime != "" {
			v.Warnf("is ignored when runtime is %s; remove it", r.m.Runtime)
		}
	}
}

// text reads one line that is shown to people, without the spaces around it.
func text(v jsonfile.Value) (string, bool) {
	s, ok := v.String()
	for _, c := range s {
		// Line separators and direction overrides disturb a screen as controls do.
		if unicode.IsControl(c) || c >= '\u2028' && c <= '\u202E' || c >= '\u2066' && c <= '\u2069' {
			v.Errorf("holds the control character %U; write plain text on one line", c)
			return "", false
		}
	}
	return strings.TrimSpace(s), ok
}

// label is text that must say something.
func label(v jsonfile.Value) string {
	s, ok := text(v)
	if ok && s == "" {
		v.Errorf("is empty; fill it in")
	}
	return s
}

func slug(v jsonfile.Value) string {
	s := label(v)
	if len(s) > maxSlug {
		v.Errorf("is too long; write at most %d characters", maxSlug)
	} else if s != "" && !slugPattern.MatchString(s) {
		v.Errorf("%s is not a slug; write ASCII letters, digits and - _ . only, starting with a letter or digit", jsonfile.Quote(s))
	}
	return s
}

func millis(v jsonfile.Value, fallback Millis) Millis {
	return Millis(v.Int(1, maxMillis, int64(fallback)))
}

func count(v jsonfile.Value, least, fallback int) int {
	return int(v.Int(int64(least), maxCount, int64(fallback)))
}

// flag reads a boolean that Foglet also spells with a closing question mark.
func flag(o *jsonfile.Object, key string, fallback bool) bool {
	plain, asked := o.Get(key), o.Get(key+"?")
	value := plain.Bool(fallback)
	other := asked.Bool(value)
	if plain.Present() && other != value {
		asked.Errorf("disagrees with %q, which is the same setting; keep one", key)
	}
	return other
}
