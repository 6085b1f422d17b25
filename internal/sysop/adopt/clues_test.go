package adopt

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestGuessesFromAFolder(t *testing.T) {
	pe := "MZ" + strings.Repeat("\x00", 0x3a) + "\x40\x00\x00\x00PE\x00\x00"
	for want, files := range map[string]map[string]string{
		"DQ.EXE dorinfo_def cp437":        {"SETUP.EXE": "MZ DOOR.SYS", "INSTALL.BAT": "x", "DQ.EXE": "MZ", "SYSOP.DOC": "Give it DORINFO1.DEF"},
		"quest door32_sys cp437":          {"quest": "\x7fELF door32.sys"},
		"quest door_sys cp437":            {"quest": "\x7fELF door.sys door32.sys", "libq.so.1": "\x7fELF", "other": "#!/bin/sh"},
		"run.sh  cp437":                   {"run.sh": "#!/bin/sh", "a.ans": strings.Repeat("\xcd", 9)},
		"run.py  utf8":                    {"run.py": "#!/usr/bin/python3\n# ══════"},
		"GO.BAT door_sys cp437":           {"QUEST.EXE": "MZ DOOR.SYS", "GO.BAT": "@ECHO OFF\r\nQUEST %1\r\n", "LOCAL.BAT": "QUEST 0 %1"},
		"run  utf8":                       {"run": "\x7fELF", "quest.bat": "quest %1"},
		"holds the installer INSTALL.EXE": {"INSTALL.EXE": "MZ DOOR.SYS", "QUEST.1": "x"},
		"unsure":                          {"A.EXE": "MZ", "B.EXE": "MZ"},
		"Q.EXE is a Windows":              {"Q.EXE": pe, "SETUP.BAT": "x"},
		"holds no program":                {"README": "x"},
	} {
		dir := filepath.Join(t.TempDir(), "quest")
		if err := os.Mkdir(dir, 0o755); err != nil {
			t.Fatal(err)
		}
		for name, body := range files {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(body), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		g, err := Open(dir, Options{})
		if err != nil {
			t.Fatal(err)
		}
		got := "unsure"
		if found, sure, err := g.Programs(); err != nil {
			got = err.Error()
		} else if d := g.Guess(found[0], Fixed{}); sure {
			got = d.Program.Name + " " + string(d.Dropfile) + " " + string(d.Encoding)
		}
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
