package ftests

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"lintel/internal/audit"
	"lintel/internal/door/sandbox"
	"lintel/internal/sysop/smoke"
	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

func tryDoor(b *harness.Board, stdin string, args ...string) harness.Result {
	return harness.Run(b.T, b.Command(append([]string{"door", "test"}, args...)...), stdin)
}

func wantResult(t testing.TB, r harness.Result, status int, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(r.Stdout+r.Stderr, text) {
			t.Errorf("no %q in %+v", text, r)
		}
	}
	if r.Status != status {
		t.Errorf("want status %d: %+v", status, r)
	}
}

// filesOf describes all that lies in a folder, but for SQLite's index, which readers touch.
func filesOf(t testing.TB, dir string) (files []string) {
	harness.Must(t, filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
		if err == nil && strings.HasSuffix(path, "-wal") {
			files = append(files, fmt.Sprint(path, info.Size())) // SQLite gives it the database's mode
		} else if err == nil && !strings.HasSuffix(path, "-shm") {
			files = append(files, fmt.Sprint(path, info.Size(), info.Mode(), info.ModTime()))
		}
		return err
	}))
	return files
}

func TestTrialCallerIsNobodyElse(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.User("ada", "user")
	b.Script("who", `read line; echo "$line $LINTEL_USERNAME $LINTEL_USER_ID $LINTEL_SECURITY_LEVEL $(sed -n 19p $(dirname $LINTEL_DOOR_CONTEXT)/DOOR.SYS)"; echo oops >&2; exit 3`,
		`"pty": false, "enabled": false, "visibility": "sysop_only", "daily_minutes": 1, "runtime": "classic_dropfile", "dropfile_formats": ["door_sys"]`)
	wantResult(t, tryDoor(b, "hi\n", "who"), 3, "hi guest 2 50 2", "ended with status 3", "  oops")
	b.User("bob", "user")
	wantResult(t, tryDoor(b, "hi\n", "who", "--role", "sysop"), 3, "hi guest 2 100 ")
	var users []struct{ ID int }
	harness.Must(t, json.Unmarshal([]byte(b.Lintel("user", "list", "--json")), &users))
	if got := fmt.Sprint(users); got != "[{1} {3}]" {
		t.Errorf("the accounts are %s", got)
	}
	if records := b.Audit(); len(records) != 2 || records[0].Handle != "guest" || records[0].Outcome != audit.Exited {
		t.Errorf("audit: %+v", records)
	}
	wantResult(t, tryDoor(b, "", "nope"), 127, `no door named "nope"`)
	b.Door("bad", `"command": "/bin/sh", "visibility": "mod_only"`)
	wantResult(t, tryDoor(b, "", "bad"), 126, `"mod_only" is not known`)
}

func TestTrialInATerminalBesideAServer(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	ada := b.User("ada", "user")
	b.Script("one", `printf '\033[?1049h'; echo ready; while read line; do stty size; done`, `"max_nodes": 1`)
	b.Serve()
	cmd := b.Command("door", "test", "one")
	cmd.Path, cmd.Args = "/bin/sh", append([]string{"sh", "-c", `was=$(stty -g); "$@"; [ "$was" = "$(stty -g)" ] && echo restored`, "sh"}, cmd.Args...)
	sysop := harness.Open(t, cmd, 80, 24).Expect("ready").Resize(100, 30)
	harness.Eventually(t, "the new size", func() bool { return strings.Contains(sysop.Type("\r").Screen(), "30 100") })
	wantResult(t, ada.SSH("play", "one"), 126, "is full")
	sysop.Type("\x1d").Expect("Ctrl-] hangs up", "You hung up", "restored")

	ada.Call("play", "one").Expect("ready")
	wantResult(t, tryDoor(b, "", "one"), 126, "every node is taken")
}

func TestTrialDryRun(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.User("ada", "user")
	fields := []string{`"env": {"KEY": "hunter2", "MODE": "easy"}, "env_allowlist": ["MODE"], "runtime": "classic_dropfile", "dropfile_formats": ["door32_sys"], "args": ["a b"]`}
	want := []string{"'a b'", "KEY=[REDACTED]", "MODE=easy", "LINTEL_USER_ID=2", "DOOR32.SYS", " 8  90                        security level"}
	if sandbox.Works() == nil {
		fields, want = append(fields, `"sandbox": {"mode": "isolated"}`), append(want, "bwrap")
	}
	b.Script("dry", "touch ran", fields...)
	before := filesOf(t, b.Dir)
	r := tryDoor(b, "", "dry", "--dry-run", "--role", "mod")
	wantResult(t, r, 0, want...)
	if after := filesOf(t, b.Dir); strings.Contains(r.Stdout, "hunter2") || !slices.Equal(before, after) {
		t.Errorf("a secret or a change:\n%s\n%q\n%q", r.Stdout, before, after)
	}
}

func wantSmoke(b *harness.Board, slug, codes string, ok bool, args ...string) smoke.Report {
	b.T.Helper()
	r := tryDoor(b, "", append([]string{slug, "--smoke", "--json"}, args...)...)
	var report smoke.Report
	harness.Must(b.T, json.Unmarshal([]byte(r.Stdout), &report))
	var got []string
	for _, f := range report.Findings {
		got = append(got, f.Code)
	}
	if strings.Join(got, " ") != codes || report.OK != ok || (r.Status == 0) != ok {
		b.T.Errorf("%s: want %q and ok %t: %+v", slug, codes, ok, r)
	}
	return report
}

func TestTrialSmokeFindsEachMistake(t *testing.T) {
	t.Parallel()
	const stay = "; exec sleep 60"
	for _, tc := range []struct {
		name, script, fields, codes, endedBy string
		ok                                   bool
	}{
		{"art", `printf '\311\315\273 hi'` + stay, `"output_encoding": "utf8"`, "encoding", "SIGHUP", false},
		{"text", `echo '╔═╗'` + stay, `"output_encoding": "cp437"`, "encoding", "SIGHUP", false},
		{"drop", "cat DOOR.SYS", `"pty": true`, "dropfile exit_at_once", "itself", false},
		{"stray", "trap '' HUP; sleep 60 & trap - HUP; echo hi" + stay, `"pty": true`, "strays", "SIGHUP", true},
		{"deaf", "trap '' HUP; echo hi" + stay, `"pty": true`, "hang_up", "SIGTERM", true},
		{"mute", ":" + stay, `"pty": true`, "no_output", "SIGHUP", false},
		{"socket", "echo hi; exec cat <&3", `"io": "socket"`, "socket_stdout", "dropped carrier", false},
	} {
		t.Run(tc.name, func(t *testing.T) {
			t.Parallel()
			b := harness.NewBoard(t)
			b.Script(tc.name, tc.script, tc.fields)
			wait := "30s"
			if tc.name == "mute" || tc.name == "socket" {
				wait = "1s"
			}
			if r := wantSmoke(b, tc.name, tc.codes, tc.ok, "--wait", wait); r.EndedBy != tc.endedBy {
				t.Errorf("ended by %q, want %q", r.EndedBy, tc.endedBy)
			}
		})
	}
}

func TestTrialSmokeOfADoorThatCannotStart(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Door("crlf", fmt.Sprintf(`"command": %q`, harness.WriteFile(t, filepath.Join(b.Work, "crlf"), "#!/bin/sh\r\necho hi\r\n", 0o755)))
	wantSmoke(b, "crlf", "crlf", false)
	b.Door("plain", fmt.Sprintf(`"command": %q`, harness.WriteFile(t, filepath.Join(b.Work, "plain"), "#!/bin/sh\n", 0o644)))
	wantSmoke(b, "plain", "not_executable", false)
	if err := sandbox.Works(); err != nil {
		t.Skip(err)
	}
	b.Script("boxed", "cat "+harness.WriteFile(t, filepath.Join(harness.TempDir(t), "map"), "", 0o644), `"sandbox": {"mode": "isolated"}`)
	wantSmoke(b, "boxed", "sandbox_path exit_at_once", false)
	scores := harness.WriteFile(t, filepath.Join(harness.TempDir(t), "record"), "", 0o644)
	b.Script("scores", `echo "Warning: cannot write scoreboard file '`+scores+`'"; read line`, `"sandbox": {"mode": "isolated"}`)
	if r := wantSmoke(b, "scores", "sandbox_path", false); len(r.Findings) == 1 && !strings.Contains(r.Findings[0].Hint, fmt.Sprintf(`%q to "write"`, filepath.Dir(scores))) {
		t.Errorf("the hint is %q", r.Findings[0].Hint)
	}
}

func TestTrialSmokeOfTheStarters(t *testing.T) {
	t.Parallel()
	for _, slug := range []string{"test-card", "night-porter", "drowned-bell", "crucible"} {
		t.Run(slug, func(t *testing.T) {
			t.Parallel()
			b := harness.NewStarterBoard(t)
			if sandbox.Works() == nil {
				b.Settings(`{"default_sandbox": "isolated"}`)
			}
			wantSmoke(b, slug, "", true, "--wait", "30s")
		})
	}
}

func TestTrialSetup(t *testing.T) {
	eachEngine(t, func(t *testing.T, g dosGame) {
		b := g.Board
		ada := b.User("ada", "user")
		program := filepath.Join(b.Work, "SETUP.COM")
		harness.Must(t, os.MkdirAll(b.Work, 0o755))
		if out, err := exec.Command(prereq.Program(t, "nasm"), "-f", "bin", "-o", program, "testdata/setup.asm").CombinedOutput(); err != nil {
			t.Fatalf("nasm: %v\n%s", err, out)
		}
		if sandbox.Works() == nil {
			b.Settings(`{"default_sandbox": "isolated"}`)
		}
		b.Door("game", `"runtime": "dos", "dropfile_formats": ["door_sys"], "command": "SETUP.COM", "max_nodes": 2`, g.options())
		b.Serve()
		sysop := harness.Open(t, b.Command("door", "test", "game", "--setup"), 80, 25).Expect("╔═ Game Setup ═╗", "F10 saves")
		wantResult(t, ada.SSH("play", "game"), 126, "closed for maintenance")
		// More keys than the BIOS's buffer holds.
		sysop.Type("\x1b[A\x1bOPé\r" + strings.Repeat("a", 30) + "\x1b").Expect(strings.Repeat("*", 35)).Type("\x1b[21~")
		if status := sysop.Wait(); status != 7 {
			t.Errorf("status %d:\n%s", status, sysop.Screen())
		}
		got, err := os.ReadFile(filepath.Join(b.Work, "GAME.CFG"))
		if want := "\x00\x48\x00\x3b\x82\x00\r\x1c" + strings.Repeat("a\x1e", 30) + "\x1b\x01"; err != nil || string(got) != want {
			t.Errorf("the program read % x (%v), want % x", got, err, want)
		}
		wantSmoke(b, "game", "dos_screen hang_up", false, "--wait", "4s")
	})
}
