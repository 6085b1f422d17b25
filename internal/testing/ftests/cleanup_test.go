package ftests

import (
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

// flagGame leaves a flag however it ends, and turns callers away while that is there.
const flagGame = `test -e flag && exit 9; touch flag; echo playing; read x; test "$x" = crash && kill -9 $$; exit 0`

func cleanup(script string, timeoutMS int) string {
	return fmt.Sprintf(`"max_nodes": 1, "cleanup": {"command": "/bin/sh", "args": ["-c", %q, "sh", "{node}"], "timeout_ms": %d}`, script, timeoutMS)
}

func TestCleanupRunsOnceAfterEveryEnding(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("game", flagGame, cleanup(`rm flag; echo $1 >>cleaned`, 60000))
	ada := b.User("ada", "user")
	b.Serve()
	play := func() *harness.Terminal { return ada.Call("play", "--wait", "game").Expect("playing") }
	cleaned, runs := filepath.Join(b.Work, "cleaned"), 0
	after := func(ending string) {
		t.Helper()
		runs++
		harness.Eventually(t, "the cleanup after "+ending, func() bool { return linesIn(cleaned) == runs })
	}
	play().Type("\r").Wait()
	after("an exit")
	play().Type("crash\r").Wait()
	after("a crash")
	play().HangUp()
	after("a hang-up")

	play()
	b.Stop(syscall.SIGKILL)
	b.Serve()
	after("a crash of the server")
	b.Stop(syscall.SIGTERM)

	harness.Open(t, b.Command("door", "test", "game"), 80, 24).Expect("playing").Type("\r").Wait()
	after("door test")
	b.Serve()
	play()
	if text, _ := os.ReadFile(cleaned); string(text) != "1\n1\n1\n1\n1\n" {
		t.Errorf("the cleanups had the nodes %q", text)
	}
}

func TestCleanupOfAKilledDoorTestComesBeforeTheNextRun(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("game", flagGame, cleanup(`rm flag`, 60000))
	ada := b.User("ada", "user")
	b.Serve()
	trial := b.Command("door", "test", "game")
	harness.Open(t, trial, 80, 24).Expect("playing")
	harness.Must(t, trial.Process.Kill())
	ada.Call("play", "--wait", "game").Expect("playing")
}

func TestSlowCleanupHoldsTheNodeButNotTheCaller(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("game", "echo playing", cleanup(`until test -e go; do sleep 0.05; done`, 600000))
	ada := b.User("ada", "user")
	b.Serve()
	expect(t, ada.SSH("game"), 0, "playing")
	expect(t, ada.SSH("game"), 126, "is full")
	waiting := ada.Call("play", "--wait", "game").Expect("number 1 in line")
	harness.WriteFile(t, filepath.Join(b.Work, "go"), "", 0o644)
	waiting.Expect("playing")
}

func TestCleanupThatAStopKilledIsMadeUp(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Settings(`{"stop_grace_seconds": 1}`)
	b.Script("game", "true", cleanup(`test -e tried && exec touch done; touch tried; sleep 600`, 600000))
	ada := b.User("ada", "user")
	b.Serve()
	ada.Call("game")
	harness.Eventually(t, "the first try", func() bool { return exists(filepath.Join(b.Work, "tried")) })
	b.Stop(syscall.SIGTERM)
	b.Serve()
	harness.Eventually(t, "the second", func() bool { return exists(filepath.Join(b.Work, "done")) })
}

func TestCleanupIsConfinedAndTimed(t *testing.T) {
	t.Parallel()
	prereq.Program(t, "bwrap")
	b := harness.NewBoard(t)
	b.Settings(`{"default_sandbox": "isolated"}`)
	b.Script("game", "true", cleanup("test -e "+b.Path("data", "lintel.db")+" || echo confined; exit 3", 60000))
	b.Script("stuck", "true", cleanup("sleep 600", 100))
	ada := b.User("ada", "user")
	b.Serve()
	expect(t, ada.SSH("game"), 0)
	b.AwaitLog("exited with status 3")
	log, err := os.ReadFile(b.Path("data", "logs", "game", "cleanup-node1.log"))
	harness.Must(t, err)
	contains(t, string(log), "confined")
	expect(t, ada.SSH("stuck"), 0)
	b.AwaitLog("timeout with status")
}
