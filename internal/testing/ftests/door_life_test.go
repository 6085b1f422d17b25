package ftests

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

func TestSetKeepsTheFileAndLogsNoValue(t *testing.T) {
	t.Parallel()
	b := harness.NewStarterBoard(t)
	b.Lintel("door", "list")
	file := b.Path("doors", "crucible.json")
	text := "\ufeff" + strings.ReplaceAll(readFile(t, file), "\n", "\r\n")
	harness.Must(t, os.Remove(file))
	harness.WriteFile(t, file, strings.Replace(text, `"members"`, `"everyone"`, 1), 0o640)
	owner := os.Geteuid()
	if prereq.IsRoot(t) {
		owner = 4321
		harness.Must(t, os.Chown(file, owner, owner))
	}

	expect(t, harness.Run(t, b.Command("door", "set", "crucible", "max_nodes=4"), ""), 1)
	expect(t, harness.Run(t, b.Command("door", "set", "crucible", "max_nodes", "4"), ""), 2)
	b.Lintel("door", "set", "crucible", "visibility=members", "max_nodes=4", "env.WORD=xyzzy")
	want := strings.NewReplacer(": 16,", ": 4,", ": 600000\r\n", ": 600000,\r\n  \"env\": {\"WORD\": \"xyzzy\"}\r\n").Replace(text)
	info, err := os.Stat(file)
	harness.Must(t, err)
	if got := readFile(t, file); got != want || info.Mode() != 0o640 || int(info.Sys().(*syscall.Stat_t).Uid) != owner {
		t.Errorf("the file is now %+v %q", info, got)
	}
	log := b.Lintel("audit", "--staff")
	contains(t, log, "set door", "visibility, max_nodes, env.WORD")
	lacks(t, log, "xyzzy")
}

func TestPublishWarnsOfAStandingVerdict(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("beta", "true", `"visibility": "mods_only"`)
	mod := b.User("max", "mod")
	b.Serve()
	expect(t, mod.SSH("door review beta needs_work No exit."), 0)
	b.Lintel("door", "review", "beta", "ready")
	contains(t, b.Lintel("door", "list"), "max says needs work: No exit.")
	r := harness.Run(t, b.Command("door", "publish", "beta"), "")
	expect(t, r, 0, "now open to members")
	contains(t, r.Stderr, "warning: max says needs work: No exit.")
	expect(t, mod.SSH("door review beta ready"), 0)
	lacks(t, harness.Run(t, b.Command("door", "publish", "beta"), "").Stderr, "warning")
}

func TestDisableRemoveAndPurge(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("game", `echo . >>"$1/save"; echo "visit $(grep -c . "$1/save")"; read x`, `"args": ["{user_dir}"]`)
	ann := b.User("ann", "user")
	b.Serve()
	playing := ann.Call("game").Expect("visit 1")
	b.Lintel("door", "disable", "game")
	awaitListed(ann, "Door game", false)
	for _, flags := range [][]string{nil, {"--purge", "--yes"}} {
		expect(t, harness.Run(t, b.Command(append([]string{"door", "remove", "game"}, flags...)...), ""), 1, "someone is playing")
	}
	playing.Type("\r").Wait()

	_, back, _ := strings.Cut(b.Lintel("door", "remove", "game"), "To bring it back:\n")
	contains(t, b.Lintel("door", "list"), "There are no doors.")
	back, _, _ = strings.Cut(back, "\n")
	expect(t, harness.Run(t, exec.Command("sh", "-c", back), ""), 0)
	b.Lintel("door", "enable", "game")
	awaitListed(ann, "Door game", true)
	ann.Call("game").Expect("visit 2").Type("\r").Wait()

	b.Lintel("door", "review", "game", "broken")
	b.Lintel("door", "remove", "game")
	saves := b.Path("data", "doors", "game")
	expect(t, harness.Run(t, b.Command("door", "remove", "game", "--purge"), "y\n"), 1, "--yes")
	purge := func() *harness.Terminal {
		return harness.Open(t, b.Command("door", "remove", "game", "--purge"), 200, 24).Expect(saves, "in place", "Delete them?")
	}
	if purge().Type("\r").Wait() != 1 || !exists(saves) {
		t.Fatal("it purged without a yes")
	}
	if purge().Type("y\r").Wait() != 0 || exists(saves) || !exists(filepath.Join(b.Work, "game.sh")) {
		t.Error("it did not purge the saved games alone")
	}
	contains(t, b.Lintel("door", "list"), "There are no doors.")
	b.Script("game", "true")
	lacks(t, b.Lintel("door", "list"), "broken")
}

func TestADoorIsNotRemovedUnderMaintenance(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("game", "true", maintenance("@yearly", "echo working; sleep 100"))
	job := harness.Open(t, b.Command("door", "maintain", "game"), 80, 24).Expect("working")
	expect(t, harness.Run(t, b.Command("door", "remove", "game"), ""), 1, "maintenance is running")
	job.Type("\x03").Wait()
	b.Lintel("door", "remove", "game")
}

func TestAManifestWithNoSlugOfItsOwnIsNamedByItsFile(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("game", "true")
	duplicate := harness.WriteFile(t, b.Path("doors", "copy.json"), readFile(t, b.Path("doors", "game.json")), 0o644)
	harness.WriteFile(t, b.Path("doors", "bad.json"), "{oops", 0o644)
	expect(t, harness.Run(t, b.Command("door", "set", "game", "max_nodes=2"), ""), 1, "name the file")
	b.Lintel("door", "set", duplicate, "id=other", "slug=other")
	b.Lintel("door", "remove", "bad")
	contains(t, b.Lintel("door", "check"), "2 manifests, 0 invalid")
	contains(t, b.Lintel("door", "remove", "bad.json.removed", "--purge", "--yes"), "Purged")
}

func TestAPackagesDoorIsLeftToPkg(t *testing.T) {
	s := newPackageBoard(t)
	s.install(testPackage{name: "quest"})
	for command, cure := range map[string]string{
		"set quest visibility=members": "pkg update quest --visibility members",
		"disable quest":                "pkg update quest --visibility sysop_only",
		"remove quest --purge --yes":   "pkg remove quest --purge",
	} {
		expect(t, harness.Run(t, s.Command(strings.Fields("door "+command)...), ""), 1, cure)
	}
}
