package adopt

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"lintel/internal/config/manifest"
)

func TestUsagesIn(t *testing.T) {
	for notes, want := range map[string]string{
		`Usage: QUEST.EXE /N<node> /P<dropfile path> [/L]`:   "[[/N{node} /P{dropfile_dir}]]",
		"Quest reads DOOR.SYS\r\n  quest c:\\bbs\\door.sys":  "[[{dropfile}]]",
		"QUEST /L\r\nQuest needs a path to the drop file.\n": "[]",
		"./quest --path /bbs/temp/$1/ \"$@\"":                "[[--path {dropfile_dir}]]",
		`C:\DOORS\QUEST TWNODE=%1 /DREW`:                     "[[TWNODE={node} /DREW]]",
		`quest -n *NODE -d ..\..\NODE*NODE`:                  "[[-n {node} -d {dropfile_dir}]]",
		"quest NODE%1.CFG\nquest OTHER.CFG":                  "[[NODE{node}.CFG]]",
		"quest /N# [/P<path>]":                               "[[/N{node}] [/N{node} /P{dropfile_dir}]]",
		"quest /M# /P<path>\nquest -t 60 <path>":             "[]", // minutes are no node
		"conquest 1\nquest_cfg 1":                            "[]",
	} {
		if got := fmt.Sprint(usagesIn([]byte(notes), "QUEST.EXE", []string{"node1.cfg"})); got != want {
			t.Errorf("%q gave %s, want %s", notes, got, want)
		}
	}
}

func TestUsagesInHelp(t *testing.T) {
	help := []string{"1 - Node Number (-N x)", "-L - Run in local mode with no drop file", "-from string", "the drop file's folder", "-v verbose"}
	want := "[[-N {node} -from {dropfile_dir}] [-from {dropfile_dir}] [-N {node} -from {dropfile}] [-from {dropfile}]]"
	if got := fmt.Sprint(usagesInHelp(help)); got != want {
		t.Errorf("got %s", got)
	}
}

func TestOldPaths(t *testing.T) {
	dir := t.TempDir()
	if err := os.MkdirAll(filepath.Join(dir, "data", "maps"), 0o755); err != nil {
		t.Fatal(err)
	}
	var o oldPaths
	notFound := []string{`C:\SCORES.TXT`, `C:\DATA\NEW.DAT`, `C:\XTRN\Q\DATA\MAPS`, `E:\NODE1\DOOR.SYS`, `C:\BBS\NODE1\CHAIN.TXT`, `C:\BBS\NODE1\DOOR.SYS`, `..\DOOR.SYS`}
	if !o.learn(dir, []byte("@echo off\r\ncd \\doors\\q\r\nq\r\ncd \\bbs\r\n"), notFound) || o.learn(dir, []byte("cd data\r\n"), notFound) {
		t.Error("the first lesson must be news, and the second not")
	}
	if got, want := fmt.Sprintf("%v %s %v", o.homes, o.dropDir, o.formats), `[DOORS/Q XTRN/Q] C:\BBS\NODE1 [door_sys chain_txt]`; got != want || o.shared() {
		t.Errorf("got %s, want %s", got, want)
	}
	s := Setup{Program: Program{Name: "Q.EXE", Kind: DOS}, Args: []string{"N={node}"}, Dropfile: manifest.DoorSys, old: o}
	if err := s.addTo(dir); err != nil {
		t.Fatal(err)
	}
	text, _ := os.ReadFile(filepath.Join(dir, "XTRN", "Q", wrapper))
	if want := "MD C:\\BBS\\NODE%1\r\nCOPY D:\\DOOR.SYS C:\\BBS\\NODE%1 >NUL\r\nQ.EXE N=%1\r\nDEL C:\\BBS\\NODE%1\\DOOR.SYS\r\n"; !strings.HasSuffix(string(text), want) {
		t.Errorf("the batch file is %q", text)
	}
	if s.addTo(dir) == nil {
		t.Error("it replaced what was there")
	}
}

func FuzzClues(f *testing.F) {
	f.Add([]byte("\xba Quest v1.0 - go\r\nQUEST /N# DOOR.SYS\r\nCommand=QUEST\nParameters=*NODE\ncd \\a\\b\nC:\\N1\\DOOR.SYS"))
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, data []byte) {
		identify("Q.EXE", append([]byte("MZ"), data...))
		name, description := readDIZ(data)
		lines := strings.Split(string(data), "\n")
		all := name + description + fmt.Sprint(usagesIn(data, "QUEST.EXE", nil), usagesIn(hostCommands(data), "QUEST.EXE", nil), usagesInHelp(lines))
		if strings.ContainsFunc(all, func(r rune) bool { return !unicode.IsPrint(r) || r == '\ufffd' }) {
			t.Fatalf("%q is not plain text", all)
		}
		var o oldPaths
		o.learn(dir, data, lines)
		for _, path := range o.homes {
			if !filepath.IsLocal(path) {
				t.Fatalf("the link %q would lie outside the game", path)
			}
		}
	})
}
