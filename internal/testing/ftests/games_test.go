package ftests

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"lintel/internal/files/home"
	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

const nobody = 65534

// eachUID runs test for the tests' own user and, if that is root, for an ordinary one too.
func eachUID(t *testing.T, test func(t *testing.T, uid int)) {
	uids := []int{os.Getuid()}
	if prereq.IsRoot(t) {
		uids = append(uids, nobody)
	}
	for _, uid := range uids {
		t.Run(fmt.Sprint("uid ", uid), func(t *testing.T) {
			t.Parallel()
			test(t, uid)
		})
	}
}

// serveAs gives the board, as it stands, to a user, who then runs its commands.
func serveAs(b *harness.Board, uid int) {
	if uid == os.Getuid() {
		return
	}
	expect(b.T, harness.Run(b.T, exec.Command("chown", "-R", fmt.Sprintf("%d:%[1]d", uid), b.Dir), ""), 0)
	b.Prepare = func(cmd *exec.Cmd) {
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: uint32(uid), Gid: uint32(uid)}}
	}
}

// eachServerUser adds, publishes and serves a game as docs/sysops/adding-doors.md says, as each user of eachUID.
func eachServerUser(t *testing.T, game, slug string, play func(t *testing.T, b *harness.Board, owner, other *harness.User)) {
	prereq.Program(t, "bwrap")
	eachUID(t, func(t *testing.T, uid int) {
		before := systemGameFiles()
		b := harness.NewBoard(t)
		serveAs(b, uid)
		if said := b.Lintel("door", "add", game, "--yes"); !regexp.MustCompile(`Sandbox +isolated`).MatchString(said) {
			t.Fatalf("the door is not isolated:\n%s", said)
		}
		b.Lintel("door", "publish", slug)
		owner, other := b.User("Mary-Ann Lee", "user"), b.User("Mary-Ann Poe", "user")
		play(t, b.EndOnHangUp(slug).Serve(), owner, other)
		if after := systemGameFiles(); after != before {
			t.Errorf("/var/games was:\n%s\nand is:\n%s", before, after)
		}
	})
}

func systemGameFiles() string {
	var list strings.Builder
	_ = filepath.Walk("/var/games", func(path string, info fs.FileInfo, err error) error {
		if err == nil {
			fmt.Fprintln(&list, path, info.Size())
		}
		return nil
	})
	return list.String()
}

func TestNetHackKeepsEachCallersGame(t *testing.T) {
	t.Parallel()
	prereq.Program(t, "/usr/lib/games/nethack/nethack-console")
	eachServerUser(t, "/usr/games/nethack", "nethack", func(t *testing.T, b *harness.Board, owner, other *harness.User) {
		game := owner.Call("play", "nethack").Expect("Shall I pick").Type("a").Expect("--More--")
		game.Type("\x1b\x1b\x1b").Expect("Mary_Ann_L", "Dlvl:1").Type("!").Expect("command '!'")
		if status := game.Type("S").Expect("Really save").Type("y").Wait(); status != 0 {
			t.Errorf("saving gave status %d", status)
		}
		other.Call("play", "nethack").Expect("Shall I pick").Type("q").Wait()
		owner.Call("play", "nethack").Expect("Restoring save file").Type(" ").Expect("welcome back").HangUp()
		b.AwaitAudit(3)
		game = owner.Call("play", "nethack").Expect("Restoring save file").Type(" ").Expect("welcome back")
		game.Type("\x1b\x1b#quit\r").Expect("Really quit").Type("y")
		harness.Eventually(t, "the game in the table of scores", func() bool {
			game.TypeIfOpen("q\r")
			return regexp.MustCompile(`1 +Mary-Ann Lee .*quit`).MatchString(other.SSH("bulletin", "nethack").Stdout)
		})
	})
}

func TestBattlestarKeepsEachCallersGame(t *testing.T) {
	t.Parallel()
	prereq.Program(t, "/usr/games/battlestar")
	eachServerUser(t, "battlestar", "battlestar", func(t *testing.T, b *harness.Board, owner, other *harness.User) {
		const start, next = "luxurious stateroom", "executive suites"
		outside := filepath.Join(b.Work, "outside")
		game := owner.Call("play", "battlestar").Expect(start, ">-:").Type("right\r").Expect(next)
		if shown := game.Raw.String(); strings.Contains(shown, "battlestar.log") {
			t.Errorf("the game complained of its score file:\n%s", shown)
		}
		game.Type("save\r" + outside + "\r").Expect("Saved in")
		if exists(outside) {
			t.Error("the game saved outside the caller's folder")
		}
		game.Type("save\r\r").Expect("/.Bstar").HangUp()
		other.Call("play", "battlestar").Expect(start)
		b.AwaitAudit(1)
		owner.Call("play", "battlestar").Expect(next)
	})
}

// countingStory counts the lines typed, but for those that begin with s (save), r (restore) or q (quit).
const countingStory = `
Array line -> 42;
Global count;
[ Main result;
  for (::) {
    print "Count is ", count, ".^>";
    line->0 = 40; line->1 = 0;
    @aread line 0 -> result;
    switch (line->2) {
      's': @save -> result; print "Save gave ", result, ".^";
      'r': @restore -> result; print "Nothing restored.^";
      'q': quit;
      default: count++;
    }
  }
];
`

func TestFrotzKeepsEachCallersGame(t *testing.T) {
	t.Parallel()
	prereq.Program(t, "/usr/games/dfrotz")
	inform := prereq.Program(t, "inform6")
	source := harness.WriteFile(t, filepath.Join(harness.TempDir(t), "story.inf"), countingStory, 0o644)
	story := filepath.Join(filepath.Dir(source), "story.z5")
	expect(t, harness.Run(t, exec.Command(inform, "-v5", source, story), ""), 0)
	eachServerUser(t, story, "story", func(t *testing.T, b *harness.Board, owner, other *harness.User) {
		outside := filepath.Join(b.Work, "outside.qzl")

		game := owner.Call("play", "story").Expect("Count is 0").Type("x\rx\r").Expect("Count is 2")
		game.Type("save\r").Expect("filename").Type("\r").Expect("Save gave 1")
		game.Type("save\r" + outside + "\rquit\r").Wait()
		if exists(outside) {
			t.Error("the game saved outside the caller's folder")
		}
		other.Call("play", "story").Expect("Count is 0").Type("restore\r").Expect("filename").Type("\r").Expect("Nothing restored")
		owner.Call("play", "story").Expect("Count is 0").Type("restore\r").Expect("filename").Type("\r").Expect("Count is 2")
	})
}

func TestTetrisKeepsItsScoresInTheDoorsDataFolder(t *testing.T) {
	t.Parallel()
	prereq.Program(t, "/usr/games/tetris-bsd")
	eachServerUser(t, "tetris-bsd", "tetris-bsd", func(t *testing.T, b *harness.Board, owner, _ *harness.User) {
		owner.Call("play", "tetris-bsd").Expect("Score: 0").Type(" q").Expect("RETURN").Type("\r").Expect("Rank").Wait()
		if readFile(t, filepath.Join(home.Home{Dir: b.Home}.DataDir("tetris-bsd"), "games", "bsdgames", "tetris-bsd.scores")) == "" {
			t.Error("no score was kept")
		}
	})
}
