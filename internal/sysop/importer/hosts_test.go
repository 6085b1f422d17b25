package importer

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"
)

const synchronetList = `
[sec:RPG]
	name: "\x01hRole play"
[prog:RPG:CAVE]
	name=Cave; the return
	type=3
	settings=1
	cmd=cave%. /N%# /P%n %s
	clean_cmd=tidy %#
	startup_dir=C:\SBBS\XTRN\CAVE\
	max_time=45
[prog:RPG:STAR]
	type=12
	settings=0x804001
	cmd=star -D %f -h%h -t %t "%a" --at=/sbbs/node%#/ {x}
	startup_dir=../xtrn/star
[event:CAVEDAY]
	cmd=cave /MAINT
	days=0x42
	time=270
	xtrn=cave
`

func TestSynchronet(t *testing.T) {
	b := newBoard(t, files{
		listINI: synchronetList, "node1/node.ini": "", "node2/node.ini": "", "xtrn/star/star": script,
		"xtrn/cave/Cave.Exe": dosEXE, "xtrn/cave/TIDY.BAT": "DEL X", "xtrn/cave/CAVE.CFG": `C:\SBBS\NODE1\DOOR.SYS`,
	})
	r := b.importAll()
	wantWritten(t, r[0], `"Cave; the return"`, `"category": "Role play"`, `"command": "Cave.Exe"`, `["/N{node}", "/P{dropfile_dir}", "C:\\"]`,
		`["door_sys"]`, `"max_nodes": 2`, `"engine": "builtin"`, `"PCBDRIVE":"D:"`, `"timeout_ms": 2700000`, `"visibility": "mods_only"`,
		`"cleanup": {"command": "TIDY.BAT", "args": ["{node}"]}`, `{"schedule": "30 4 * * 1,6", "command": "Cave.Exe", "args": ["/MAINT"]}`)
	wantNote(t, r[0], Imported, `CAVE.CFG (C:\SBBS\NODE1\)`)
	wantWritten(t, r[1], `"{manifest_dir}/star/star"`, `"io": "socket"`, `"output_encoding": "utf8"`,
		`["-D", "{dropfile:door32_sys}", "-h{socket}", "-t", "{seconds_left}", "{user:handle}", "--at={dropfile_dir}/", "{{x}"]`)
	if info, err := os.Stat(filepath.Join(b.Home.Doors, "star", "star")); err != nil || info.Mode()&0o100 == 0 {
		t.Errorf("the copy cannot be run: %v", err)
	}
}

func TestWhatSynchronetHasAndLintelLacks(t *testing.T) {
	const sysopOnly, modsOnly, disabled = `"visibility": "sysop_only"`, `"visibility": "mods_only"`, `"enabled": false`
	for _, c := range []struct{ lines, note, written string }{
		{"cmd=?game.js", "needs Synchronet", ""},
		{"cmd=win\nsettings=0x4000", "is for Windows", ""},
		{"cmd=gone", `"gone" is missing`, ""},
		{"cmd=game\ncmd=win", "second value", ""},
		{"cmd=game\nmax_time=1.5", "whole number", ""},
		{"cmd=game\nars SYSOP", "not KEY=VALUE", ""},
		{"cmd=game %i", "no token for %i", disabled},
		{"cmd=game > log", "shell's signs", disabled},
		{"cmd=game\ntype=6", "PCBOARD.SYS", disabled},
		{"cmd=game\nars=SYSOP", "SYSOP", sysopOnly},
		{"cmd=game\nexecution_ars=LEVEL 90", "LEVEL 90", sysopOnly},
		{"cmd=game\nars=ANSI AND AGE 18", "AGE 18", sysopOnly},
		{"cmd=game\n[sec:S]\nars=90", `"90"`, sysopOnly},
		{"cmd=game\nars=LEVEL 20 AND NOT GUEST", "is dropped", modsOnly},
		{"cmd=game\nsettings=0x41", "one node", `"max_nodes": 1`},
		{"cmd=game\nclean_cmd=game %f", "clean-up", modsOnly},
		{"cmd=game\nname=Caf\x82", "CP437", "Café"},
		{"cmd=game\n[event:E]\nxtrn=G\ncmd=game\ndays=2\nfreq=60", "cannot say when", modsOnly},
	} {
		b := newBoard(t, files{listINI: "[sec:S]\n[prog:S:G]\nstartup_dir=../xtrn/g\n" + c.lines, "xtrn/g/GAME.COM": dosCOM, "xtrn/g/win.exe": windowsEXE})
		if r := b.importAll()[0]; c.written == "" {
			wantNote(t, r, Skipped, c.note)
		} else {
			wantNote(t, r, Imported, c.note)
			wantWritten(t, r, c.written)
		}
	}
}

const gameSrvList = "[DOOR]\r\nName=Cave\r\nCommand=DOORS\\CAVE\\CAVE.EXE\r\nParameters=N=*NODE *MINUTESLEFT ***ALIAS *DOORSYS\r\nNative=False"

func TestGameSrv(t *testing.T) {
	b := newBoard(t, files{
		"doors/cave.ini": gameSrvList, "doors/cave/cave.exe": dosEXE, "doors/_sample.ini": "[DOOR]",
		"doors/star.ini": "[DOOR]\nCommand=doors/star/star\nParameters=-D*DOOR32 *SOCKETHANDLE\nPlatform=Linux", "doors/star/star": script,
		"config/gamesrv.ini": "[CONFIGURATION]\nLastNode=3",
		"menus/main.ini":     "[C]\nAction=RunDoor\nParameters=cave\nRequiredAccess=10\n[S]\nAction=ChangeMenu\nParameters=Staff\nRequiredAccess=100",
		"menus/staff.ini":    "[S]\nAction=RunDoor\nParameters=STAR\n[Q]\nAction=ChangeMenu\nParameters=Main",
	})
	r := b.importAll()
	if len(r) != 2 {
		t.Fatalf("got %d doors", len(r))
	}
	wantWritten(t, r[0], `["{node}", "{minutes_left}", "{user:handle}", "{dropfile:door_sys}"]`, `"max_nodes": 3`, `"visibility": "mods_only"`)
	// By way of the link, as the game's own CD goes.
	if batch, err := os.ReadFile(filepath.Join(b.Home.Doors, "cave/DOORS/CAVE/LINTEL.BAT")); !strings.Contains(string(batch), "\ncave.exe N=%1 %2 %3 %4\r") {
		t.Errorf("the batch file is %q, %v", batch, err)
	}
	wantWritten(t, r[1], `["-D{dropfile:door32_sys}", "{socket}"]`, `"io": "socket"`, `"visibility": "sysop_only"`)
}

const enigmaList = `{
	includes: [ "main.hjson" ]
	common: { nodes: 3 }
	menus: {
		doorStar: {
			desc: Star Lanes
			module: abracadabra
			config: {
				name: Star
				dropFileType: DORINFO
				cmd: /home/bbs/enigma/doors/star/star
				args: [ "{dropFilePath}", "{dropFile}", "{userId}", 7, "/home/bbs/enigma/doors/star/star.cfg" ]
				nodeMax: @reference:common.nodes
				encoding: utf8
				env: { MODE: "fast", API_TOKEN: "hunter2" }
			}
		}
		doorEdit: { module: "abracadabra", config: { cmd: "sh", args: ["doors/edit/edit.sh"] } }
		doorDial: { module: "abracadabra", config: { cmd: "doors/edit/edit.sh", io: "socket" } }
		doorEmu: { module: "abracadabra", config: { cmd: "/usr/bin/dosemu" } }
		doorFar: { module: "bbs_link" }
	}
}`

func TestEnigma(t *testing.T) {
	r := newBoard(t, files{
		"config/config.hjson": `general: { menuFile: "menus/main.hjson" }`, "config/menus/doors.hjson": enigmaList,
		"config/menus/main.hjson": `{ includes: ["doors.hjson"], menus: { main: { submit: [
			{ action: "@menu:doorStar" }, { action: [{ acs: "GM[sysops]", action: "@menu:doorEdit" }] } ] } } }`,
		"doors/star/star": script, "doors/star/star.cfg": "", "doors/edit/edit.sh": script,
	}).importAll()
	wantWritten(t, r[0], `"Star Lanes"`, `"max_nodes": 3`, `"output_encoding": "utf8"`, `"env": {"MODE":"fast"}`, `"visibility": "mods_only"`,
		`["{dropfile:dorinfo_def}", "DORINFO.DEF", "{user:id}", "7", "{manifest_dir}/star/star.cfg"]`)
	wantNote(t, r[0], Imported, "API_TOKEN is dropped")
	if strings.Contains(strings.Join(r[0].Notes, ""), "hunter2") {
		t.Errorf("a note shows the secret: %q", r[0].Notes)
	}
	wantWritten(t, r[1], `["{manifest_dir}/dooredit/edit.sh"]`, `"visibility": "sysop_only"`)
	wantNote(t, r[2], Imported, "dials a port")
	wantNote(t, r[3], Skipped, "emulator")
	wantNote(t, r[4], Skipped, "another host")
}

// wantPlain checks that nothing in a list can reach the sysop's terminal as a control.
func wantPlain(t *testing.T, entries ...*entry) {
	for _, e := range entries {
		if text := e.door.Name + e.door.Category + e.refusal + strings.Join(e.notes, ""); strings.ContainsFunc(text, unicode.IsControl) {
			t.Errorf("a control in %q", text)
		}
	}
}

func FuzzSynchronet(f *testing.F) {
	f.Add(synchronetList)
	path := filepath.Join(f.TempDir(), listINI)
	f.Fuzz(func(t *testing.T, text string) {
		if file, err := parseINI(text); err == nil {
			wantPlain(t, readSynchronet(path, file).entries...)
		}
	})
}

func FuzzGameSrv(f *testing.F) {
	f.Add(gameSrvList)
	f.Fuzz(func(t *testing.T, text string) {
		if file, _ := parseINI(text); file.section("door") != nil {
			wantPlain(t, gameSrvDoor(file.section("door"), "cave", "", 1))
		}
	})
}

func FuzzEnigma(f *testing.F) {
	f.Add(enigmaList)
	f.Fuzz(func(t *testing.T, text string) {
		if top, err := parseHJSON(text); err == nil {
			var l List
			l.addMenus(top)
			wantPlain(t, l.entries...)
		}
	})
}

func TestAGameForOneCallerGetsOneNode(t *testing.T) {
	r := newBoard(t, files{
		listINI: "[sec:A]\n[prog:A:BRE]\nname=Barons # old\ntype=3\nsettings=1\ncmd=bre %#\nstartup_dir=../xtrn/bre\n", "xtrn/bre/BRE.EXE": dosEXE, "xtrn/bre/SRDOOR.EXE": dosEXE,
	}).importAll()
	wantWritten(t, r[0], `"max_nodes": 1`)
	wantNote(t, r[0], Imported, "one caller at a time")
	wantNote(t, r[0], Imported, `"Barons # old" is kept whole`)
}
