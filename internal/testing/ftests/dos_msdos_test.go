package ftests

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

func TestDOSAnswersAsMSDOSDoes(t *testing.T) {
	eachEngine(t, func(t *testing.T, g dosGame) {
		g.door("fossil", "MSDOS.COM")
		g.door("bios", "MSDOS.COM", g.options(`"fossil": false`))
		g.door("isolated", "MSDOS.COM", `"sandbox": {"mode": "isolated"}`)
		ada := g.User("ada", "user")
		g.Serve()
		for _, slug := range []string{"fossil", "bios", "isolated"} {
			if slug == "isolated" {
				prereq.Program(t, "bwrap")
			}
			g.assemble("msdos.com", "msdos.asm") // afresh, since it writes to itself
			const want = "r+R+W+m2x+w+l+u+h6s+."
			c := callDOS(ada, slug).send(".").expect(".")
			if c.status(); !strings.HasPrefix(c.out.String(), want) {
				t.Errorf("%s got %q, want %q", slug, c.out.String(), want)
			}
		}
	})
}

func TestDOSGameStartsOnItsDriveAndItsOwnCONFIGIsNotRun(t *testing.T) {
	eachEngine(t, func(t *testing.T, g dosGame) {
		harness.WriteFile(t, filepath.Join(g.dir, "CONFIG.BAT"), "echo x>C:\\RAN.TXT\r\n", 0o644)
		g.batch("game", "if exist GAME.BAT echo on C>COM1")
		g.batch("node", "if exist DOOR.SYS echo on D>COM1", `"dropfile_formats": null, "dropfiles": [{"format": "door_sys", "cwd": "session_working_dir"}]`)
		ada := g.User("ada", "user")
		g.Serve()
		callDOS(ada, "game").expect("on C")
		callDOS(ada, "node").expect("on D")
		if g.file("RAN.TXT") != "" {
			t.Error("the game's CONFIG ran in place of the one that sets secure mode")
		}
	})
}

func TestDOSGameThatIsSlowToSeeAHangUpEndsItself(t *testing.T) {
	eachEngine(t, func(t *testing.T, g dosGame) {
		g.assemble("pause.com", "pause.asm")
		g.door("game", "PAUSE.COM")
		ada := g.User("ada", "user")
		g.Serve()
		callDOS(ada, "game").expect("!").hangUp()
		if r := g.AwaitAudit(1)[0]; *r.ExitStatus != 5 {
			t.Errorf("ended with %d, not its own 5:\n%s", *r.ExitStatus, g.log(r))
		}
	})
}

func TestDOSCleanupLetsTheNextCallerIn(t *testing.T) {
	eachEngine(t, func(t *testing.T, g dosGame) {
		harness.WriteFile(t, filepath.Join(g.dir, "tidy.bat"), "ren INUSE%1.FLG OLD.FLG\r\n", 0o644)
		g.batch("game", "if exist INUSE1.FLG exit\necho x>INUSE1.FLG\necho Welcome>COM1\nif not exist OLD.FLG pause",
			`"max_nodes": 1, "cleanup": {"command": "TIDY.BAT", "args": ["{node}"]}`)
		ada, bob := g.User("ada", "user"), g.User("bob", "user")
		g.Serve()
		callDOS(ada, "game").expect("Welcome").hangUp()
		bob.Call("play", "--wait", "game").Expect("Welcome")
	})
}

func TestDoctorStartsDOS(t *testing.T) {
	t.Parallel()
	g := newDOSGame(t)
	g.door("game", "FOSSIL.COM")
	contains(t, harness.Run(t, g.Command("doctor"), "").Stdout, "the built-in DOS ran a DOS program", "dosbox ran a DOS program")
	bin := filepath.Dir(harness.WriteFile(t, filepath.Join(g.Dir, "bin", "dosbox"), "#!/bin/sh\necho no SDL\n", 0o755))
	g.Env = append(g.Env, "PATH="+bin+":"+os.Getenv("PATH"))
	expect(t, harness.Run(t, g.Command("doctor"), ""), 1, "cannot run a DOS program", "no SDL")
}

func TestDOSKeepsTheBoardsTime(t *testing.T) {
	eachEngine(t, func(t *testing.T, g dosGame) {
		g.assemble("clock.com", "clock.asm")
		g.door("game", "CLOCK.COM")
		g.Env = []string{"TZ=Etc/GMT-11"}
		ada := g.User("ada", "user")
		g.Serve()
		hour := func() int { return time.Now().UTC().Add(11 * time.Hour).Hour() }
		if before, got := hour(), ada.SSH("game").Status; got != before && got != hour() {
			t.Errorf("it is hour %d in DOS, and %d on the board", got, before)
		}
	})
}
