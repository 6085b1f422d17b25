package ftests

import (
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

// wrapDOSBox puts a script that runs before DOSBox first on the server's PATH.
func (g dosGame) wrapDOSBox(script string) {
	bin := filepath.Join(g.Dir, "bin")
	harness.WriteFile(g.T, filepath.Join(bin, "dosbox"), fmt.Sprintf("#!/bin/sh\n%s\nexec %q \"$@\"\n", script, prereq.Program(g.T, "dosbox")), 0o755)
	g.Prepare = func(cmd *exec.Cmd) { cmd.Env = append(cmd.Environ(), "PATH="+bin+":"+os.Getenv("PATH")) }
}

func TestDOSLinkIsNotGivenToWhoeverConnectsFirst(t *testing.T) {
	t.Parallel()
	g := newDOSGame(t)
	g.door("game", "FOSSIL.COM")
	ada := g.User("ada", "user")
	g.wrapDOSBox(fmt.Sprintf("cp link.conf %[1]s; until [ -e %[1]s/go ]; do sleep 0.02; done", g.Dir))
	g.Serve()
	c := callDOS(ada, "game").send("pw")
	var port [][]byte
	harness.Eventually(t, "the link's port", func() bool {
		conf, _ := os.ReadFile(filepath.Join(g.Dir, "link.conf"))
		port = regexp.MustCompile(`port:(\d+) `).FindSubmatch(conf)
		return port != nil
	})
	// More silent connections than the server keeps, and one with a wrong token.
	var others []net.Conn
	for range 100 {
		conn, err := net.Dial("tcp", "127.0.0.1:"+string(port[1]))
		harness.Must(t, err)
		defer conn.Close()
		others = append(others, conn)
	}
	_, err := io.WriteString(others[99], "sixteen letters!")
	harness.Must(t, err)
	harness.WriteFile(t, filepath.Join(g.Dir, "go"), "", 0o644)
	c.expect("Hello ada on node 1[]<p><w>")
	for i, conn := range others {
		if got, _ := io.ReadAll(conn); len(got) > 1 {
			t.Errorf("connection %d got %q", i, got)
		}
	}
	if got := c.out.String(); !strings.HasPrefix(got, "Hello") {
		t.Errorf("the caller got %q", got)
	}
}

func TestDOSBoxThatFailsIsACrash(t *testing.T) {
	t.Parallel()
	g := newDOSGame(t)
	g.door("game", "FOSSIL.COM")
	ada := g.User("ada", "user")
	g.wrapDOSBox("echo no SDL; exit 0")
	g.Serve()
	callDOS(ada, "game").send("x")
	if r := g.AwaitAudit(1)[0]; !strings.Contains(r.Detail, "DOSBox ended before") || !strings.Contains(g.log(r), "no SDL") {
		t.Errorf("ended %s: %s\n%s", r.Outcome, r.Detail, g.log(r))
	}
}

// docs/sysops/dosbox.md tells sysops these things of DOSBox 0.74.
func TestDOSBoxNodesShareFilesButNotLocks(t *testing.T) {
	t.Parallel()
	g := newDOSGame(t)
	g.assemble("share.com", "share.asm")
	harness.WriteFile(t, filepath.Join(g.dir, "WORLD.DAT"), "world", 0o644)
	g.door("lock", "SHARE.COM")
	g.batch("watch", "dir >D:\\BEFORE.TXT\nfossil\ndir >LIST.TXT\ntype NEW.TXT >UPPER.TXT\ntype LOW.TXT >LOWER.TXT\nif exist NEW.TXT echo yes>EXIST.TXT\nrescan\ndir >RESCAN.TXT")
	ada, bob := g.User("ada", "user"), g.User("bob", "user")
	g.Serve()
	callDOS(ada, "lock").expect("YY")
	callDOS(bob, "lock").expect("YY")

	c := callDOS(ada, "watch").expect("Hello")
	harness.WriteFile(t, filepath.Join(g.dir, "NEW.TXT"), "new", 0o644)
	harness.WriteFile(t, filepath.Join(g.dir, "low.txt"), "low", 0o644)
	c.send("Q")
	g.AwaitAudit(1)
	if g.file("UPPER.TXT") != "new" || !strings.Contains(g.file("LOWER.TXT"), "not found") {
		t.Errorf("opening by name gave %q and %q", g.file("UPPER.TXT"), g.file("LOWER.TXT"))
	}
	if g.file("EXIST.TXT") != "" || strings.Contains(g.file("LIST.TXT"), "NEW") || !strings.Contains(g.file("RESCAN.TXT"), "NEW") {
		t.Errorf("IF EXIST said %q; before and after RESCAN:\n%s%s", g.file("EXIST.TXT"), g.file("LIST.TXT"), g.file("RESCAN.TXT"))
	}
}

// The launcher must leave the port alone while DOS is writing to it.
func TestDOSHangUpDuringAWriteToTheCOM1Device(t *testing.T) {
	t.Parallel()
	g := newDOSGame(t)
	g.batch("game", "@echo off\n:again\necho tick>COM1\ngoto again")
	ada := g.User("ada", "user")
	g.Serve()
	callDOS(ada, "game").expect("tick").hangUp()
	if r := g.AwaitAudit(1)[0]; *r.ExitStatus != 129 {
		t.Errorf("ended with %d, not by SIGHUP:\n%s", *r.ExitStatus, g.log(r))
	}
}
