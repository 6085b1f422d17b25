package adopt

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"lintel/internal/config/manifest"
)

func TestLikelyArgs(t *testing.T) {
	for notes, want := range map[string]string{
		`Usage: QUEST.EXE /N<node> /P<dropfile path> [/L]`:   "/N{node} /P{dropfile_dir}",
		"Quest reads DOOR.SYS\r\n  quest c:\\bbs\\door.sys":  "{dropfile:door_sys}",
		"QUEST /L\r\nQuest needs a path to the drop file.\n": "",
	} {
		if got := strings.Join(likelyArgs("QUEST.EXE", manifest.DoorSys, []byte(notes)), " "); got != want {
			t.Errorf("%q gave %q, want %q", notes, got, want)
		}
	}
}

func TestGuessesFromAFolder(t *testing.T) {
	pe := "MZ" + strings.Repeat("\x00", 0x3a) + "\x40\x00\x00\x00PE\x00\x00"
	for want, files := range map[string]map[string]string{
		"DQ.EXE dorinfo_def cp437": {"SETUP.EXE": "MZ DOOR.SYS", "INSTALL.BAT": "x", "DQ.EXE": "MZ", "SYSOP.DOC": "Give it DORINFO1.DEF"},
		"quest door32_sys cp437":   {"quest": "\x7fELF door32.sys"},
		"quest door_sys cp437":     {"quest": "\x7fELF door.sys door32.sys", "libq.so.1": "\x7fELF", "other": "#!/bin/sh"},
		"run.sh  cp437":            {"run.sh": "#!/bin/sh", "a.ans": strings.Repeat("\xcd", 9)},
		"run.py  utf8":             {"run.py": "#!/usr/bin/python3\n# ══════"},
		"unsure":                   {"A.EXE": "MZ", "B.EXE": "MZ"},
		"Q.EXE is a Windows":       {"Q.EXE": pe, "SETUP.BAT": "x"},
		"holds no program":         {"README": "x"},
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
		} else if d := g.Guess(found[0]); sure {
			got = d.Program.Name + " " + string(d.Dropfile) + " " + string(d.Encoding)
		}
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func FuzzClues(f *testing.F) {
	f.Add([]byte("\xba Quest v1.0 - go\r\nQUEST /N# DOOR.SYS"))
	f.Fuzz(func(t *testing.T, data []byte) {
		identify("Q.EXE", append([]byte("MZ"), data...))
		name, description := readDIZ(data)
		args := likelyArgs("QUEST.EXE", manifest.DoorSys, data)
		if all := name + description + strings.Join(args, ""); strings.ContainsFunc(all, func(r rune) bool { return !unicode.IsPrint(r) || r == '\ufffd' }) {
			t.Fatalf("%q is not plain text", all)
		}
	})
}
