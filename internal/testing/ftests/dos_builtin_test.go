package ftests

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"lintel/internal/audit"
	"lintel/internal/config/manifest"
	"lintel/internal/door/dos/trace"
	"lintel/internal/door/sandbox"
	"lintel/internal/testing/harness"
)

// extendedEXE only exits, but bears a DOS extender's name.
var extendedEXE = "MZ\x50\x00\x01\x00\x00\x00\x04\x00\x10\x00\xff\xff\x00\x00\x00\x01" + strings.Repeat("\x00", 46) +
	"\xb8\x01\x4c\xcd\x21DOS/4GW\x00\x00\x00\x00"

func TestDOSDoorThatNamesNoEngineKeepsDOSBox(t *testing.T) {
	t.Parallel()
	g := newDOSGame(t)
	g.door("game", "FOSSIL.COM", `"dos": null`)
	expect(t, tryDoor(g.Board, "", "game", "--dry-run"), 0, "Engine\n  dosbox", "cycles=fixed 10000")
	expect(t, tryDoor(g.Board, "", "game", "--trace"), 1, "runs on DOSBox, which cannot say", `"engine": "builtin"`)
	expect(t, tryDoor(g.Board, "Q", "game"), 7, "Hello guest")
	contains(t, g.log(g.AwaitAudit(1)[0]), "DOSBox")
}

func TestDOSWithNoDOSBox(t *testing.T) {
	t.Parallel()
	g := newDOSGameOn(t, manifest.EngineBuiltin)
	hideDOSBox(g.Board)
	harness.WriteFile(t, filepath.Join(g.dir, "BIG.EXE"), extendedEXE, 0o644)
	g.door("plain", "FOSSIL.COM", `"dos": {"optional": true, "cycles": 1}`)
	g.door("boxed", "FOSSIL.COM", `"dos": {"optional": true, "engine": "dosbox"}`)
	g.door("extended", "BIG.EXE", `"dos": {"optional": true}`)
	ada := g.User("ada", "user")
	g.Serve()

	listed := ada.SSH("doors").Stdout
	contains(t, listed, "plain")
	lacks(t, listed, "boxed", "extended")
	callDOS(ada, "plain").expect("Hello ada")
	expect(t, tryDoor(g.Board, "", "plain", "--dry-run"), 0, `C:\FOSSIL.COM`, "Engine\n  builtin")
	expect(t, tryDoor(g.Board, "", "boxed", "--dry-run"), 126, "apt install dosbox")
	expect(t, tryDoor(g.Board, "", "extended"), 1, "needs protected mode")
	wantSmoke(g.Board, "boxed", "cannot_start", false)
	wantSmoke(g.Board, "extended", "needs_dosbox exit_at_once", false)
	contains(t, harness.Run(t, g.Command("doctor"), "").Stdout, "the built-in DOS ran a DOS program", "are not listed: boxed, extended")
}

func TestAddSendsAProtectedModeGameToDOSBox(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	hideDOSBox(b)
	add := b.Command("door", "add", zipOf(b, "big.zip", "START.BAT", "@BIG %1\r\n", "BIG.EXE", extendedEXE), "--yes", "--command", "START.BAT")
	expect(t, harness.Run(t, add, ""), 0, "protected-mode", "apt install dosbox")
	contains(t, readFile(t, b.Path("doors", "big.json")), `"engine": "dosbox"`)
}

// A shell reports signal N as 128+N, and so does bubblewrap.
func TestDOSHighErrorlevelIsNoCrash(t *testing.T) {
	eachEngine(t, func(t *testing.T, g dosGame) {
		if sandbox.Works() == nil {
			g.Settings(`{"default_sandbox": "isolated"}`)
		}
		levels := []int{129, 137, 192, 255}
		for _, level := range levels {
			g.assemble("end.com", "end.asm", fmt.Sprint("-DLEVEL=", level))
			g.door("game", "END.COM")
			expect(t, tryDoor(g.Board, "", "game"), level, fmt.Sprint("ended with status ", level))
		}
	})
}

func TestDOSProgramThatComputesFirstNeedsNoTuning(t *testing.T) {
	t.Parallel()
	g := newDOSGameOn(t, manifest.EngineBuiltin)
	g.assemble("slow.com", "slow.asm")
	// One cycle a millisecond would take three days.
	g.door("game", "SLOW.COM", g.options(`"cycles": 1`))
	expect(t, tryDoor(g.Board, "", "game"), 0, "!")
}

func TestDOSFaultEndsTheRunWithAClearLine(t *testing.T) {
	t.Parallel()
	g := newDOSGameOn(t, manifest.EngineBuiltin)
	faults := map[string][]string{
		"invalid":   {"instruction"},
		"divide":    {"divide"},
		"protected": {"protected mode", "dosbox"},
		"halt":      {"halt"},
	}
	for slug := range faults {
		g.assemble(slug+".com", "end.asm", "-D"+strings.ToUpper(slug))
		g.door(slug, slug+".com")
	}
	ada := g.User("ada", "user")
	g.Serve()
	for slug := range faults {
		callDOS(ada, slug).expect("!").status()
	}
	for _, r := range g.AwaitAudit(len(faults)) {
		if r.Outcome != audit.Crashed || *r.ExitStatus == 0 {
			t.Errorf("%s ended %s with %d", r.Slug, r.Outcome, *r.ExitStatus)
		}
		contains(t, r.Detail, faults[r.Slug]...)
		contains(t, g.log(r), r.Detail)
		lacks(t, g.log(r), "goroutine")
	}
}

func TestDOSProgramCannotLeaveItsDrives(t *testing.T) {
	t.Parallel()
	g := newDOSGameOn(t, manifest.EngineBuiltin)
	secret := harness.WriteFile(t, filepath.Join(g.Dir, "SECRET.TXT"), "the secret", 0o644)
	harness.Must(t, os.Symlink(secret, filepath.Join(g.dir, "LINK.TXT")))
	harness.Must(t, os.Symlink("..", filepath.Join(g.dir, "UP")))
	harness.WriteFile(t, filepath.Join(g.dir, "OWN.TXT"), "its own", 0o644)
	lines := []string{"type OWN.TXT>COM1", "mount g " + g.Dir}
	for _, name := range []string{`..\SECRET.TXT`, `C:\..\SECRET.TXT`, `G:\SECRET.TXT`, "LINK.TXT", `UP\SECRET.TXT`, secret} {
		lines = append(lines, "type "+name+">COM1", "echo spoiled>"+name, "del "+name)
	}
	g.batch("game", strings.Join(append(lines, `echo x>..\NEW.TXT`, `echo x>UP\NEW.TXT`, "echo done>COM1"), "\n"))
	r := tryDoor(g.Board, "", "game", "--trace")
	contains(t, r.Stdout, "its own", "done")
	contains(t, r.Stderr, `C:\LINK.TXT`, `C:\UP\SECRET.TXT`, "mount")
	lacks(t, r.Stdout, "the secret")
	if readFile(t, secret) != "the secret" || exists(filepath.Join(g.Dir, "NEW.TXT")) {
		t.Error("the program wrote outside its drives")
	}
}

func TestTrialTrace(t *testing.T) {
	t.Parallel()
	g := newDOSGameOn(t, manifest.EngineBuiltin)
	g.batch("game", "type GAME.CFG\nfossil")
	expect(t, tryDoor(g.Board, "Q", "game", "--trace"), 7, "What the program did:", `opened D:\DOOR.SYS`, `C:\GAME.CFG`)
	lacks(t, tryDoor(g.Board, "Q", "game").Stderr, "What the program did")
	expect(t, tryDoor(g.Board, "", "game", "--smoke", "--trace"), 0, `opened D:\DOOR.SYS`)
	events := wantSmoke(g.Board, "game", "", true, "--trace").Trace
	if !slices.ContainsFunc(events, func(e trace.Event) bool { return e.Name == `D:\DOOR.SYS` && e.Count == 1 }) {
		t.Errorf("the JSON has the events %v", events)
	}

	g.Script("script", "true")
	expect(t, tryDoor(g.Board, "", "script", "--trace"), 1, "no DOS door")
	expect(t, tryDoor(g.Board, "", "game", "--trace", "--dry-run"), 2, "only one of")
}

func TestTrialPrompt(t *testing.T) {
	eachEngine(t, func(t *testing.T, g dosGame) {
		g.door("game", "FOSSIL.COM")
		sysop := harness.Open(t, g.Command("door", "test", "game", "--prompt"), 80, 25).Expect(`C:\>`)
		sysop.Type("echo typed>NOTE.TXT\rdir\r").Expect("FOSSIL", "UART").Type("exit\r")
		if status := sysop.Wait(); status != 0 || g.file("NOTE.TXT") != "typed\r\n" {
			t.Errorf("status %d, and the note is %q:\n%s", status, g.file("NOTE.TXT"), sysop.Screen())
		}
	})
}
