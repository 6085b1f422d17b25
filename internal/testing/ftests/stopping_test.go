package ftests

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"lintel/internal/audit"
	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

const savesOnHangUp = `trap 'echo saved >save; exit' HUP; echo $$ >pids; echo playing; while :; do sleep 0.1; done`

func TestSigtermWarnsCallersAndLetsDoorsSave(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("game", savesOnHangUp, classic)
	ada := b.User("ada", "user")
	b.Serve()
	playing, resting := ada.Call("game").Expect("playing"), ada.Call().Expect("ada")
	b.Signal(syscall.SIGTERM)
	playing.Expect("shutting down in 4 s")
	expect(t, ada.SSH("doors"), 255, "refused")
	resting.Expect("shutting down").Wait()
	playing.Wait()
	if status := b.Wait(); status != 0 {
		t.Errorf("the server's status is %d", status)
	}
	endedClean(t, b, audit.Shutdown, awaitPIDs(t, b, "pids"))
	contains(t, readFile(t, filepath.Join(b.Work, "save")), "saved")
}

func TestAShortGraceCutsTheSignalsShort(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Settings(`{"stop_grace_seconds": 3}`)
	b.Script("deaf", `trap '' HUP; echo $$ >pids; exec sleep 500`, classic)
	ada := b.User("ada", "user")
	b.Serve()
	ada.Call("deaf")
	pids := awaitPIDs(t, b, "pids")
	b.Stop(syscall.SIGTERM)
	// With time for SIGTERM, the door would have died of that.
	if r := endedClean(t, b, audit.Shutdown, pids); *r.ExitStatus != 137 {
		t.Errorf("the door's status is %d, want SIGKILL's", *r.ExitStatus)
	}
}

func TestLosingARightEndsItsUse(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		change        []string
		told          string
		mayStayOnline bool
	}{
		"demoted":   {[]string{"set", "max", "--role", "user"}, "no longer open to you", true},
		"off board": {[]string{"set", "max", "--board", ""}, "no longer open to you", true},
		"suspended": {[]string{"set", "max", "--status", "suspended"}, "suspended", false},
		"removed":   {[]string{"remove", "max"}, "removed", false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := harness.NewBoard(t)
			b.Script("staff", savesOnHangUp, `"visibility": "mods_only", "auth_scope": {"board": "club"}`)
			b.Script("open", "echo playing; read x; echo done")
			mod := b.User("max", "mod")
			b.Lintel("user", "set", "max", "--board", "club")
			b.Serve()
			staff, open := mod.Call("staff").Expect("playing"), mod.Call("open").Expect("playing")
			b.Lintel(append([]string{"user"}, c.change...)...)
			staff.Expect(c.told).Wait()
			record := b.AwaitAudit(1)[0]
			if record.Outcome != audit.Kicked || !exists(filepath.Join(b.Work, "save")) {
				t.Errorf("%+v, or the game was not saved", record)
			}
			if c.mayStayOnline {
				open.Type("\r").Expect("done")
			} else {
				open.Expect(c.told).Wait()
			}
		})
	}
}

func TestRootIsWarnedOfUnconfinedDoors(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("loose", "true")
	b.Script("held", "true", `"sandbox": {"mode": "isolated"}`)
	b.Serve()
	if warned := strings.Contains(b.Log.String(), "doors are unconfined: loose.\n"); warned != prereq.IsRoot(t) {
		t.Errorf("warned: %v, as user %d", warned, os.Geteuid())
	}
}
