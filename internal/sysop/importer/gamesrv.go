package importer

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/sysop/lazy"
)

var (
	gameSrvToken = lazy.Regexp(`\*(DOOR32|DOORSYS|DOORFILE|DORINFO[1xX]?|NODE|(SOCKET)?HANDLE|(MINUTES|SECONDS)LEFT|\*\*ALIAS|\*\*USERNAME|IPADDRESS|\*\*[A-Z]+)`)
	gameSrvValue = map[string]string{
		"*DOOR32": dropfileToken(manifest.Door32Sys), "*DOORSYS": dropfileToken(manifest.DoorSys), "*DOORFILE": dropfileToken(manifest.DoorfileSR),
		"*DORINFO": dropfileToken(manifest.DorinfoDef), "*DORINFO1": "{dropfile_dir}/DORINFO1.DEF", "*DORINFOX": dropfileToken(manifest.DorinfoDef),
		"*NODE": "{node}", "*HANDLE": "{socket}", "*SOCKETHANDLE": "{socket}", "*MINUTESLEFT": "{minutes_left}", "*SECONDSLEFT": "{seconds_left}",
		"***ALIAS": "{user:handle}", "***USERNAME": "{user:handle}",
	}
)

// iniFiles leaves out GameSrv's samples, whose names start with _.
func iniFiles(dir string) (files []string) {
	entries, _ := os.ReadDir(dir) // what is no folder holds nothing
	for _, e := range entries {
		if name := e.Name(); !e.IsDir() && strings.EqualFold(filepath.Ext(name), ".ini") && name[0] != '_' && name[0] != '.' {
			files = append(files, filepath.Join(dir, name))
		}
	}
	return files
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

func readGameSrv(path string, files []string) *List {
	l := &List{Host: GameSrv, Path: path, root: filepath.Dir(filepath.Dir(files[0]))}
	menus, nodes := l.gameSrvMenus(), l.gameSrvNodes()
	for _, name := range files {
		file, err := readINI(name)
		if s := file.section("door"); s != nil {
			e := gameSrvDoor(s, stem(name), l.root, nodes)
			e.restrict(menus.guard("door "+e.key, "main"))
			l.entries = append(l.entries, e)
		} else if err != nil {
			l.Notes.add(err.Error())
		} else {
			l.Notes.add(name + " has no [DOOR] section.")
		}
	}
	return l
}

func gameSrvDoor(s *section, code, root string, nodes int) *entry {
	e := &entry{key: strings.ToLower(code), code: code, base: root}
	d := &e.door
	d.Name, d.Encoding = e.label(cmp.Or(unquote(s.values["name"]), code)), manifest.CP437
	platform := strings.ToLower(s.text("platform"))
	native := platform != "dos"
	if platform == "" || platform == "unknown" {
		native = slices.Contains([]string{"true", "yes", "on", "1"}, strings.ToLower(s.text("native")))
	}
	e.run = syntax{gameSrvToken(), func(token string) (string, bool) {
		value, known := gameSrvValue[strings.ToUpper(token)]
		return value, known && (native || value != "{socket}")
	}}.command(append([]string{unquote(s.values["command"])}, words(s.values["parameters"])...), native)

	// GameSrv writes every format, so a list need not say which the game reads.
	d.Dropfile, d.MoreDropfiles = manifest.DoorSys, []manifest.Format{manifest.DorinfoDef, manifest.DoorfileSR}
	if door32 := e.run.uses(dropfileToken(manifest.Door32Sys)); door32 || e.run.uses("{socket}") {
		d.MoreDropfiles, d.IO = append(d.MoreDropfiles, manifest.Door32Sys), manifest.Socket
	}
	if d.MaxNodes = 1; e.run.uses("{node}") || e.run.uses("{dropfile") {
		d.MaxNodes, d.Remarks.Nodes = nodes, "GameSrv's LastNode, or its default; write 1 if the game was written for one caller"
	}
	for _, fault := range s.faults {
		e.refuse(fault)
	}
	return e
}

func (l *List) gameSrvNodes() int {
	const usual = 5
	file, _ := readINI(find(l.root, "config/gamesrv.ini")) // GameSrv also runs without it
	if s := file.section("configuration"); s != nil {
		return cmp.Or(s.number("lastnode", nil), usual)
	}
	return usual
}

// gameSrvMenus reads the access levels, which stand in the menus and not with the doors.
func (l *List) gameSrvMenus() ways {
	const newUser = 10
	menus := ways{}
	for _, name := range iniFiles(find(l.root, "menus")) {
		file, err := readINI(name)
		if err != nil {
			l.Notes.add("The access levels in a menu were not read: " + err.Error())
		}
		for _, s := range file {
			level, target := s.number("requiredaccess", nil), strings.ToLower(s.text("parameters"))
			in := way{strings.ToLower(stem(name)), rule{fmt.Sprintf("RequiredAccess=%s", s.text("requiredaccess")), level <= newUser && len(s.faults) == 0}}
			switch strings.ToLower(s.text("action")) {
			case "rundoor":
				menus["door "+target] = append(menus["door "+target], in)
			case "changemenu":
				menus[target] = append(menus[target], in)
			case "telnet":
				l.Notes.add(fmt.Sprintf("The menu item %q is a telnet link to another host.", s.values["name"]))
			}
		}
	}
	return menus
}
