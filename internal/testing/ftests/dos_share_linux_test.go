package ftests

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
	"lintel/internal/testing/harness"
)

// killNode kills the server's child that is this node's machine.
func (g dosGame) killNode(slug string, node int) {
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", g.PID()))
	for _, list := range lists {
		children, _ := os.ReadFile(list) // the thread may have just ended
		for child := range strings.FieldsSeq(string(children)) {
			if dir, _ := os.Readlink("/proc/" + child + "/cwd"); dir == (home.Home{Dir: g.Home}).NodeDir(slug, node)+".dos" {
				pid, _ := strconv.Atoi(child)
				harness.Must(g.T, syscall.Kill(pid, syscall.SIGKILL))
				return
			}
		}
	}
	g.T.Fatalf("node %d has no process", node)
}

func TestDOSNodesCountExactlyUnderLocks(t *testing.T) {
	t.Parallel()
	const nodes, rounds, eachRound = 8, 5, 100
	g := newDOSGameOn(t, manifest.EngineBuiltin)
	g.assemble("count.com", "count.asm")
	harness.WriteFile(t, filepath.Join(g.dir, "count.dat"), "\x00\x00", 0o644)
	g.door("game", "COUNT.COM", `"max_per_user": 0`)
	g.Settings(`{"limits": {"callers_per_user": 0, "callers_per_address": 0, "connects_per_minute_per_address": 0}}`)
	ada := g.User("ada", "user")
	g.Serve()
	var counters []*dosCall
	for range nodes {
		counters = append(counters, callDOS(ada, "game").expect(">"))
	}
	for round := 1; round <= rounds; round++ {
		// Each round starts with the record locked by a node that dies without letting go.
		victim := callDOS(ada, "game").send("H").expect("held")
		for _, c := range counters {
			c.send("+")
		}
		g.killNode("game", nodes+1)
		if status := victim.status(); status != 128+int(syscall.SIGKILL) {
			t.Fatalf("the killed node ended with %d", status)
		}
		for _, c := range counters {
			c.expect(">" + strings.Repeat(".", round))
		}
		if sum, want := binary.LittleEndian.Uint16([]byte(g.file("count.dat"))), nodes*round*eachRound; int(sum) != want {
			t.Fatalf("after round %d the sum is %d, want %d", round, sum, want)
		}
	}
}

func TestDOSShareModesHoldBetweenCallersAndTrials(t *testing.T) {
	t.Parallel()
	g := newDOSGameOn(t, manifest.EngineBuiltin)
	g.assemble("hold.com", "hold.asm")
	harness.WriteFile(t, filepath.Join(g.dir, "PLAYERS.DAT"), "", 0o644)
	g.door("game", "HOLD.COM")
	ada, bob := g.User("ada", "user"), g.User("bob", "user")
	g.Serve()

	holder := callDOS(ada, "game").expect("Welcome")
	callDOS(bob, "game").expect("File in use").send("q").status()
	expect(t, tryDoor(g.Board, "q", "game"), 0, "File in use")
	holder.send("q").status()

	trial := harness.Open(t, g.Command("door", "test", "game"), 80, 25).Expect("Welcome")
	callDOS(bob, "game").expect("File in use").send("q").status()
	trial.Type("q").Wait()
	callDOS(bob, "game").expect("Welcome")
}
