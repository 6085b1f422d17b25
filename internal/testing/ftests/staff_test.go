package ftests

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"lintel/internal/audit"
	"lintel/internal/testing/harness"
)

func staffActions(t *testing.T, b *harness.Board, actor string) (said []string) {
	t.Helper()
	var actions []audit.Action
	harness.Must(t, json.Unmarshal([]byte(b.Lintel("audit", "--staff", "--json")), &actions))
	for _, a := range actions {
		if a.Actor == actor {
			said = append(said, strings.Join(strings.Fields(fmt.Sprint(a.Action, " ", a.Target, " ", a.Detail)), " "))
		}
	}
	return said
}

func TestModsActOnlyOnMembers(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("game", savesOnHangUp)
	b.Script("vault", "echo playing; read x", `"visibility": "sysop_only"`)
	mod, peer, boss, member := b.User("max", "mod"), b.User("mia", "mod"), b.User("ada", "sysop"), b.User("cy", "user")
	b.Serve()
	peer.Call().Expect("mia")
	boss.Call("vault").Expect("playing")
	playing := member.Call("game").Expect("playing")

	who := mod.SSH("who")
	expect(t, who, 0, "game, node 1", "ada")
	lacks(t, who.Stdout, "vault", "127.0.0.1")
	expect(t, mod.SSH("door reviews vault"), 127, `no door named "vault"`)
	for _, command := range []string{"kick mia", "kick ada", "kick 2", "user suspend mia", "user suspend ada", "user suspend max"} {
		expect(t, mod.SSH(command), 1, "may act only on members")
	}
	for _, command := range []string{"user set cy --role mod", "user set max --role sysop", "user set cy --status suspended --board x", "user set cy --status active"} {
		expect(t, mod.SSH(command), 1, "only a sysop")
	}
	expect(t, boss.SSH("user suspend ada"), 1, "lock you out")

	expect(t, mod.SSH("kick cy be nice"), 0, "Ended 1 call")
	playing.Expect("be nice").Wait()
	if r := b.AwaitAudit(1)[0]; r.Outcome != audit.Kicked || !exists(filepath.Join(b.Work, "save")) {
		t.Errorf("%+v, or the game was not saved", r)
	}
	expect(t, mod.SSH("user suspend cy"), 0)
	if got := staffActions(t, b, "max"); !slices.Equal(got, []string{"kick cy be nice", "set user cy status active to suspended"}) {
		t.Errorf("the staff log has %q", got)
	}
}

func TestLiveVerbsFromTheShell(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	// Too long a path for a socket's address.
	if long := filepath.Join(b.Dir, strings.Repeat("h", 110)); exists("/proc/self/fd") {
		harness.Must(t, os.Rename(b.Home, long))
		b.Home = long
	}
	b.Script("game", "echo playing; read x")
	ada, bob := b.User("ada", "user"), b.User("bob", "user")
	expect(t, harness.Run(t, b.Command("who"), ""), 1, "no server is running")
	b.Serve()
	playing, resting := ada.Call("game").Expect("playing"), bob.Call().Type("\r").Expect("Door game")

	contains(t, b.Lintel("who", "--json"), `"handle": "ada"`, `"door": "game"`, `"node": 1`, `"from": "127.0.0.1"`)
	contains(t, b.Lintel("broadcast", "--", "-- tea", "is up"), "Sent to 2 callers")
	playing.Expect("From the sysop: -- tea is up")
	resting.Expect("From the sysop: -- tea is up")
	expect(t, harness.Run(t, b.Command("broadcast", "\x1b[2J"), ""), 1, "control characters")
	b.Lintel("kick", "BOB")
	resting.Expect("disconnected by the staff").Wait()
	if info, err := os.Stat(b.Path("data", "control")); err != nil || info.Mode().Perm() != 0o700 {
		t.Errorf("the control socket's folder: %v, %v", info, err)
	}
	contains(t, strings.Join(staffActions(t, b, "(shell)"), "\n"), "add user ada role user", "broadcast -- tea is up", "kick bob")
}

func TestAModTriesADoorAndTheSysopSeesTheVerdict(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("beta", `printf 'disk \033]0;x\007is \033[31msad\n' >&2; exit 3`, `"visibility": "mods_only", "pty": false`)
	b.Door("lost", `"visibility": "mods_only", "command": "/no/such/game"`)
	mod, sysop := b.User("max", "mod"), b.User("ada", "sysop")
	b.Serve()
	call := mod.Call().Type("\r\r").Expect("press Enter").Type("\r").Expect("Outcome: exited", "status 3", "disk is sad").
		Type("nIt dies at once.\r").Expect("is noted")
	lacks(t, call.Raw.String(), "\x1b]")
	call.Type("j\r").Expect("failed_to_start", "/no/such/game")

	sysop.Call().Type("\r").Expect("max says needs work: It dies at once.")
	contains(t, b.Lintel("door", "list"), "max says needs work: It dies at once.")
}

func TestTheConsole(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("game", "echo playing; read x")
	harness.WriteFile(t, b.Path("doors", "bad.json"), `{"id": "x",, }`, 0o644)
	sysop, member, newcomer := b.User("ada", "sysop"), b.User("cy", "user"), b.User("di", "user")
	b.Lintel("user", "set", "di", "--status", "pending")
	b.Serve()
	playing := member.Call("game").Expect("playing")
	console := sysop.Call().Type("\rs").Expect("Approvals")
	waiting := newcomer.Call().Expect("pending")

	console.Type("a").Expect("di", "pending").Type("ay").Expect("Nobody is waiting").Type("q")
	waiting.Expect("Door game")
	console.Type("bhello all\r").Expect("Sent to 2 callers")
	playing.Expect("hello all")
	console.Type("l").Expect("game, node 1").Type("xbye\r").Expect("Kicked cy").Type("q")
	playing.Expect("bye").Wait()
	console.Type("u/di\r2y").Expect("di is now a mod").Type("q")
	console.Type("m").Expect("bad.json:1:").Type("q")
	console.Type("r/nothing\r").Expect("No run matches").Type("/kick\r\r").Expect("cy in game, node 1", "Outcome: kicked").Type("qq")
	console.Type("s/broad\r").Expect("hello all")
	want := []string{"set user di status pending to active", "broadcast hello all", "kick cy bye", "set user di role user to mod"}
	if got := staffActions(t, b, "ada"); !slices.Equal(got, want) {
		t.Errorf("the staff log has %q", got)
	}

	lacks(t, waiting.Type("s").Expect("Callers", "Lines").Screen(), "Broadcast", "Runs")
	lacks(t, member.Call().Type("\rs?").Expect("Open the chosen door").Type(" ").Expect("Draw the screen again").Raw.String(), "console")
}
