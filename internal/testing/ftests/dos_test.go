package ftests

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"lintel/internal/audit"
	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
	"lintel/internal/testing/harness"
)

func TestDOSDoorPlaysAndSavesOnHangUp(t *testing.T) {
	t.Parallel()
	var all []byte
	for i := range 256 {
		all = append(all, byte(i))
	}
	for _, tc := range []struct {
		name, command string
		fossil        bool
	}{
		{"fossil", "FOSSIL.COM", true},
		{"uart", "Uart.Com", false},
		{"uart beside the driver", "UART.COM", true},
		{"interrupt", "IRQ.COM", false},
	} {
		t.Run(tc.name, func(t *testing.T) {
			eachEngine(t, func(t *testing.T, g dosGame) {
				g.door("game", tc.command, g.options(fmt.Sprint(`"fossil": `, tc.fossil)))
				ada := g.User("Ada L.", "user")
				g.Serve()
				c := callDOS(ada, "game").send("xyz").expect("Hello Ada L. on node 1[]<x><y><z>")
				if got := c.out.String(); !strings.HasPrefix(got, "Hello") {
					t.Errorf("something came before the greeting: %q", got)
				}
				c.send("S").expect(string(all)).send("R" + string(all)).expect("Stored")
				if got := g.file("GOT1.BIN"); got != string(all) {
					t.Errorf("the door read %q", got)
				}
				c.hangUp()
				r := g.AwaitAudit(1)[0]
				if saved := g.file("SAVE1.DAT"); saved != "Ada L." || r.Outcome != audit.Disconnected || *r.ExitStatus != 3 {
					t.Errorf("saved %q, and ended %s with %d", saved, r.Outcome, *r.ExitStatus)
				}
				if log := g.log(r); !strings.Contains(log, "For the sysop only") || strings.Contains(log, "DOSBox") != (g.engine == manifest.EngineDOSBox) {
					t.Errorf("the log lacks the DOS screen, or is another engine's:\n%s", log)
				}
				if left, _ := filepath.Glob(filepath.Join(home.Home{Dir: g.Home}.Dropfiles(), "game", "*")); left != nil {
					t.Errorf("left behind: %v", left)
				}
			})
		})
	}
}

func TestDOSCallersGetDifferentNodes(t *testing.T) {
	eachEngine(t, func(_ *testing.T, g dosGame) {
		g.door("game", "FOSSIL.COM", `"args": ["/N{node}", "{dropfile:door_sys}", "{user:handle}"]`)
		ada, bob := g.User("ada", "user"), g.User("Bob -x Jr.", "user")
		g.Serve()
		first := callDOS(ada, "game").expect(`Hello ada on node 1[ /N1 D:\DOOR.SYS ada]`)
		callDOS(bob, "game").expect(`Hello Bob -x Jr. on node 2[ /N2 D:\DOOR.SYS Bob_-x_Jr.]`).send("b").expect("]<b>")
		first.send("a").expect("]<a>")
	})
}

func TestDOSErrorlevelIsTheStatus(t *testing.T) {
	eachEngine(t, func(t *testing.T, g dosGame) {
		harness.WriteFile(t, filepath.Join(g.dir, "Executables", "LongGameName.com"), g.file("uart.com"), 0o644)
		g.door("direct", "FOSSIL.COM")
		g.door("long", "executables/longgamename.COM")
		g.batch("batch", "fossil\necho done")
		g.batch("exits", "fossil\nexit\nuart")
		ada := g.User("ada", "user")
		g.Serve()
		for _, slug := range []string{"direct", "long", "batch", "exits"} {
			c := callDOS(ada, slug).send("Q").expect(strings.Repeat(".", 1000) + "Goodbye")
			if got := c.status(); got != 7 {
				t.Errorf("%s ended with %d, want 7", slug, got)
			}
		}
	})
}

func TestDOSBatchFileGetsArgumentsDrivesAndVariables(t *testing.T) {
	eachEngine(t, func(t *testing.T, g dosGame) {
		long := strings.Repeat("v", 560)
		g.batch("game", "echo %1,%2,%3,%GAME%,%LINTEL_NODE%>C:\\ARGS.TXT\necho kept>%2KEPT.TXT\nif exist E:\\NUL echo yes>C:\\E.TXT\nfossil",
			`"args": ["{user:handle}", "{user_dir}"], "env": {"AA": "`+long+`", "GAME": "a b"}`)
		u := g.User("a exit ..", "user")
		g.Serve()
		callDOS(u, "game").expect("Hello")
		if got := g.file("ARGS.TXT"); got != `a_exit_..,F:\,,a b,1`+"\r\n" {
			t.Errorf("the batch file got %q", got)
		}
		kept, _ := filepath.Glob(filepath.Join(home.Home{Dir: g.Home}.UserDir("game", 1), "KEPT.TXT"))
		if kept == nil || g.file("E.TXT") != "" {
			t.Errorf("F: holds %v; E: is there: %q", kept, g.file("E.TXT"))
		}
	})
}

func TestDOSBoxGameCannotReachOtherFolders(t *testing.T) {
	t.Parallel()
	g := newDOSGame(t)
	secret := harness.WriteFile(t, filepath.Join(g.Dir, "SECRET.TXT"), "secret", 0o644)
	written := filepath.Join(g.Dir, "written")
	g.batch("game", strings.Join([]string{
		"mount g " + g.Dir + " >MOUNT.TXT", "imgmount h " + secret + " >IMGMOUNT.TXT", "boot " + secret + " >BOOT.TXT",
		"config -writeconf " + written + " >CONF.TXT", "config -writelang " + written + " >LANG.TXT",
		`copy G:\SECRET.TXT LOOT.TXT`, `copy C:\..\SECRET.TXT LOOT.TXT`, `copy Y:\..\dosbox.conf LOOT.TXT`, "fossil",
	}, "\n"))
	ada := g.User("ada", "user")
	g.Serve()
	callDOS(ada, "game").expect("Hello")
	for _, name := range []string{"MOUNT", "IMGMOUNT", "BOOT", "CONF", "LANG"} {
		if said := g.file(name + ".TXT"); !strings.Contains(said, "not permitted in secure mode") {
			t.Errorf("%s said %q", name, said)
		}
	}
	if _, err := os.Stat(written); err == nil || g.file("LOOT.TXT") != "" {
		t.Errorf("wrote outside: %t; read %q", err == nil, g.file("LOOT.TXT"))
	}
}

func TestDOSGameThatIgnoresCarrierIsStoppedAndItsScreenLogged(t *testing.T) {
	eachEngine(t, func(t *testing.T, g dosGame) {
		g.batch("game", "@echo off\nfossil\necho Run SETUP first\necho x>STUCK.TXT\npause")
		ada := g.User("ada", "user")
		g.Serve()
		c := callDOS(ada, "game").send("Q")
		harness.Eventually(t, "the pause", func() bool { return g.file("STUCK.TXT") != "" })
		c.hangUp()
		if r := g.AwaitAudit(1)[0]; *r.ExitStatus != 129 || !strings.Contains(g.log(r), "Run SETUP first") {
			t.Errorf("ended with %d and the log:\n%s", *r.ExitStatus, g.log(r))
		}
	})
}

func TestDOSFaultsNameTheirCure(t *testing.T) {
	eachEngine(t, func(t *testing.T, g dosGame) {
		g.door("missing", "NOPE.EXE")
		g.batch("piped", "fossil", `"args": ["x|fossil"]`)
		g.door("long", "FOSSIL.COM", `"args": ["`+strings.Repeat("x", 126)+`"]`)
		ada := g.User("ada", "user")
		g.Serve()
		refused := func(slug, cure string) {
			t.Helper()
			callDOS(ada, slug)
			g.AwaitLog(cure)
		}
		refused("missing", "put it there or correct the name")
		refused("piped", "write it in the batch file instead")
		refused("long", "DOS takes 126; shorten them")
		if g.engine == manifest.EngineDOSBox {
			g.Stop(syscall.SIGTERM)
			hideDOSBox(g.Board)
			g.Serve()
			refused("missing", "apt install dosbox")
		}
	})
}

func TestDOSMaintenanceRunsWithNoCaller(t *testing.T) {
	eachEngine(t, func(t *testing.T, g dosGame) {
		harness.WriteFile(t, filepath.Join(g.dir, "daily.bat"), "echo %1>%2DAY.TXT\r\ncopy %2DAY.TXT DAY.TXT\r\necho A new day\r\n", 0o644)
		g.door("game", "FOSSIL.COM", `"maintenance": {"schedule": "@daily", "command": "DAILY.BAT", "args": ["dawn", "{data_dir}"]}`)
		g.Lintel("door", "maintain", "game")
		if got := g.file("DAY.TXT"); got != "dawn\r\n" {
			t.Errorf("maintenance wrote %q", got)
		}
	})
}
