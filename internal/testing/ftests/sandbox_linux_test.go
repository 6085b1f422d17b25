package ftests

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"lintel/internal/audit"
	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

// isolated is a manifest's sandbox, with these further keys.
func isolated(keys ...string) string {
	return `"sandbox": {` + strings.Join(append(keys, `"mode": "isolated"`), ", ") + "}"
}

// eachIsolatingServer runs test on a board with ada, for each user that the server can be.
func eachIsolatingServer(t *testing.T, test func(t *testing.T, b *harness.Board, ada *harness.User)) {
	t.Parallel()
	prereq.Program(t, "bwrap")
	eachUID(t, func(t *testing.T, uid int) {
		b := harness.NewBoard(t)
		serveAs(b, uid)
		test(t, b, b.User("ada", "user"))
	})
}

// probes is a script that says of each "name: command" whether the command succeeded.
func probes(list ...string) (script string, names []string) {
	for _, probe := range list {
		name, command, _ := strings.Cut(probe, ": ")
		script += fmt.Sprintf("if (%s) >/dev/null 2>&1; then echo 'can %s.'; else echo 'cannot %[2]s.'; fi\n", command, name)
		names = append(names, name+".")
	}
	return script, names
}

func expectAll(t *testing.T, r harness.Result, verdict string, names []string) {
	t.Helper()
	for _, name := range names {
		expect(t, r, 0, verdict+" "+name)
	}
}

func TestIsolatedShellReachesNothingOfTheBoard(t *testing.T) {
	eachIsolatingServer(t, func(t *testing.T, b *harness.Board, ada *harness.User) {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		harness.Must(t, err)
		defer listener.Close()
		b.Settings(`{"name": "Board"}`)
		b.Script("other", "echo waiting; read x", `"runtime": "classic_dropfile", "dropfile_formats": ["door_sys"], "max_nodes": 2`)
		b.Serve()
		ada.Call("other").Expect("waiting")
		connect := fmt.Sprintf("connect: %s -c ': </dev/tcp/127.0.0.1/%d'", prereq.Program(t, "bash"), listener.Addr().(*net.TCPAddr).Port)
		script, names := probes(
			"read keys: cat "+b.Path("hostkeys")+"/*",
			"read the database: cat "+b.Path("data", "lintel.db"),
			"read settings: cat "+b.Path("lintel.json"),
			"read a dropfile: cat "+b.Path("dropfiles", "other", "node1", "DOOR.SYS"),
			"enter other storage: cd "+b.Path("data", "doors", "other"),
			"see the server: grep -a serve /proc/"+fmt.Sprint(b.PID())+"/cmdline",
			"see all users: test $(wc -l </etc/passwd) -gt 1",
			"change a device: test -z \"$(awk '$5 ~ \"^/dev(/null)?$\" && $6 ~ /^ro/' /proc/self/mountinfo)\"",
			"leave a set-uid file: touch $HOME/f && chmod u+s $HOME/f",
			connect,
		)
		script += `echo game >save; echo mine >$1/save; echo shared >$HOME/save`
		const args = `"args": ["{user_dir}"]`
		alias := filepath.Join(harness.TempDir(t), "alias")
		harness.Must(t, os.Symlink(b.Home, alias))
		b.Script("open", script, args)
		expectAll(t, whenListed(ada, "open").SSH("open"), "can", names)
		for slug, sandbox := range map[string]string{
			"plain": isolated(),
			"above": isolated(fmt.Sprintf(`"write": [%q]`, b.Dir)),
			"alias": isolated(fmt.Sprintf(`"read": [%q]`, alias)),
			"all":   isolated(`"read": ["/tmp", "/var"]`),
		} {
			harness.Must(t, os.Remove(filepath.Join(b.Work, "save")))
			b.Script(slug, script, args, sandbox)
			expectAll(t, whenListed(ada, slug).SSH(slug), "cannot", names)
			storage := b.Path("data", "doors", slug)
			if got := readFile(t, b.Work+"/save") + readFile(t, storage+"/users/1/save") + readFile(t, storage+"/data/save"); got != "game\nmine\nshared\n" {
				t.Errorf("%s saved %q", slug, got)
			}
		}
		script, names = probes(connect)
		b.Script("online", script, isolated(`"network": true`))
		expectAll(t, whenListed(ada, "online").SSH("online"), "can", names)
	})
}

func TestIsolatedDoorCannotChangeTheNextLaunch(t *testing.T) {
	t.Parallel()
	prereq.Program(t, "bwrap")
	eachUID(t, func(t *testing.T, uid int) {
		b := harness.NewBoard(t)
		top := b.Work
		b.Home = filepath.Join(top, "srv", "home")
		program, granted, outside := filepath.Join(top, "bin", "sh"), filepath.Join(top, "art", "ansi"), filepath.Join(b.Dir, "outside")
		for _, dir := range []string{b.Path("doors"), granted, outside} {
			harness.Must(t, os.MkdirAll(dir, 0o755))
		}
		harness.WriteFile(t, program, readFile(t, "/bin/sh"), 0o755)
		serveAs(b, uid)
		swap := func(path string) string { return fmt.Sprintf("mv %s %[1]s.old && mv %[1]s.old %[1]s", path) }
		script, names := probes(
			"move the home: "+swap(b.Home), "move its parent: "+swap(top+"/srv"),
			"move its command: "+swap(program), "move that folder: "+swap(top+"/bin"), "move a grant: "+swap(top+"/art"),
			"add a manifest: touch "+b.Path("doors", "new"), "add settings: touch "+b.Path("new"),
		)
		door := fmt.Sprintf(`"command": %q, "args": ["-c", %q]`, program, script)
		b.Door("open", door)
		b.Door("shut", door, isolated(fmt.Sprintf(`"read": [%q], "write": [%q]`, granted, b.Path("doors"))))
		b.Script("neighbour", fmt.Sprintf("rmdir %s && ln -s %s %[1]s", granted, outside), isolated())
		ada := b.User("ada", "user")
		b.Serve()
		expectAll(t, ada.SSH("shut"), "cannot", names)
		expectAll(t, ada.SSH("open"), "can", names)
		expect(t, ada.SSH("neighbour"), 0)
		expect(t, ada.SSH("shut"), 126)
		contains(t, b.AwaitAudit(4)[3].Detail, granted+" is a link")
	})
}

func TestIsolatedCaps(t *testing.T) {
	eachIsolatingServer(t, func(t *testing.T, b *harness.Board, ada *harness.User) {
		memory, _ := probes("use 16 MB: dd if=/dev/zero of=/dev/null bs=16M count=1", "use 96 MB: dd if=/dev/zero of=/dev/null bs=96M count=1",
			"store 96 MB: head -c 96M /dev/zero >/tmp/big")
		const forks = `for n in 2 3 4 5 6 7 8 9; do sleep 30 & echo "process $n."; done`
		b.Script("free", memory+forks, isolated())
		b.Script("small", memory, isolated(`"memory_mb": 48`))
		b.Script("few", forks, isolated(`"max_processes": 5`))
		b.Serve()
		expect(t, ada.SSH("free"), 0, "can use 96", "can store 96", "process 9.")
		expect(t, ada.SSH("small"), 0, "can use 16", "cannot use 96", "cannot store 96")
		few := ada.SSH("few").Stdout
		contains(t, few, "process 5.")
		lacks(t, few, "process 6.")
		b.AwaitAudit(3)
		if left, _ := filepath.Glob(fmt.Sprintf("/sys/fs/cgroup/pids/lintel-door-%d-*", b.PID())); left != nil {
			t.Errorf("cgroups are left: %v", left)
		}
	})
}

func TestIsolatedDoorStartsAsAnUnconfinedOneDoes(t *testing.T) {
	eachIsolatingServer(t, func(t *testing.T, b *harness.Board, ada *harness.User) {
		var slugs []string
		for _, kind := range []string{`"pty": true`, `"pty": false`} {
			for _, command := range []string{
				`"command": "/usr/bin/env"`, `"command": "/bin/ls", "args": ["/proc/self/fd"]`,
				`"command": "/bin/grep", "args": ["^Sig[IB]", "/proc/self/status"]`,
			} {
				slug := fmt.Sprint("d", len(slugs))
				slugs = append(slugs, slug)
				b.Door(slug, kind, command)
				b.Door(slug+"i", kind, command, isolated())
			}
		}
		b.Serve()
		for _, slug := range slugs {
			open, shut := ada.SSH(slug), ada.SSH(slug+"i")
			expect(t, shut, 0, "\n")
			if sortedLines(open.Stdout, slug) != sortedLines(shut.Stdout, slug+"i") {
				t.Errorf("unconfined:\n%s\nisolated:\n%s", open.Stdout, shut.Stdout)
			}
		}
	})
}

// whenListed waits for a running server to notice a new door.
func whenListed(u *harness.User, slug string) *harness.User {
	harness.Eventually(u.Board.T, "the door "+slug, func() bool { return strings.Contains(u.SSH("doors").Stdout, "Door "+slug) })
	return u
}

func TestIsolatedTerminal(t *testing.T) {
	eachIsolatingServer(t, func(t *testing.T, b *harness.Board, ada *harness.User) {
		b.Door("shell", fmt.Sprintf(`"command": %q, "args": ["--norc"], "env": {"PS1": "ready> "}`, prereq.Program(t, "bash")), isolated())
		b.Script("game", `trap 'stty size' WINCH; trap 'echo interrupted' INT; trap 'sleep 1; echo x >>saves; exit 3' HUP
			echo playing >/dev/tty; while :; do sleep 0.05; done`, isolated())
		b.Serve()
		shell := ada.Call("shell").Expect("ready>").Type("sh -c 'echo $((6*7)); exec cat'\r").Expect("42")
		shell.Type("\x1a").Expect("Stopped").Type("kill -9 %1; disown %1; exit 7\r")
		if status := shell.Wait(); status != 7 {
			t.Errorf("status %d:\n%s", status, shell.Screen())
		}
		saves := func(n int) {
			harness.Eventually(t, "the game to save", func() bool {
				text, _ := os.ReadFile(filepath.Join(b.Work, "saves"))
				return strings.Count(string(text), "x") == n
			})
		}
		ada.Call("game").Expect("playing").Resize(100, 30).Expect("30 100").Type("\x03").Expect("interrupted").HangUp()
		saves(1)
		if r := b.AwaitAudit(2)[1]; r.Outcome != audit.Disconnected || *r.ExitStatus != 3 {
			t.Errorf("after a hang-up: %+v, status %d", r, *r.ExitStatus)
		}
		ada.Call("game").Expect("playing")
		b.Stop(syscall.SIGKILL)
		saves(2)
	})
}

func TestIsolatedEndings(t *testing.T) {
	eachIsolatingServer(t, func(t *testing.T, b *harness.Board, ada *harness.User) {
		crlf := harness.WriteFile(t, filepath.Join(b.Work, "crlf"), "#!/bin/sh\r\n", 0o755)
		plain := harness.WriteFile(t, filepath.Join(b.Work, "plain"), "#!/bin/sh\n", 0o644)
		b.Script("one", "exit 1", isolated())
		b.Script("lost", "exit 127", isolated())
		b.Script("segv", "kill -SEGV $$", isolated())
		b.Door("missing", `"command": "/usr/bin/no-such-game"`, isolated())
		b.Door("crlf", fmt.Sprintf(`"command": %q`, crlf), isolated())
		b.Door("plain", fmt.Sprintf(`"command": %q`, plain), isolated())
		b.Script("keys", "exit", isolated(fmt.Sprintf(`"read": [%q]`, b.Path("hostkeys"))))
		b.Script("litter", `cd $(dirname $LINTEL_DOOR_CONTEXT); d=$(printf 'a\377'); mkdir -p $d/b; mkfifo $d/b/f; ln -s `+b.Work+` out; chmod 0 $d/b $d . $HOME`, isolated())
		b.Serve()
		for i, want := range []struct {
			slug, detail string
			status       int
			outcome      audit.Outcome
		}{
			{"one", "", 1, audit.Exited}, {"lost", "", 127, audit.Exited}, {"segv", "", 139, audit.Crashed},
			{"missing", "no such file", 126, audit.FailedToStart}, {"crlf", "CRLF", 126, audit.FailedToStart},
			{"plain", "chmod +x", 126, audit.FailedToStart}, {"keys", "private files", 126, audit.FailedToStart},
			{"litter", "", 0, audit.Exited}, {"litter", "", 0, audit.Exited},
		} {
			r := ada.SSH(want.slug)
			expect(t, r, want.status)
			lacks(t, r.Stdout+r.Stderr, "bwrap", "exec")
			if got := b.AwaitAudit(i + 1)[i]; got.Outcome != want.outcome || !strings.Contains(got.Detail, want.detail) {
				t.Errorf("%s: %s, %q", want.slug, got.Outcome, got.Detail)
			}
		}
		if exists(b.Path("dropfiles", "litter", "node1")) || !exists(crlf) {
			t.Error("the node folder is left, or its link was followed")
		}
	})
}

func TestSandboxThatCannotBeSetUp(t *testing.T) {
	t.Parallel()
	for cause, bwrap := range map[string]string{
		"apt install bubblewrap": "",
		"allow user namespaces":  "#!/bin/sh\necho 'bwrap: No permissions to create new namespace' >&2; exit 1",
	} {
		b := harness.NewBoard(t)
		b.Env = []string{"PATH=" + b.Work}
		if bwrap != "" {
			harness.WriteFile(t, filepath.Join(b.Work, "bwrap"), bwrap, 0o755)
		}
		b.Script("shut", "echo ran", isolated())
		b.Script("lax", "echo ran", isolated(`"fail_closed": false`))
		ada := b.User("ada", "user")
		b.Serve()
		refused := ada.SSH("shut")
		expect(t, refused, 126, "could not start")
		lacks(t, refused.Stdout+refused.Stderr, "ran", "bwrap")
		expect(t, ada.SSH("lax"), 0, "ran")
		records := b.AwaitAudit(2)
		contains(t, records[0].Detail, cause)
		contains(t, records[1].Warning, "unconfined", cause)
	}
}

func TestIsolatedSystemCalls(t *testing.T) {
	eachIsolatingServer(t, func(t *testing.T, b *harness.Board, ada *harness.User) {
		program := filepath.Join(b.Work, "calls")
		expect(t, harness.Run(t, exec.Command(prereq.Program(t, "cc"), "-o", program, "testdata/sandbox/calls.c"), ""), 0)
		b.Door("open", fmt.Sprintf(`"command": %q`, program))
		b.Door("shut", fmt.Sprintf(`"command": %q`, program), isolated())
		b.Script("status", "grep -E 'Cap|NoNew' /proc/self/status", isolated())
		b.Serve()
		open := ada.SSH("open")
		expect(t, open, 0, "ptrace: reached")
		lacks(t, open.Stdout, "filtered")
		if shut := ada.SSH("shut"); shut.Stdout != strings.ReplaceAll(open.Stdout, "reached", "filtered") {
			t.Errorf("unconfined:\n%s\nisolated:\n%s", open.Stdout, shut.Stdout)
		}
		expect(t, ada.SSH("status"), 0, "CapPrm:\t0000000000000000", "CapBnd:\t0000000000000000", "NoNewPrivs:\t1")
	})
}
