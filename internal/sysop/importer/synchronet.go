package importer

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/sysop/lazy"
)

// The bits of a program's settings.
const (
	sbbsMultiUser  = 1 << 0
	sbbsStdio      = 1 << 2
	sbbsStartupDir = 1 << 6
	sbbsBinary     = 1 << 11
	sbbsNative     = 1 << 14
	sbbsNoEcho     = 1 << 20
	sbbsUTF8       = 1 << 23
)

var (
	sbbsDropfiles = map[int]manifest.Format{
		2: manifest.ChainTxt, 3: manifest.DoorSys, 4: manifest.DorinfoDef, 8: manifest.DoorSys,
		9: manifest.DoorfileSR, 10: manifest.DorinfoDef, 12: manifest.Door32Sys,
	}
	sbbsOtherDropfiles = map[int]string{1: "XTRN.DAT", 5: "CALLINFO.BBS", 6: "PCBOARD.SYS", 7: "SFDOORS.DAT", 11: "TRIBBS.SYS"}

	// Synchronet's install recipes write names for the numbers.
	sbbsTypes = map[string]int{
		"XTRN_NONE": 0, "XTRN_SBBS": 1, "XTRN_WWIV": 2, "XTRN_DOOR_SYS": 3, "XTRN_RBBS": 4, "XTRN_WILDCAT": 5, "XTRN_PCBOARD": 6,
		"XTRN_SPITFIRE": 7, "XTRN_GAP": 8, "XTRN_SR": 9, "XTRN_RBBS1": 10, "XTRN_TRIBBS": 11, "XTRN_DOOR32": 12,
	}
	sbbsSettings = map[string]int{
		"XTRN_MULTIUSER": sbbsMultiUser, "XTRN_STDIO": sbbsStdio, "XTRN_IO_INTS": sbbsStdio, "XTRN_STARTUPDIR": sbbsStartupDir,
		"XTRN_BIN": sbbsBinary, "XTRN_NATIVE": sbbsNative, "EX_NATIVE": sbbsNative, "XTRN_NOECHO": sbbsNoEcho, "XTRN_UTF8": sbbsUTF8,
		"XTRN_ANSI": 0, "XTRN_LWRCASE": 0, "XTRN_PAUSE": 0, "XTRN_SH": 0, "XTRN_UART": 0, "XTRN_FOSSIL": 0, "XTRN_NODISPLAY": 0,
		"XTRN_REALNAME": 0, "XTRN_TEMP_DIR": 0, "XTRN_CHKTIME": 0, "XTRN_MODUSERDAT": 0, "XTRN_CONIO": 0,
	}

	sbbsToken = lazy.Regexp(`%.`)
	mildARS   = lazy.Regexp(`(?i)^(\s|&|AND|ANSI|CP437|UTF8|(COLS|ROWS) *\d+|(NOT |!) *GUEST|(LEVEL *|\b)([1-4]?\d|50)\b)*$`)
)

func readSynchronet(path string, file iniFile) *List {
	ctrl := filepath.Dir(path)
	l := &List{Host: Synchronet, Path: path, root: filepath.Dir(ctrl)}
	nodes := 0
	for find(l.root, "node"+strconv.Itoa(nodes+1)) != "" {
		nodes++
	}
	const usualNodes = 4
	for _, s := range file {
		kind, name, _ := strings.Cut(s.name, ":")
		if strings.EqualFold(kind, "prog") {
			l.entries = append(l.entries, sbbsProgram(file, s, name, ctrl, cmp.Or(nodes, usualNodes)))
		} else if !strings.EqualFold(kind, "event") {
			for _, fault := range s.faults {
				l.Notes.add(fault)
			}
		}
	}
	for _, s := range file {
		if kind, code, _ := strings.Cut(s.name, ":"); strings.EqualFold(kind, "event") {
			l.addEvent(s, code)
		}
	}
	return l
}

func sbbsProgram(file iniFile, s *section, name, ctrl string, nodes int) *entry {
	e := &entry{key: strings.ToUpper(name), code: name[strings.LastIndex(name, ":")+1:], base: ctrl, dir: unquote(s.values["startup_dir"])}
	d := &e.door
	d.Name, d.Minutes = e.label(cmp.Or(unquote(s.values["name"]), e.code)), s.number("max_time", nil)
	rules := []string{s.values["ars"], s.values["execution_ars"]}
	if code, _, in := strings.Cut(name, ":"); in {
		if sec := file.section("sec:" + code); sec == nil {
			e.restrict(rule{text: "that of the missing [sec:" + code + "]"})
		} else {
			d.Category, rules = e.label(cmp.Or(unquote(sec.values["name"]), code)), append(rules, sec.values["ars"])
			s.faults = append(s.faults, sec.faults...)
		}
	}
	for _, ars := range rules {
		e.restrict(rule{unquote(ars), mildARS().MatchString(unquote(ars))})
	}

	kind, settings := s.number("type", sbbsTypes), s.number("settings", sbbsSettings)
	if d.Dropfile = sbbsDropfiles[kind]; d.Dropfile == "" && kind != 0 {
		e.lacksDropfile(cmp.Or(sbbsOtherDropfiles[kind], "of type "+strconv.Itoa(kind)))
	}
	if d.Encoding = manifest.CP437; settings&sbbsUTF8 != 0 {
		d.Encoding = manifest.UTF8
	}
	if settings&sbbsStdio == 0 {
		d.IO = manifest.Socket
	} else if d.IO = manifest.Stdio; settings&(sbbsBinary|sbbsNoEcho) != 0 {
		d.TTYMode = manifest.Raw
	}
	if isScript(s.values["cmd"]) {
		e.refuse(fmt.Sprintf("%q is a script that needs Synchronet.", s.values["cmd"]))
	}
	e.run = e.sbbsCommand(s.values["cmd"], settings)
	switch d.MaxNodes = 1; {
	case settings&sbbsMultiUser == 0:
	case settings&sbbsStartupDir != 0 && !e.run.uses("{dropfile"):
		e.notes.add("It gets one node, since it reads its dropfile from the game's own folder.")
	default:
		d.MaxNodes, d.Remarks.Nodes = nodes, "Synchronet let several callers in at once"
	}
	if line := s.values["clean_cmd"]; isScript(line) {
		e.notes.add(fmt.Sprintf("Its clean-up %q is a script that needs Synchronet.", line))
	} else if line != "" {
		cleanup := e.sbbsCommand(line, settings)
		e.cleanup = &cleanup
	}
	for _, lost := range [][2]string{{"cost", "Its cost in credits"}, {"event", "Running it at an event such as log-on"}, {"max_inactivity", "Its idle limit"}} {
		if value := s.text(lost[0]); value != "" && value != "0" {
			e.notes.add(fmt.Sprintf("%s (%s=%s) is dropped.", lost[1], lost[0], value))
		}
	}
	for _, fault := range s.faults {
		e.refuse(fault)
	}
	return e
}

func isScript(line string) bool { return strings.HasPrefix(line, "?") || strings.HasPrefix(line, "*") }

func (e *entry) sbbsCommand(line string, settings int) command {
	values := map[string]string{
		"%#": "{node}", "%a": "{user:handle}", "%t": "{seconds_left}", "%r": "{terminal:rows}", "%w": "{terminal:cols}",
		"%1": "{user:id}", "%s": gameDir, "%.": "", "%%": "%", "%n": "{dropfile_dir}/", "%g": "{dropfile_dir}/",
	}
	if e.door.Dropfile != "" {
		values["%f"] = dropfileToken(e.door.Dropfile)
	}
	native := settings&sbbsNative != 0
	if native && e.door.IO == manifest.Socket {
		values["%h"] = "{socket}"
	}
	return syntax{sbbsToken(), func(token string) (string, bool) {
		value, known := values[strings.ToLower(token)]
		return value, known
	}}.command(words(line), native)
}

// addEvent makes a timed event the maintenance of the door that it names, or whose folder it runs in.
func (l *List) addEvent(s *section, code string) {
	const disabled = 1 << 3
	settings, line := s.number("settings", sbbsSettings), s.values["cmd"]
	schedule, whyNot := sbbsSchedule(s)
	if len(s.faults) == 0 && (settings&disabled != 0 || schedule == "" && whyNot == "") {
		return // it did not run by the clock there either
	}
	dir := unquote(s.values["startup_dir"])
	e := l.owner(s.text("xtrn"), dir)
	switch {
	case e == nil:
		l.Notes.add(fmt.Sprintf("The timed event %s belongs to no door.", code))
		return
	case len(s.faults) > 0:
		whyNot = s.faults[0]
	case isScript(line):
		whyNot = "It is a script that needs Synchronet."
	case e.event != nil:
		whyNot = "A door has one maintenance command. Call both from a script or batch file."
	case dir != "" && !sameDir(dir, e.dir):
		whyNot = "It runs in another folder than the door."
	}
	if whyNot != "" {
		e.notes.add(fmt.Sprintf("Its timed event %s, %q, is dropped. %s", code, line, whyNot))
		return
	}
	event := e.sbbsCommand(line, settings)
	e.event, e.schedule = &event, schedule
}

func (l *List) owner(code, dir string) *entry {
	for _, e := range l.entries {
		if code != "" && strings.EqualFold(e.code, code) || code == "" && dir != "" && sameDir(e.dir, dir) {
			return e
		}
	}
	return nil
}

func sameDir(a, b string) bool {
	return strings.EqualFold(filepath.Clean(slashes(a)), filepath.Clean(slashes(b)))
}

// sbbsSchedule gives neither result for an event that has no day.
func sbbsSchedule(s *section) (schedule, whyNot string) {
	const week, day = 0x7f, 24 * 60
	days, minute, every := s.number("days", nil)&week, s.number("time", nil), s.number("freq", nil)
	if days == 0 {
		return "", ""
	}
	weekdays, dates, months := cronField(days, 0, 7), cronField(s.number("mdays", nil)>>1, 1, 31), cronField(s.number("months", nil), 1, 12)
	switch {
	case every > 0 && weekdays+dates+months == "***":
		return fmt.Sprintf("@every %dm", every), ""
	case every > 0 || minute >= day || weekdays != "*" && dates != "*": // cron would run on either day
		return "", "A cron schedule cannot say when it runs."
	}
	return fmt.Sprintf("%d %d %s %s %s", minute%60, minute/60, dates, months, weekdays), ""
}

// cronField lists the values of the set bits, the lowest of which stands for first.
func cronField(bits, first, count int) string {
	var values []string
	for i := range count {
		if bits&(1<<i) != 0 {
			values = append(values, strconv.Itoa(first+i))
		}
	}
	if len(values) == 0 || len(values) == count {
		return "*"
	}
	return strings.Join(values, ",")
}
