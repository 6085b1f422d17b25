package ftests

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/crypto/ssh"

	"lintel/internal/audit"
	"lintel/internal/testing/harness"
)

// awaitPIDs waits for a door to write a line of process ids to a file in its working folder.
func awaitPIDs(t *testing.T, b *harness.Board, file string) (pids []int) {
	t.Helper()
	var text []byte
	harness.Eventually(t, "the door to write "+file, func() bool {
		text, _ = os.ReadFile(filepath.Join(b.Work, file))
		return strings.HasSuffix(string(text), "\n")
	})
	for _, field := range strings.Fields(string(text)) {
		pid, err := strconv.Atoi(field)
		harness.Must(t, err)
		pids = append(pids, pid)
	}
	return pids
}

// alive does not count a zombie, which only waits for an init that may never reap it.
func alive(pid int) bool {
	if stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid)); err == nil {
		return !strings.Contains(string(stat), ") Z ")
	}
	return syscall.Kill(pid, 0) == nil
}

// endedClean checks all that must hold after any run, and returns its record.
func endedClean(t *testing.T, b *harness.Board, outcome audit.Outcome, pids []int) audit.Record {
	t.Helper()
	r := b.AwaitAudit(1)[0]
	if r.Outcome != outcome || r.EndedAt.Before(r.StartedAt) {
		t.Errorf("record %+v, want the outcome %s", r, outcome)
	}
	for _, pid := range pids {
		if alive(pid) {
			t.Errorf("process %d is left", pid)
		}
	}
	nodeFiles, _ := filepath.Glob(b.Path("dropfiles", "*", "*"))
	copies, _ := filepath.Glob(filepath.Join(b.Work, "*[Ss][Yy][Ss]"))
	if left := append(nodeFiles, copies...); len(left) > 0 {
		t.Errorf("files are left: %v", left)
	}
	return r
}

const (
	classic = `"runtime": "classic_dropfile", "dropfile_formats": ["door_sys"]`
	// messUp leaves the terminal on the alternate screen, red, with no cursor.
	messUp = `printf '\033[?1049h\033[31m\033[?25l\033[?1000hready'; `
)

func TestEveryWayARunEnds(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, script, fields string
		act                  func(*harness.Board, *harness.Terminal)
		outcome              audit.Outcome
		status, doorStatus   int
	}{
		{name: "exit", script: "exit 0", outcome: audit.Exited},
		{name: "exit with a status", script: "exit 7", outcome: audit.Exited, status: 7, doorStatus: 7},
		{name: "signal", script: "kill -SEGV $$", outcome: audit.Crashed, status: 139, doorStatus: 139},
		{name: "grandchild keeps the terminal", script: `(trap '' HUP; exec sleep 500) & echo $! $$ >pids`, outcome: audit.Exited},
		{name: "timeout", script: "exec sleep 500", fields: `"timeout_ms": 1500`, outcome: audit.Timeout, status: 124, doorStatus: 129},
		{name: "idle while flooding", script: "exec cat /dev/zero", fields: `"idle_timeout_ms": 700`, outcome: audit.IdleTimeout, status: 124, doorStatus: 129},
		{
			name: "output counts as activity", script: "while :; do echo; sleep 0.1; done",
			fields:  `"idle_timeout_ms": 2500, "timeout_ms": 4000, "idle_counts": "any"`,
			outcome: audit.Timeout, status: 124, doorStatus: 129,
		},
		{name: "deaf to SIGHUP", script: "trap '' HUP; exec sleep 500", fields: `"timeout_ms": 1500`, outcome: audit.Timeout, status: 124, doorStatus: 143},
		{name: "deaf to both", script: "trap '' HUP TERM; exec sleep 500", fields: `"timeout_ms": 1500`, outcome: audit.Timeout, status: 124, doorStatus: 137},
		{
			name: "hang-up", script: "exec sleep 500", outcome: audit.Disconnected, status: -1, doorStatus: 129,
			act: func(_ *harness.Board, call *harness.Terminal) { call.HangUp() },
		},
		{
			name: "shutdown", script: "exec sleep 500", outcome: audit.Shutdown, status: 129, doorStatus: 129,
			act: func(b *harness.Board, _ *harness.Terminal) { b.Stop(syscall.SIGTERM) },
		},
	} {
		for _, pty := range []string{`"pty": true`, `"pty": false`} {
			t.Run(c.name+"/"+pty, func(t *testing.T) {
				t.Parallel()
				b := harness.NewBoard(t)
				b.Script("game", messUp+"echo $$ >pids; "+c.script, strings.Trim(classic+","+pty+","+c.fields, ","))
				ada := b.User("ada", "user")
				b.Serve()
				call := ada.Call("play", "game")
				awaitPIDs(t, b, "pids")
				if c.act != nil {
					c.act(b, call)
				}
				if status := call.Wait(); status != c.status {
					t.Errorf("ssh's status is %d, want %d\n%s", status, c.status, call.Screen())
				}
				if r := endedClean(t, b, c.outcome, awaitPIDs(t, b, "pids")); *r.ExitStatus != c.doorStatus {
					t.Errorf("the door's status is %d, want %d", *r.ExitStatus, c.doorStatus)
				}
				if c.outcome != audit.Disconnected {
					_, after, _ := strings.Cut(call.Raw.String(), "ready")
					contains(t, after[max(0, len(after)-1000):], "\x1b[?1049l", "\x1b[0m", "\x1b[?25h", "\x1b[?1000l")
				}
			})
		}
	}
}

func TestADoorThatCannotStart(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Door("lost", classic, `"command": "/no/such/game"`)
	ada := b.User("ada", "user")
	b.Serve()
	r := ada.SSH("play", "lost")
	expect(t, r, 126, "Door lost could not start")
	lacks(t, r.Stderr, "/no/such")
	contains(t, endedClean(t, b, audit.FailedToStart, nil).Detail, "/no/such/game")
	b.AwaitLog("/no/such/game")
}

// stalledCall starts a door and never reads what it prints.
func stalledCall(t *testing.T, u *harness.User, slug string) *ssh.Client {
	t.Helper()
	client, err := u.Dial()
	harness.Must(t, err)
	channel, requests, err := client.OpenChannel("session", nil)
	harness.Must(t, err)
	go ssh.DiscardRequests(requests)
	_, err = channel.SendRequest("exec", true, ssh.Marshal(struct{ Command string }{"play " + slug}))
	harness.Must(t, err)
	return client
}

func TestTimersFireWhenTheCallerHasStoppedReading(t *testing.T) {
	t.Parallel()
	for field, outcome := range map[string]audit.Outcome{"timeout_ms": audit.Timeout, "idle_timeout_ms": audit.IdleTimeout} {
		t.Run(field, func(t *testing.T) {
			t.Parallel()
			b := harness.NewBoard(t)
			// The game prints before it saves, which would block if nobody took its output.
			b.Script("flood", `trap 'seq 20000; echo saved >save; exit' HUP; echo $$ >pids; cat /dev/zero`, classic, `"`+field+`": 2000`)
			ada := b.User("ada", "user")
			b.Serve()
			stalledCall(t, ada, "flood")
			endedClean(t, b, outcome, awaitPIDs(t, b, "pids"))
			contains(t, readFile(t, filepath.Join(b.Work, "save")), "saved")
		})
	}
}

func TestAGameBehindAWrapperHasTimeToSave(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("game", `sh -c 'trap "sleep 1; echo saved >save; exit" HUP; echo $$ >pids; while :; do sleep 0.1; done'; echo never`)
	ada := b.User("ada", "user")
	b.Serve()
	call := ada.Call("play", "game")
	pids := awaitPIDs(t, b, "pids")
	call.HangUp()
	endedClean(t, b, audit.Disconnected, pids)
	contains(t, readFile(t, filepath.Join(b.Work, "save")), "saved")
}

func TestTheLastScreenArrivesWhole(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("burst", "head -c 3000000 /dev/zero; printf end", `"tty_mode": "raw"`)
	ada := b.User("ada", "user")
	b.Serve()
	if out := ada.SSH("play", "burst").Stdout; out != strings.Repeat("\x00", 3000000)+"end" {
		t.Errorf("got %d bytes, want 3000003", len(out))
	}
}
