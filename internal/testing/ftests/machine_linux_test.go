package ftests

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"lintel/internal/audit"
	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

func TestIsolatedDoorHasItsRuntimesSettingsAndLocalhost(t *testing.T) {
	keytool := prereq.Program(t, "keytool") // a Java program that reads java.security
	eachIsolatingServer(t, func(t *testing.T, b *harness.Board, ada *harness.User) {
		works, worksNames := probes(
			"run Java: "+keytool+" -genseckey -keyalg AES -keysize 128 -storepass secret -keystore /tmp/keys",
			"find localhost: getent ahosts localhost | grep 127.0.0.1",
			"find the machine: getent ahosts $(uname -n)",
			"find TCP: getent protocols tcp",
		)
		fails, failsNames := probes("see shadow: test -e /etc/shadow", "see ssh: test -e /etc/ssh", "see apt: test -e /etc/apt")
		b.Script("runtime", works+fails, isolated())
		b.Serve()
		r := ada.SSH("runtime")
		expectAll(t, r, "can", worksNames)
		expectAll(t, r, "cannot", failsNames)
	})
}

func TestACrashUnderAMemoryCapNamesIt(t *testing.T) {
	// Like many a game, it does not check that it got the memory.
	const source = "#include <stdlib.h>\n#include <string.h>\nint main(void) { char *p = malloc(96 << 20); memset(p, 1, 96 << 20); return p[9] - 1; }"
	dir := harness.TempDir(t)
	greedy := filepath.Join(dir, "greedy")
	expect(t, harness.Run(t, exec.Command(prereq.Program(t, "gcc"), "-fno-builtin", "-x", "c", "-o", greedy, "-"), source), 0)
	eachIsolatingServer(t, func(t *testing.T, b *harness.Board, ada *harness.User) {
		b.Script("greedy", "exec "+greedy, isolated(`"memory_mb": 32`, fmt.Sprintf(`"read": [%q]`, dir)))
		b.Serve()
		ada.SSH("greedy")
		record := b.AwaitAudit(1)[0]
		if record.Outcome != audit.Crashed {
			t.Errorf("%+v", record)
		}
		contains(t, record.Detail, "for want of memory, with memory_mb at 32")
	})
}

func TestAGameFolderThatCannotBeWrittenIsReported(t *testing.T) {
	t.Parallel()
	prereq.Program(t, "bwrap")
	eachUID(t, func(t *testing.T, uid int) {
		b := harness.NewBoard(t)
		b.Settings(`{"listen": "127.0.0.1:0"}`)
		harness.WriteFile(t, b.Work+"/quest", "#!/bin/sh\nread x < \"$1\"; echo Welcome; read x # DOOR.SYS\n", 0o755)
		serveAs(b, uid)
		harness.Must(t, os.Chmod(b.Work, 0o555))
		problem := "cannot write " + b.Work + ","
		run := func(args ...string) harness.Result { return harness.Run(t, b.Command(args...), "") }
		expect(t, run("door", "add", b.Work, "--yes", "--slug", "quest", "--no-trial"), 0, problem, "chown -R")
		expect(t, run("door", "test", "quest", "--smoke"), 1, problem, "chown -R")
		expect(t, run("doctor"), 1, problem, "chown -R")

		harness.Must(t, os.Chmod(b.Work, 0o755))
		expect(t, run("door", "test", "quest", "--smoke"), 0, "0 faults, 0 warnings")
		expect(t, run("doctor"), 0, "no door has a folder of its own that it cannot write")
	})
}

func TestRootsDoctorTriesFoldersAsTheDoorsUser(t *testing.T) {
	t.Parallel()
	prereq.Root(t, "be another user")
	b := harness.NewBoard(t)
	b.Settings(`{"listen": "127.0.0.1:0"}`)
	b.User("ada", "sysop")
	doctor := func() string { return harness.Run(t, b.Command("doctor"), "").Stdout }
	const classic = `"runtime": "classic_dropfile", "dropfile_formats": ["door_sys"], "max_nodes": 1`
	b.Script("quest", ":", classic)
	lacks(t, doctor(), "who cannot write")
	b.Script("quest", ":", classic, `"sandbox": {"mode": "restricted_user_process_group", "user": "nobody"}`)
	contains(t, doctor(), "nobody, who cannot write "+b.Work+",")

	// The board is another user's, and the folder was given to them without what is in it.
	b.Script("quest", ":", classic)
	saves := harness.WriteFile(t, b.Work+"/PLAYERS.DAT", "", 0o644)
	for _, dir := range []string{b.Path("data"), b.Work} {
		harness.Must(t, os.Chown(dir, nobody, nobody))
	}
	contains(t, doctor(), "nobody, who cannot write "+saves)
}

func TestDoctorGivesTheServersLimitsAndNotItsShells(t *testing.T) {
	t.Parallel()
	prlimit := prereq.Program(t, "prlimit")
	b := harness.NewBoard(t)
	b.Settings(`{"listen": "127.0.0.1:0"}`)
	doctor := func() string { return harness.Run(t, b.Command("doctor"), "").Stdout }
	contains(t, doctor(), "are this shell's")
	b.Prepare = func(cmd *exec.Cmd) {
		cmd.Path, cmd.Args = prlimit, append([]string{prlimit, "--nofile=321"}, cmd.Args...)
	}
	b.Serve()
	b.Prepare = nil
	contains(t, doctor(), "are its own", "ulimit -Hn is 321")
}

func TestDoctorNamesTheCureForAMaskedProc(t *testing.T) {
	t.Parallel()
	prereq.Root(t, "mask /proc as a container does")
	prereq.Program(t, "bwrap")
	unshare := prereq.Program(t, "unshare")
	b := harness.NewBoard(t)
	b.Settings(`{"listen": "127.0.0.1:0"}`)
	cmd := b.Command("doctor")
	cmd.Path, cmd.Args = unshare, append([]string{unshare, "--mount", "sh", "-c", `mount --bind /dev/null /proc/keys && exec "$@"`, "sh"}, cmd.Args...)
	contains(t, harness.Run(t, cmd, "").Stdout, "Can't mount proc", "systempaths=unconfined")
}

func TestACommandSaysWhichHomeItCreated(t *testing.T) {
	t.Parallel()
	for _, args := range [][]string{{"door", "list"}, {"user", "list"}, {"pkg", "list"}} {
		b := harness.NewBoard(t)
		inGames := func(args ...string) harness.Result {
			cmd := b.Command(args...)
			cmd.Dir, cmd.Env = b.Home, append(cmd.Env, "LINTEL_HOME=")
			return harness.Run(t, cmd, "")
		}
		lacks(t, inGames("who").Stderr, "created")
		contains(t, inGames(args...).Stderr, fmt.Sprintf("created a new home in %s;", b.Home))
		lacks(t, inGames(args...).Stderr, "created")
	}
	b := harness.NewStarterBoard(t).Serve()
	b.AwaitLog("created a new home")
}

func TestDoctorReadsTheWelcomeArt(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Settings(`{"listen": "127.0.0.1:0"}`)
	harness.WriteFile(t, filepath.Join(b.Home, "welcome.ans"), "\xff\xfeH\x00i\x00", 0o644)
	contains(t, b.Lintel("doctor"), "welcome.ans is garbled: it is in UTF-16")
}

func TestNoDoorThatShipsIsWarnedOfLocalMode(t *testing.T) {
	t.Parallel()
	b := harness.NewStarterBoard(t)
	said := b.Lintel("door", "check")
	contains(t, said, "test-card.json: ok")
	lacks(t, said, "DOOR32.SYS")
	harness.WriteFile(t, b.Work+"/quest", "#!/bin/sh\n# DOOR32.SYS\n", 0o755)
	expect(t, harness.Run(t, b.Command("door", "add", b.Work, "--yes"), ""), 0, "DOOR32.SYS on stdio", `"io": "socket"`)
}
