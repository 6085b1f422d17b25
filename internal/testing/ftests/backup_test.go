package ftests

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"lintel/internal/audit"
	"lintel/internal/store"
	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

func TestABackupTakenDuringPlayRestoresTheBoard(t *testing.T) {
	t.Parallel()
	b := harness.NewStarterBoard(t)
	b.Lintel("door", "list")
	b.Settings(`{"name": "Harbour Light"}`)
	b.Script("diary", `echo "was: $(cat "$1/save" 2>/dev/null)"; echo day-one >"$1/save"`, `"args": ["{user_dir}"]`)
	game := filepath.Dir(harness.WriteFile(t, b.Path("doors", "old", "DOOR.SYS"), "the game's own", 0o644))
	b.Script("old", `echo playing; read line; echo "got $line"`,
		`"runtime": "classic_dropfile", "dropfile_formats": ["door_sys"], "max_nodes": 1, "working_dir": "{manifest_dir}/old"`)
	ada, bob := b.User("ada", "sysop"), b.User("bob", "user")
	db, err := store.Open(b.Path("data", "lintel.db"))
	harness.Must(t, err)
	harness.Must(t, db.Scores("night-porter", 1).Add(48213, "floor 9"))
	harness.Must(t, db.Close())
	b.Serve()
	expect(t, ada.SSH("-tt", "play", "diary"), 0)
	playing := bob.Call("play", "old").Expect("playing")
	ada.Call("play", "night-porter").Expect("48213")
	if readFile(t, filepath.Join(game, "DOOR.SYS")) == "the game's own" {
		t.Fatal("no dropfile lies in the working_dir, so this test shows less than it means to")
	}
	trail, users := b.AwaitAudit(1), b.Lintel("user", "list", "--json")

	file := filepath.Join(b.Dir, "board.tar.gz")
	if out := b.Lintel("backup", file); !strings.Contains(out, b.Work+`" of "diary"`) || strings.Contains(out, `"old"`) {
		t.Errorf("the working_dir of diary, and no other, was left out, but backup said:\n%s", out)
	}
	backedUp := time.Now()
	playing.Type("on\r").Expect("got on")
	if info, err := os.Stat(file); err != nil || info.Mode() != 0o600 {
		t.Errorf("the backup is %v, %v", info, err)
	}
	for cure, args := range map[string][]string{"--force": {"backup", file}, "is not empty": {"restore", file}, "no board": {"backup", file + "2", "--home", b.Work}} {
		if r := harness.Run(t, b.Command(args...), ""); r.Status != 1 || !strings.Contains(r.Stderr, cure) {
			t.Errorf("%v: %+v, want a refusal with %q", args, r, cure)
		}
	}

	again := harness.NewStarterBoard(t)
	again.Lintel("restore", file)
	for _, name := range []string{"hostkeys/ssh_host_ed25519_key", "hostkeys/ssh_host_rsa_key", "lintel.json", "doors/crucible/crucible.com"} {
		if readFile(t, again.Path(name)) != readFile(t, b.Path(name)) {
			t.Errorf("%s differs", name)
		}
	}
	if left, _ := os.ReadDir(again.Path("doors", "old")); len(left) != 1 || readFile(t, again.Path("doors", "old", "DOOR.SYS")) != "the game's own" {
		t.Errorf("the game's folder came back with %v", left)
	}
	if got := again.Lintel("user", "list", "--json"); got != users {
		t.Errorf("accounts:\n%s\nwant:\n%s", got, users)
	}
	again.Serve().AwaitLog("Harbour Light")
	got := again.Audit()
	if len(got) != 3 || !reflect.DeepEqual(got[:1], trail) || got[1].Outcome != audit.HostCrash || got[2].Outcome != audit.HostCrash {
		t.Errorf("audit trail: %+v\nwant %+v and the two runs that were cut short", got, trail)
	}
	for _, r := range got {
		if r.EndedAt.After(backedUp) {
			t.Errorf("the run of %s is charged with time after the backup", r.Slug)
		}
	}
	returning := *ada
	returning.Board = again
	returning.Call("play", "night-porter").Expect("48213")
	returning.Call("play", "diary").Expect("was: day-one")
}

func TestNetHackIsBackedUpWithNoWarningAndPlaysOn(t *testing.T) {
	t.Parallel()
	prereq.Program(t, "bwrap")
	prereq.Program(t, "/usr/lib/games/nethack/nethack-console")
	b := harness.NewBoard(t)
	b.Lintel("door", "add", "/usr/games/nethack", "--yes")
	ada := b.User("ada", "sysop")
	b.Serve()
	game := ada.Call("play", "nethack").Expect("Shall I pick").Type("a").Expect("--More--")
	game.Type("\x1b\x1b\x1b").Expect("Dlvl:1").Type("S").Expect("Really save").Type("y").Wait()

	file := filepath.Join(b.Dir, "board.tar.gz")
	if r := harness.Run(t, b.Command("backup", file), ""); r.Status != 0 || strings.Contains(r.Stderr, "warning") {
		t.Errorf("%+v", r)
	}
	again := harness.NewStarterBoard(t)
	again.Lintel("restore", file)
	returning := *ada
	returning.Board = again.Serve()
	returning.Call("play", "nethack").Expect("Restoring save file")
}
