package ftests

import (
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"lintel/internal/audit"
	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

func TestTheNextStartClearsUpAfterACrash(t *testing.T) {
	t.Parallel()
	for name, fields := range map[string]string{"terminal": `"pty": true`, "pipes": `"pty": false`, "socket": `"io": "socket", "pty": false`} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := strayBoard(t)
			own := harness.WriteFile(t, filepath.Join(b.Work, "DOOR.SYS"), "the sysop's own", 0o644)
			// A door that dies at the crash leaves a retagged child with nothing to be known by, so this one stays.
			b.Script("game", "exec 2>/dev/null\n"+escapeScript(t)+`trap 'echo saved >save' HUP; echo $$ >pids; while :; do sleep 0.1; done`,
				classic, fields, `"max_nodes": 1`)
			ada := b.User("ada", "user")
			b.Serve()
			ada.Call("play", "game")
			pids := append(awaitEscapes(t, b), awaitPIDs(t, b, "pids")...)
			if readFile(t, own) == "the sysop's own" {
				t.Fatal("no dropfile was copied to working_dir")
			}
			harness.WriteFile(t, b.Path("dropfiles", "removed", "node7.dos", "dosbox.conf"), "", 0o600)
			b.Stop(syscall.SIGKILL)
			b.Serve()
			if left := workingIn(b.Work); left != nil {
				t.Errorf("the board is serving, and %v are left", left)
			}
			contains(t, readFile(t, filepath.Join(b.Work, "save")), "saved")
			contains(t, readFile(t, own), "the sysop's own")
			harness.Must(t, os.Remove(own))
			endedClean(t, b, audit.HostCrash, pids)
		})
	}
}

func TestACrashedRunEndsWhenTheServerWasLastSeen(t *testing.T) {
	t.Parallel()
	b := harness.NewStarterBoard(t)
	ada := b.User("ada", "user")
	b.Serve()
	call := ada.Call("play", "night-porter")
	harness.Eventually(t, "the native door to draw", func() bool { return len(call.Raw.String()) > 100 })
	seen := time.Now().Truncate(time.Millisecond)
	b.Stop(syscall.SIGKILL)
	harness.Must(t, os.Chtimes(b.Path("data", "server.lock"), seen, seen))
	b.Serve()
	if r := endedClean(t, b, audit.HostCrash, nil); !r.EndedAt.Equal(seen) {
		t.Errorf("the run ended at %v, want %v", r.EndedAt, seen)
	}
}

func TestRecoverySparesALiveCommandAndClosesADeadOne(t *testing.T) {
	t.Parallel()
	b := strayBoard(t)
	b.Script("game", "true", `"maintenance": {"schedule": "@yearly", "command": "/bin/sh", "args": ["stay", "job"]}`)
	maintain := harness.Open(t, b.Command("door", "maintain", "game"), 80, 24)
	job := awaitPIDs(t, b, "job")
	b.Script("game", "true") // so that no server starts a job of its own
	b.Serve().Stop(syscall.SIGKILL)
	b.Serve().Stop(syscall.SIGTERM)
	if ended, folder := b.Audit(), b.Path("dropfiles", "game", "node0"); len(ended) > 0 || !alive(job[0]) || !exists(folder) {
		t.Errorf("ended runs %+v, the job is alive %v, its folder is there %v", ended, alive(job[0]), exists(folder))
	}
	maintain.HangUp()
	b.Serve()
	endedClean(t, b, audit.HostCrash, job)
}

func TestACopyOfAHomeLeavesTheOriginalsDoorsAlone(t *testing.T) {
	t.Parallel()
	b, other := strayBoard(t), harness.NewStarterBoard(t)
	b.Script("game", `(setsid sh stay daemon &); read line`, classic, `"max_nodes": 1`)
	ada := b.User("ada", "user")
	b.Serve()
	ada.Call("play", "game")
	daemon := awaitPIDs(t, b, "daemon")
	expect(t, harness.Run(t, exec.Command(prereq.Program(t, "cp"), "-a", b.Home+"/.", other.Home), ""), 0)
	other.Serve()
	if !alive(daemon[0]) {
		t.Error("the copy's server ended the original's door")
	}
	for _, dir := range []string{b.Work, b.Path("dropfiles", "game", "node1")} {
		if !exists(filepath.Join(dir, "DOOR.SYS")) {
			t.Errorf("the dropfile in %s is gone", dir)
		}
	}
	if r := other.AwaitAudit(1)[0]; r.Outcome != audit.HostCrash {
		t.Errorf("the copy's record is %+v", r)
	}
}
