package ftests

import (
	"encoding/json"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"lintel/internal/testing/harness"
)

func TestWhatADoorIsGiven(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Door("env", classic, `"command": "/usr/bin/env", "pty": false, "max_nodes": 5, "env_allowlist": ["LEVEL", "LANG"],
		"env": {"LEVEL": "hard", "HINT": "xyzzy", "LINTEL_USERNAME": "mallory"}`)
	b.Script("args", `printf '[%s]' "$@"; cat "$LINTEL_DOOR_CONTEXT" >context`, classic,
		`"args": ["{user:handle}", "{user:id}/{node}", "{terminal:cols}x{terminal:rows}", "{minutes_left}", "${HOME}", "{{x}", "{dropfile:door_sys}"]`)
	b.Script("fds", `for n in 3 4 5 6 7 8 9; do (true <&$n) 2>/dev/null && echo "open $n"; done; echo checked`)
	ada := b.User("Ada L", "mod")
	b.Prepare = func(cmd *exec.Cmd) {
		cmd.Env = append(cmd.Env, "DATABASE_URL=secret")
		cmd.ExtraFiles = []*os.File{os.Stderr}
	}
	b.Serve()

	ada.Term = "bad term; rm"
	env := map[string]string{}
	out, _, _ := strings.Cut(ada.SSH("-tt", "-o", "SetEnv=LD_PRELOAD=x", "play", "env").Stdout, "\x1b")
	for line := range strings.Lines(out) {
		name, value, _ := strings.Cut(strings.TrimSpace(line), "=")
		env[name] = value
	}
	record, node := b.Audit()[0], b.Path("dropfiles", "env", "node1")
	want := map[string]string{
		"PATH": "/usr/local/bin:/usr/bin:/bin:/usr/local/games:/usr/games", "TERM": "xterm", "LANG": "C.UTF-8",
		"HOME": b.Path("data", "doors", "env", "data"), "LEVEL": "hard", "HINT": "xyzzy", "LINTEL_REPORT": node + "/REPORT.TXT",
	}
	for name, value := range map[string]string{
		"DOOR_ID": "env", "USER_ID": "1", "USERNAME": "Ada L", "SECURITY_LEVEL": "90", "SESSION_ID": record.SessionID, "NODE": "1",
		"TERMINAL_WIDTH": "80", "TERMINAL_HEIGHT": "24", "DOOR_CONTEXT": node + "/context.json",
		"DROPFILES": node + "/DOOR.SYS", "DROPFILE_DIR": node, "DROPFILE_DOOR_SYS": node + "/DOOR.SYS",
	} {
		want["LINTEL_"+name], want["FOGLET_"+name] = value, value
	}
	if !maps.Equal(env, want) {
		t.Errorf("environment:\n got %v\nwant %v", env, want)
	}
	if want := map[string]string{"LEVEL": "hard", "LANG": "C.UTF-8", "HINT": "[REDACTED]", "LINTEL_USERNAME": "[REDACTED]"}; !maps.Equal(record.Env, want) {
		t.Errorf("the audit record has %v, want %v", record.Env, want)
	}

	expect(t, ada.SSH("args"), 0, "[Ada L][1/1][80x24][2][${HOME}][{x}]["+b.Path("dropfiles", "args", "node1", "DOOR.SYS")+"]")
	context := readFile(t, filepath.Join(b.Work, "context"))
	contains(t, context, `"door_id":"args"`, `"user_id":"1"`, `"handle":"Ada L"`, `"role":"mod"`, `"security_level":90`, `"terminal_width":80`)
	if out := ada.SSH("fds").Stdout; out != "checked\r\n" {
		t.Errorf("the door inherited descriptors: %q", out)
	}
}

func TestTwoCallersGetTheLowestFreeNodes(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("game", `echo "node $(sed -n 4p DOOR.SYS | tr -d '\r') for $(sed -n 10p door.sys)"; read x`,
		`"runtime": "classic_dropfile", "dropfiles": [{"format": "door_sys", "cwd": "session_working_dir"}], "max_nodes": 2`)
	ada, bob, cy := b.User("ada", "user"), b.User("bob", "user"), b.User("cy", "user")
	b.Serve()
	first := ada.Call("game").Expect("node 1 for ada")
	expect(t, ada.SSH("game"), 126, "already playing")
	bob.Call("game").Expect("node 2 for bob")
	expect(t, cy.SSH("game"), 126, "full")
	first.Type("\r").Wait()
	cy.Call("game").Expect("node 1 for cy")
}

func TestCopiesInTheWorkingFolderHarmNothing(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("game", `sed -n 10p DOOR.SYS; sed -n 10p door.sys; echo waiting; read x`, classic)
	b.Script("neighbour", `echo in`, classic)
	shipped := harness.WriteFile(t, filepath.Join(b.Work, "DOOR.SYS"), "the game's own", 0o644)
	precious := harness.WriteFile(t, filepath.Join(b.Dir, "precious"), "untouched", 0o644)
	link := filepath.Join(b.Work, "door.sys")
	if err := os.Symlink(precious, link); os.IsExist(err) {
		link = shipped // the file system ignores case
	}
	before, _ := filepath.Glob(filepath.Join(b.Work, "*"))
	ada, bob := b.User("ada", "user"), b.User("bob", "user")
	b.Serve()

	call := ada.Call("game").Expect("waiting")
	if n := strings.Count(call.Screen(), "ada"); n != 2 {
		t.Errorf("the door found the caller in %d copies, want 2:\n%s", n, call.Screen())
	}
	expect(t, bob.SSH("neighbour"), 126, "in use")
	call.Type("\r").Wait()
	after, _ := filepath.Glob(filepath.Join(b.Work, "*"))
	if !slices.Equal(before, after) || readFile(t, shipped) != "the game's own" || readFile(t, precious) != "untouched" || !exists(link) {
		t.Errorf("the folder had %v and has %v", before, after)
	}
}

func TestResizeReachesTheDoor(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("size", `trap 'stty size' WINCH; stty size; while :; do sleep 0.05; done`)
	ada := b.User("ada", "user")
	b.Serve()
	ada.Call("size").Expect("24 80").Resize(132, 43).Expect("43 132")
}

func allBytes() string {
	all := make([]byte, 256)
	for i := range all {
		all[i] = byte(i)
	}
	return string(all)
}

func TestEncodings(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	for _, encoding := range []string{"cp437", "utf8"} {
		b.Script(encoding, `printf '<'; cat out; printf '>'; dd bs=1 count=$(cat count) of=in 2>/dev/null`,
			`"tty_mode": "raw", "screen": "passthrough", "output_encoding": "`+encoding+`"`)
	}
	ada := b.User("ada", "user")
	b.Serve()
	for _, c := range []struct{ door, term, printed, shown, typed, read string }{
		{"cp437", "syncterm", allBytes(), allBytes(), allBytes(), allBytes()},
		{"cp437", "xterm", "\xc9\xcd\xbb\x82", "╔═╗é", "é€", "\x82?"},
		{"utf8", "xterm", "é \xdb ═", "é █ ═", "é€", "é€"},
		{"utf8", "syncterm", "╭“é”漢", "\xda\"\x82\"??", "\x82", "é"},
	} {
		harness.WriteFile(t, filepath.Join(b.Work, "out"), c.printed, 0o644)
		count, _ := json.Marshal(len(c.read))
		harness.WriteFile(t, filepath.Join(b.Work, "count"), string(count), 0o644)
		ada.Term = c.term
		expect(t, harness.Run(t, ada.Command("-tt", c.door), c.typed), 0, "<"+c.shown+">")
		if got := readFile(t, filepath.Join(b.Work, "in")); got != c.read {
			t.Errorf("a %s door read %q from %s, want %q", c.door, got, c.term, c.read)
		}
	}
}

func TestPipesEndWithTheCallersInput(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("shout", `test -t 0 || echo "no terminal" >&2; tr a-z A-Z`, `"pty": false`)
	ada := b.User("ada", "user")
	b.Serve()
	text := strings.Repeat("quiet\n", 200000)
	if r := harness.Run(t, ada.Command("shout"), text); r.Stdout != strings.ToUpper(text) || r.Status != 0 {
		t.Errorf("status %d and %d bytes, want 0 and %d", r.Status, len(r.Stdout), len(text))
	}
	contains(t, readFile(t, b.Path("data", "logs", "shout", b.Audit()[0].SessionID+".log")), "no terminal")
}

func TestEditsShowWithoutARestartAndSpareARunningDoor(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("old", `echo playing; read x; echo "still here"`)
	ada := b.User("ada", "user")
	b.Serve()
	call := ada.Call("old").Expect("playing")
	b.Script("fresh", `echo new`)
	harness.WriteFile(t, b.Path("doors", "old.json"), `{"slug": `, 0o644)
	harness.Eventually(t, "the list to change", func() bool {
		list := ada.SSH("doors").Stdout
		return strings.Contains(list, "fresh") && !strings.Contains(list, "old")
	})
	b.AwaitLog("old.json")
	call.Type("\r").Expect("still here")
}

func TestBackspaceErasesInACookedDoor(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	for _, encoding := range []string{"cp437", "utf8"} {
		b.Script(encoding, `read line; echo "<$line>"`, `"output_encoding": "`+encoding+`"`)
	}
	ada := b.User("ada", "user")
	b.Serve()
	for term, backspace := range map[string]string{"xterm": "\x7f", "syncterm": "\b"} {
		ada.Term = term
		for _, door := range []string{"cp437", "utf8"} {
			expect(t, harness.Run(t, ada.Command("-tt", door), "cax"+backspace+"t\r"), 0, "<cat>")
		}
	}
}
