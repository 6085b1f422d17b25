package sandbox

import (
	"os"
	"strconv"
	"strings"
	"testing"

	"lintel/internal/config/manifest"
	"lintel/internal/testing/prereq"
)

func TestWhomADoorRunsAs(t *testing.T) {
	const isolated, restricted = manifest.SandboxIsolated, manifest.SandboxRestricted
	const needsRoot = "only a server that runs as root"
	own := strconv.Itoa(os.Geteuid())
	for _, c := range []struct {
		sandbox        manifest.Sandbox
		asRoot, asUser string // the user's name, or the refusal
	}{
		{manifest.Sandbox{Mode: isolated}, "door", "door"},
		{manifest.Sandbox{Mode: isolated, User: "daemon"}, "daemon", needsRoot},
		{manifest.Sandbox{Mode: restricted, User: "1"}, "daemon", needsRoot},
		{manifest.Sandbox{Mode: restricted, User: own}, "root is not restricted", needsRoot},
		{manifest.Sandbox{Mode: isolated, User: "no-such-user"}, "useradd", "useradd"},
		{manifest.Sandbox{Mode: isolated, Group: "no-such-group"}, "groupadd", "groupadd"},
	} {
		want := c.asUser
		if own == "0" {
			want = c.asRoot
		}
		id, err := identify(c.sandbox)
		if named := want == "door" || want == "daemon"; named && (err != nil || id.name != want || id.foreign() != (want == "daemon")) ||
			!named && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%+v: %+v, %v; want %q", c.sandbox, id, err, want)
		}
	}
}

func TestARestrictedUserIsKeptFromTheBoardsFiles(t *testing.T) {
	_, s := newTree(t)
	b := &Box{spec: s, user: identity{name: "game", uid: os.Geteuid()}}
	if err := b.keepSecrets(); err == nil || !strings.Contains(err.Error(), "could take over the board") {
		t.Errorf("the home's owner: %v", err)
	}
	b.user.uid++
	must(t, b.keepSecrets())
	for _, path := range []string{s.Home.HostKeys(), s.Home.Database()} {
		info, err := os.Stat(path)
		must(t, err)
		if info.Mode()&0o077 != 0 {
			t.Errorf("%s has the mode %v", path, info.Mode())
		}
	}
}

func TestADoorIsGivenItsFilesButNotWhatTheyPointTo(t *testing.T) {
	prereq.Root(t, "give files away")
	const uid = 1
	d, s := newTree(t)
	d.link("game/link", "srv/home/hostkeys")
	must(t, os.Link(s.Home.Database(), d.path("game/second name")))
	must(t, (&Box{spec: s, user: identity{uid: uid, gid: uid}}).giveTree(d.path("game")))
	for name, want := range map[string]int{"game": uid, "game/run": uid, "srv/home/hostkeys": 0, "srv/home/hostkeys/key": 0, "srv/home/data/lintel.db": 0} {
		info, err := os.Stat(d.path(name))
		must(t, err)
		if owner(info) != want {
			t.Errorf("%s belongs to %d, want %d", name, owner(info), want)
		}
	}
}
