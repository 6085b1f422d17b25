package ftests

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"lintel/internal/audit"
	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

// sortedLines leaves out of a door's output what differs from run to run.
func sortedLines(text, slug string) string {
	lines := slices.DeleteFunc(slices.Sorted(strings.Lines(text)), func(line string) bool { return strings.Contains(line, "_SESSION_ID=") })
	return strings.NewReplacer("/"+slug+"/", "/", "="+slug, "=").Replace(strings.Join(lines, ""))
}

const asNobody = `{"mode": "restricted_user_process_group", "user": "nobody"}`

// eachSandbox runs test on a board with the starter doors, for each way in which it can confine them.
func eachSandbox(t *testing.T, test func(t *testing.T, b *harness.Board, ada *harness.User)) {
	t.Parallel()
	prereq.Program(t, "bwrap")
	eachUID(t, func(t *testing.T, uid int) {
		sandboxes := map[string]string{"isolated": `"isolated"`}
		if uid == 0 {
			sandboxes["isolated user"], sandboxes["restricted"] = `{"mode": "isolated", "user": "nobody"}`, asNobody
		}
		for name, sandbox := range sandboxes {
			t.Run(name, func(t *testing.T) {
				b := harness.NewStarterBoard(t)
				b.Settings(`{"default_sandbox": ` + sandbox + `}`)
				serveAs(b, uid)
				if name != "isolated" {
					harness.Must(t, os.Chown(b.Work, nobody, nobody))
				}
				ada := b.User("ada", "sysop")
				test(t, b.EndOnHangUp("drowned-bell", "crucible").Serve(), ada)
			})
		}
	})
}

func TestSandboxedStarterDoors(t *testing.T) {
	eachSandbox(t, func(t *testing.T, b *harness.Board, ada *harness.User) {
		ada.Call("play", "drowned-bell").Expect("ada").HangUp()
		ada.Call("play", "crucible").Expect("Welcome, ada.", "light the fire").Type("\r").Expect("Score  0").HangUp()
		b.AwaitAudit(2)
		if status := ada.Call("play", "crucible").Expect("resume your game").Type("q").Wait(); status != 0 {
			t.Errorf("q gave status %d", status)
		}
		prereq.Program(t, "dosbox")
		boxed := strings.NewReplacer(`"builtin"`, `"dosbox"`, `"crucible"`, `"boxed"`, `"Crucible"`, `"Door boxed"`).Replace(readFile(t, b.Path("doors", "crucible.json")))
		harness.WriteFile(t, b.Path("doors", "boxed.json"), boxed, 0o644)
		whenListed(ada, "boxed").Call("play", "boxed").Expect("Welcome, ada.", "light the fire").Type("\r").Expect("Score  0").HangUp()
		b.AwaitAudit(4)
		if status := ada.Call("play", "boxed").Expect("resume your game").Type("q").Wait(); status != 0 {
			t.Errorf("on DOSBox, q gave status %d", status)
		}
	})
}

func TestSandboxedSocketDoorAndMaintenance(t *testing.T) {
	eachSandbox(t, func(t *testing.T, b *harness.Board, ada *harness.User) {
		program := filepath.Join(b.Work, "door")
		expect(t, harness.Run(t, exec.Command(prereq.Program(t, "cc"), "-o", program, "testdata/socket/door.c"), ""), 0)
		keep := fmt.Sprintf("touch $HOME/kept && echo kept; cat %s >/dev/null || echo confined", b.Path("data", "lintel.db"))
		b.Door("socket", socketDoor, fmt.Sprintf(`"command": %q, "args": ["{dropfile:door32_sys}"],
			"maintenance": {"schedule": "0 0 29 2 *", "command": "/bin/sh", "args": ["-c", %q], "timeout_ms": 60000}`, program, keep))
		whenListed(ada, "socket").Call("socket").Expect("Hello ada", "ff.fd.01.").HangUp()
		if r := b.AwaitAudit(1)[0]; r.Outcome != audit.Disconnected || *r.ExitStatus != 0 || !exists(filepath.Join(b.Work, "saved")) {
			t.Errorf("the door did not save when the line dropped: %+v", r)
		}
		expect(t, harness.Run(t, b.Command("door", "maintain", "socket"), ""), 0, "kept", "confined")
	})
}

func TestSandboxRestrictedUser(t *testing.T) {
	t.Parallel()
	eachUID(t, func(t *testing.T, uid int) {
		b := harness.NewBoard(t)
		serveAs(b, uid)
		own, owned := probes("read its dropfile: cat $LINTEL_DROPFILE_DOOR_SYS", "change the copy: echo >>DOOR.SYS",
			"open its terminal: echo >$(cat tty)", "save: touch $HOME/save $1/save && echo >>$1/old")
		board, secrets := probes("read keys: cat "+b.Path("hostkeys")+"/*", "read the database: cat "+b.Path("data", "lintel.db"))
		b.Script("game", "tty >tty; echo ids $(id -u) $(id -G).\n"+own+board,
			`"runtime": "classic_dropfile", "dropfile_formats": ["door_sys"], "args": ["{user_dir}"], "sandbox": `+asNobody)
		ada := b.User("ada", "user")
		if b.Serve(); uid != 0 {
			expect(t, ada.SSH("game"), 126)
			contains(t, b.AwaitAudit(1)[0].Detail, "only a server that runs as root")
			return
		}
		harness.Must(t, os.Chown(b.Work, nobody, nobody))
		// What an earlier run left behind changes owner; what it only points to does not.
		saves := filepath.Dir(harness.WriteFile(t, b.Path("data", "doors", "game", "users", "1", "old"), "", 0o600))
		harness.Must(t, os.Symlink(b.Path("hostkeys"), filepath.Join(saves, "link")))
		harness.Must(t, os.Link(b.Path("data", "lintel.db"), filepath.Join(saves, "second name")))
		r := ada.SSH("game")
		expect(t, r, 0, "ids 65534 65534.")
		expectAll(t, r, "can", owned)
		expectAll(t, r, "cannot", secrets)
	})
}
