package ftests

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"lintel/internal/audit"
	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

// workingIn finds processes by their folder, which owes nothing to how Lintel follows them.
func workingIn(dir string) (pids []int) {
	links, _ := filepath.Glob("/proc/[0-9]*/cwd")
	for _, link := range links {
		if target, _ := os.Readlink(link); target == dir {
			pid, _ := strconv.Atoi(strings.Split(link, "/")[2])
			pids = append(pids, pid)
		}
	}
	return pids
}

// strayBoard has a script for doors to start: `sh stay NAME [SIGNAL...]`
// ignores the signals, writes its pid to NAME and stays.
func strayBoard(t *testing.T) *harness.Board {
	t.Helper()
	prereq.Program(t, "setsid")
	b := harness.NewBoard(t)
	harness.WriteFile(t, filepath.Join(b.Work, "stay"), `name=$1; shift; [ $# = 0 ] || trap '' "$@"; echo $$ >$name; exec sleep 200`, 0o644)
	t.Cleanup(func() {
		for _, pid := range workingIn(b.Work) {
			t.Errorf("process %d outlived the test", pid)
			_ = syscall.Kill(pid, syscall.SIGKILL)
		}
	})
	return b
}

// escapes are the ways to get away from a process group, by the file that each writes its pid to.
var escapes = map[string]string{
	"session":  `setsid sh stay session &`,
	"daemon":   `(setsid sh -c 'sh stay daemon &' &)`,
	"bare":     `(env -i setsid /bin/sh stay bare &)`,
	"nohup":    `(nohup setsid sh stay nohup >/dev/null 2>&1 &)`,
	"job":      `bash -c 'set -m; sh stay job &' 2>/dev/null`,
	"deaf":     `(setsid sh stay deaf HUP TERM &)`,
	"retagged": `setsid bash -c 'ulimit -Sx unlimited; exec sh stay retagged HUP TERM' &`,
}

func escapeScript(t *testing.T) (script string) {
	prereq.Program(t, "bash")
	for _, line := range escapes {
		script += line + "\n"
	}
	return script
}

func awaitEscapes(t *testing.T, b *harness.Board) (pids []int) {
	t.Helper()
	for name := range escapes {
		pid := awaitPIDs(t, b, name)[0]
		if !alive(pid) {
			t.Fatalf("%s ended before its door", name)
		}
		pids = append(pids, pid)
	}
	return pids
}

func TestDescendantsEndWithTheirDoor(t *testing.T) {
	t.Parallel()
	for outcome, fields := range map[audit.Outcome]string{
		audit.Exited: `"pty": false`, audit.Timeout: `"timeout_ms": 3000`, audit.Disconnected: `"pty": true`,
	} {
		t.Run(string(outcome), func(t *testing.T) {
			t.Parallel()
			b := strayBoard(t)
			b.Script("game", escapeScript(t)+"read line", classic, fields)
			ada := b.User("ada", "user")
			b.Serve()
			call := ada.Call("play", "game")
			pids := awaitEscapes(t, b)
			switch outcome {
			case audit.Exited:
				call.Type("\n")
			case audit.Disconnected:
				call.HangUp()
			}
			call.Wait()
			endedClean(t, b, outcome, pids)
			if left := children(b.PID()); left != nil {
				t.Errorf("the server has not reaped %v", left)
			}
		})
	}
}

func TestDescendantsInAPIDNamespaceEndToo(t *testing.T) {
	t.Parallel()
	unshare := prereq.Program(t, "unshare")
	if out, err := exec.Command(unshare, "-Urpf", "true").CombinedOutput(); err != nil {
		t.Skipf("this machine allows no user namespace: %s", out)
	}
	b := strayBoard(t)
	b.Script("game", `(setsid unshare -Urpf sh -c '(setsid sh stay inner &); sh stay first' &); read line`)
	ada := b.User("ada", "user")
	b.Serve()
	for _, crash := range []bool{true, false} {
		harness.Must(t, os.RemoveAll(filepath.Join(b.Work, "inner")))
		call := ada.Call("play", "game")
		awaitPIDs(t, b, "inner")
		if crash {
			b.Stop(syscall.SIGKILL)
			b.Serve()
		} else {
			call.Type("\r").Wait()
		}
		if left := workingIn(b.Work); left != nil {
			t.Errorf("crash %v: %v are left", crash, left)
		}
	}
}

func TestAnOrphanThatShedItsTagIsKilled(t *testing.T) {
	t.Parallel()
	prereq.Program(t, "bash")
	b := strayBoard(t)
	b.Script("game", `setsid bash -c 'ulimit -Sx unlimited; sh stay shed HUP TERM & until [ -s shed ]; do sleep 0.01; done' & wait`)
	ada := b.User("ada", "user")
	b.Serve()
	expect(t, ada.SSH("play", "game"), 0)
	endedClean(t, b, audit.Exited, awaitPIDs(t, b, "shed"))
}

func TestEachDescendantGetsEachSignalOnce(t *testing.T) {
	t.Parallel()
	b := strayBoard(t)
	harness.WriteFile(t, filepath.Join(b.Work, "note"),
		`trap "echo HUP >>$1.got" HUP; trap "echo TERM >>$1.got" TERM; echo $$ >$1; while :; do sleep 0.05; done 2>/dev/null`, 0o644)
	b.Script("game", `sh note member & setsid sh note child & (sh note orphan &); (setsid sh note daemon &); exec sh note door`, `"pty": false`)
	ada := b.User("ada", "user")
	b.Serve()
	call := ada.Call("play", "game")
	names := []string{"door", "member", "child", "orphan", "daemon"}
	var pids []int
	for _, name := range names {
		pids = append(pids, awaitPIDs(t, b, name)...)
	}
	call.HangUp()
	endedClean(t, b, audit.Disconnected, pids)
	for _, name := range names {
		if got := readFile(t, filepath.Join(b.Work, name+".got")); got != "HUP\nTERM\n" {
			t.Errorf("%s got %q", name, got)
		}
	}
}

func TestADaemonLivesAsLongAsItsOwnDoor(t *testing.T) {
	t.Parallel()
	b := strayBoard(t)
	b.Script("long", `(setsid sh stay kept &); read line`)
	b.Script("short", `(setsid sh stay dropped HUP TERM &); until [ -s dropped ]; do sleep 0.01; done`)
	ada := b.User("ada", "user")
	b.Serve()
	call := ada.Call("play", "long")
	kept := awaitPIDs(t, b, "kept")[0]
	expect(t, ada.SSH("play", "short"), 0)
	if dropped := awaitPIDs(t, b, "dropped")[0]; alive(dropped) || !alive(kept) {
		t.Errorf("alive: the ended door's daemon %v, the running door's %v", alive(dropped), alive(kept))
	}
	call.Type("\r").Wait()
	if alive(kept) {
		t.Error("the daemon outlived its door")
	}
}

func TestTheKillOutrunsAProcessThatKeepsForking(t *testing.T) {
	t.Parallel()
	b := strayBoard(t)
	// Each hop is a new process in a new session. The count bounds a failure.
	harness.WriteFile(t, filepath.Join(b.Work, "hop"), `echo >>hops; if [ $1 -gt 0 ]; then setsid sh hop $(($1 - 1)) & else echo >finished; fi`, 0o644)
	b.Script("game", `trap '' HUP TERM; sh hop 20000; until [ $(wc -l <hops) -gt 10 ]; do sleep 0.01; done`)
	ada := b.User("ada", "user")
	b.Serve()
	expect(t, ada.SSH("play", "game"), 0)
	hops := readFile(t, filepath.Join(b.Work, "hops"))
	endedClean(t, b, audit.Exited, nil)
	b.Stop(syscall.SIGTERM)
	if now := readFile(t, filepath.Join(b.Work, "hops")); now != hops || exists(filepath.Join(b.Work, "finished")) {
		t.Errorf("%d hops when the door ended, and %d now", len(hops), len(now))
	}
}

func TestTwoServersCannotShareAHome(t *testing.T) {
	t.Parallel()
	b := strayBoard(t)
	b.Script("game", `echo $$ >pids; read line; cat "$LINTEL_DOOR_CONTEXT"`)
	ada := b.User("ada", "user")
	b.Serve()
	call := ada.Call("play", "game")
	awaitPIDs(t, b, "pids")
	expect(t, harness.Run(t, b.Command("serve", "--listen", "127.0.0.1:0"), ""), 1, fmt.Sprintf("another server (pid %d)", b.PID()), b.Home)
	call.Type("\r").Expect(`"door_id":"game"`).Wait()
	endedClean(t, b, audit.Exited, nil)
}
