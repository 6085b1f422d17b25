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
	t.Parallel()
	for name, fields := range map[string]string{
		"fossil": `"dos": {}`, "bios": `"dos": {"fossil": false}`, "isolated": `"sandbox": {"mode": "isolated"}`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if name == "isolated" {
				prereq.Program(t, "bwrap")
			}
			g := newDOSGame(t)
			g.assemble("msdos.com", "msdos.asm")
			g.door("game", "MSDOS.COM", fields)
			ada := g.User("ada", "user")
			g.Serve()
			const want = "r+R+W+m2x+w+l+u+h6s+."
			if got := callDOS(ada, "game").send(".").expect(".").out.String(); !strings.HasPrefix(got, want) {
				t.Errorf("got %q, want %q", got, want)
			}
		})
	}
}

func TestDOSGameStartsOnItsDriveAndItsOwnCONFIGIsNotRun(t *testing.T) {
	t.Parallel()
	g := newDOSGame(t)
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
}

func TestDOSGameThatIsSlowToSeeAHangUpEndsItself(t *testing.T) {
	t.Parallel()
	g := newDOSGame(t)
	g.assemble("pause.com", "pause.asm")
	g.door("game", "PAUSE.COM")
	ada := g.User("ada", "user")
	g.Serve()
	callDOS(ada, "game").expect("!").hangUp()
	if r := g.AwaitAudit(1)[0]; *r.ExitStatus != 5 {
		t.Errorf("ended with %d, not its own 5:\n%s", *r.ExitStatus, g.log(r))
	}
}

func TestDOSCleanupLetsTheNextCallerIn(t *testing.T) {
	t.Parallel()
	g := newDOSGame(t)
	harness.WriteFile(t, filepath.Join(g.dir, "tidy.bat"), "ren INUSE%1.FLG OLD.FLG\r\n", 0o644)
	g.batch("game", "if exist INUSE1.FLG exit\necho x>INUSE1.FLG\necho Welcome>COM1\nif not exist OLD.FLG pause",
		`"max_nodes": 1, "cleanup": {"command": "TIDY.BAT", "args": ["{node}"]}`)
	ada, bob := g.User("ada", "user"), g.User("bob", "user")
	g.Serve()
	callDOS(ada, "game").expect("Welcome").hangUp()
	bob.Call("play", "--wait", "game").Expect("Welcome")
}

func TestDoctorStartsDOS(t *testing.T) {
	t.Parallel()
	g := newDOSGame(t)
	g.door("game", "FOSSIL.COM")
	contains(t, harness.Run(t, g.Command("doctor"), "").Stdout, "ran a DOS program")
	bin := filepath.Dir(harness.WriteFile(t, filepath.Join(g.Dir, "bin", "dosbox"), "#!/bin/sh\necho no SDL\n", 0o755))
	g.Env = append(g.Env, "PATH="+bin+":"+os.Getenv("PATH"))
	expect(t, harness.Run(t, g.Command("doctor"), ""), 1, "cannot run a DOS program", "no SDL")
}

func TestDOSKeepsTheBoardsTime(t *testing.T) {
	t.Parallel()
	g := newDOSGame(t)
	g.assemble("clock.com", "clock.asm")
	g.door("game", "CLOCK.COM")
	g.Env = []string{"TZ=Etc/GMT-11"}
	ada := g.User("ada", "user")
	g.Serve()
	hour := func() int { return time.Now().UTC().Add(11 * time.Hour).Hour() }
	if before, got := hour(), ada.SSH("game").Status; got != before && got != hour() {
		t.Errorf("it is hour %d in DOS, and %d on the board", got, before)
	}
}
