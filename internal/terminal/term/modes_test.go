package term

import (
	"bytes"
	"regexp"
	"strings"
	"testing"

	"github.com/charmbracelet/x/vt"
)

func watch(m *Modes, chunks ...[]byte) {
	for _, chunk := range chunks {
		_, _ = m.Write(chunk)
	}
}

func TestSaneKeepsTheLastScreen(t *testing.T) {
	for _, c := range []struct{ name, door, want string }{
		{"whole lines", "one\r\ntwo\r\n\x1b[0m", "one\ntwo\nnext"},
		{"mid-line", "one\r\n\x1b[31mtwo", "one\ntwo\nnext"},
		{"a bare line feed", "one\n", "one\nnext"},
		{"a bare return", "one\r", "one\nnext"},
		{"a stale saved cursor", "\x1b7one\r\ntwo\r\n", "one\ntwo\nnext"},
		{"a scroll region", "\x1b[1;2r\x1b[2;1Htwo", "\ntwo\nnext"},
		{"alternate screen left on", "one\r\n\x1b[?25;1049hgame", "one\nnext"},
		{"alternate screen left properly", "one\r\n\x1b[?1049hgame\x1b[?1049ltwo\r\n", "one\ntwo\nnext"},
		{"half a sequence", "one\x1b[3", "one\nnext"},
		{"half a title", "one\x1b]0;tit", "one\nnext"},
		{"line drawing", "one\r\n\x1b(0", "one\nnext"},
	} {
		var m Modes
		watch(&m, []byte(c.door))
		screen := vt.NewEmulator(20, 6)
		if _, err := screen.WriteString(c.door + string(m.Sane(UTF8)) + "next"); err != nil {
			t.Fatal(err)
		}
		got := strings.TrimRight(regexp.MustCompile(` +\n`).ReplaceAllString(screen.String(), "\n"), " \n")
		if got != c.want || screen.IsAltScreen() {
			t.Errorf("%s: the screen is %q, want %q", c.name, got, c.want)
		}
	}
}

func TestSaneSendsBBSTerminalsOnlyControlSequences(t *testing.T) {
	const door = "\x1b[?6h\x1b[1;3"
	var m Modes
	watch(&m, []byte(door))
	sane := string(m.Sane(CP437))
	if rest := regexp.MustCompile(`\x1b\[\??[0-9;]*[a-zA-Z]`).ReplaceAllString(door+sane, ""); rest != "\r\n" {
		t.Errorf("%q would be printed", rest)
	}
	if !strings.Contains(sane, "\x1b[?6l") {
		t.Errorf("origin mode is left on by %q", sane)
	}
}

func TestSaneUndoesOnlyWhatTheDoorSet(t *testing.T) {
	var untouched Modes
	for door, undo := range map[string]string{
		"\x1b[=255h": "\x1b[=255l", "\x1b[=1;2h": "\x1b[=1l\x1b[=2l", "\x1b[?25;33h": "\x1b[?33l", "\x1b[?67l": "\x1b[?67h",
		"\x1b[?69h": "\x1b[?69l", "\x1b[0;40 D": "\x1b[0;0 D", "\x1b[0;4*r": "\x1b[0;0*r", "\x1b[3g": tabStops,
		"\x1b]4;1;rgb:00/ff/00\x1b\\": "\x1b]104\x1b\\", "\x1b]11;#fff\a": "\x1b]111\x1b\\",
		"\x1b]11;?\a": "", "\x1b]4;1;?\a": "", "\x1b]0;title 4\a": "", "\x1b[255h\x1b[40D\x1b[?33l": "",
	} {
		var whole, pieces Modes
		watch(&whole, []byte(door+"\r\n"))
		watch(&pieces, bytes.Split([]byte(door+"\r\n"), nil)...)
		want := undo + string(untouched.Sane(CP437))
		if got := string(whole.Sane(CP437)); got != want || string(pieces.Sane(CP437)) != want {
			t.Errorf("after %q comes %q, want %q", door, got, want)
		}
	}
}
