package sandbox

import (
	"errors"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// commandLine gives bubblewrap's arguments, with ~ for the tree's folder. Nothing is run.
func commandLine(d tree, s Spec) string {
	must(d.t, os.WriteFile(d.path("bin/bwrap"), nil, 0o755))
	d.t.Setenv("PATH", d.path("bin"))
	b, err := New(s)
	must(d.t, err)
	argv, err := b.Argv(&exec.Cmd{Args: []string{"run", "--bind"}, Dir: s.WorkingDir, Env: []string{"A=b=c"}})
	must(d.t, err)
	return strings.ReplaceAll(strings.Join(argv, " "), d.top, "~")
}

func TestTheCommandLineBuildsTheViewInOrder(t *testing.T) {
	d, s := newTree(t)
	d.write("game/key")
	d.link("srv/home/hostkeys/key", "game/key")
	s.Read = []string{d.link("srv/home/doors/art", "art")}
	line := commandLine(d, s)
	rest := line
	for _, want := range []string{
		"--unshare-user --unshare-pid", "--cap-drop ALL --unshare-net", "--ro-bind ~/art ~/art", "--bind ~/game ~/game",
		"--ro-bind /dev/null ~/game/key", "--ro-bind ~/game/run ~/game/run", "--tmpfs ~/srv/home ",
		"--bind ~/srv/home/data/doors/game ~/srv/home/data/doors/game", "--symlink ~/art ~/srv/home/doors/art",
		"--chdir ~/game", "--remount-ro ~/srv/home ", "--remount-ro / --clearenv --setenv A b=c -- run --bind",
	} {
		var found bool
		if _, rest, found = strings.Cut(rest, want); !found {
			t.Fatalf("%q is not in its turn in: %s", want, line)
		}
	}
}

func TestTheCommandLineFollowsTheManifest(t *testing.T) {
	d, s := newTree(t)
	if line := commandLine(d, s); !strings.Contains(line, "--size 268435456 --tmpfs /tmp") {
		t.Errorf("by default: %s", line)
	}
	s.Network, s.MemoryMB = true, 1
	if line := commandLine(d, s); strings.Contains(line, "--unshare-net") || strings.Count(line, "--size 1048576 ") != 2 {
		t.Errorf("with a network and 1 MB: %s", line)
	}
}

func TestOnlyAFailureToSetUpMayBeWaived(t *testing.T) {
	d, s := newTree(t)
	s.Read = []string{s.Home.HostKeys()}
	t.Setenv("PATH", d.path("bin"))
	var setup *SetupError
	if _, err := New(s); !errors.As(err, &setup) || !strings.Contains(err.Error(), "apt install bubblewrap") {
		t.Errorf("with no bubblewrap: %v", err)
	}
	must(t, os.WriteFile(d.path("bin/bwrap"), nil, 0o755))
	if _, err := New(s); err == nil || errors.As(err, &setup) {
		t.Errorf("a grant of the host keys: %v", err)
	}
}
