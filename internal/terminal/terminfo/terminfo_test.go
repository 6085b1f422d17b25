package terminfo

import (
	"bytes"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"lintel/internal/terminal/term"
	"lintel/internal/testing/prereq"
)

func debian(name string) bool {
	return slices.Contains([]string{"ansi", "pcansi", "xterm", "xterm-256color", "tmux", "tmux-256color", "vt220", "unknown"}, name)
}

func TestDescribe(t *testing.T) {
	for _, c := range []struct {
		line        Line
		name, entry string
	}{
		{Line{Term: "tmux-256color"}, "tmux-256color", ""},
		{Line{Term: "xterm-kitty"}, "xterm-256color", ""},
		{Line{Term: "foot"}, "xterm-256color", ""},
		{Line{Term: "tmux-direct"}, "tmux-256color", ""},
		{Line{Term: "vt420"}, "vt220", ""},
		{Line{Term: "never-heard-of"}, "xterm", ""},
		{Line{Term: "unknown"}, "xterm", ""},
		{Line{Term: "dumb", Emulated: true}, "dumb", ""},
		{Line{Term: "tmux", Door: term.CP437, Emulated: true}, "ansi", "emulated"},
		{Line{Term: "syncterm", Caller: term.CP437}, "syncterm", "syncterm-utf8"},
		{Line{Term: "syncterm", Door: term.CP437, Caller: term.CP437}, "syncterm", "syncterm-cp437"},
		{Line{Term: "ansi", Door: term.CP437, Caller: term.CP437}, "ansi", "bbs-cp437"},
		{Line{Term: "never-heard-of", Caller: term.CP437}, "ansi", "bbs-utf8"},
	} {
		d := Describe(c.line, debian)
		if d.Name != c.name || (c.entry == "") != (d.Entry == nil) || c.entry != "" && !bytes.Equal(d.Entry, entry(c.entry)) {
			t.Errorf("%+v gave %s with %.30q, want %s with %q", c.line, d.Name, d.Entry, c.name, c.entry)
		}
		if name := d.Portable(debian).Name; name != "dumb" && !debian(name) {
			t.Errorf("%+v gives a set-ID program %s", c.line, name)
		}
	}
	if d := Describe(Line{Term: "xterm"}, func(string) bool { return false }); !bytes.Equal(d.Entry, entry("modern")) {
		t.Errorf("a host with no entries gives %+v", d)
	}
}

func TestCompiledEntriesMatchTheirSource(t *testing.T) {
	fresh := t.TempDir()
	if said, err := exec.Command(prereq.Program(t, "tic"), "-x", "-o", fresh, "entries.ti").CombinedOutput(); err != nil {
		t.Fatalf("tic: %v\n%s", err, said)
	}
	// Versions of tic lay their files out differently, so the two are compared as text.
	text := func(dir, name string) string {
		out, err := exec.Command(prereq.Program(t, "infocmp"), "-x", "-1", "-A", dir, name).Output()
		if err != nil {
			t.Fatalf("infocmp %s in %s: %v", name, dir, err)
		}
		_, entry, _ := strings.Cut(string(out), "\n")
		return entry
	}
	committed := t.TempDir()
	files, _ := fs.Glob(compiled, "compiled/*/*")
	for _, file := range files {
		name := filepath.Base(file)
		for _, place := range pathsOf(name) {
			place = filepath.Join(committed, place)
			_ = os.MkdirAll(filepath.Dir(place), 0o755) // the write fails in its place
			if err := os.WriteFile(place, entry(name), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if text(committed, name) != text(fresh, name) {
			t.Errorf("%s is not what entries.ti compiles to; run go generate ./... and commit it", file)
		}
	}
}
