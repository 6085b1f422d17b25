//go:build linux

package ftests

import (
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

// The service runs with the package's settings, as an ordinary user who may bind port 22.
func TestTheServicesCapabilityReachesNoDoor(t *testing.T) {
	t.Parallel()
	prereq.Root(t, "grant a capability")
	prereq.Program(t, "bwrap")
	b := harness.NewStarterBoard(t)
	b.Lintel("door", "list")
	b.Script("caps", `grep -E '^Cap(Inh|Prm|Eff|Amb)' /proc/self/status; test -e "$1" && echo unconfined; true`, `"args": ["`+b.Path("hostkeys")+`"]`)
	ada := b.User("ada", "user")
	b.Settings(readFile(t, "../../../packaging/lintel.json"))
	serveAs(b, nobody)
	asUser := b.Prepare
	b.Prepare = func(cmd *exec.Cmd) {
		asUser(cmd)
		cmd.SysProcAttr.AmbientCaps = []uintptr{unix.CAP_NET_BIND_SERVICE}
	}
	b.Serve()
	check := func(unconfined bool) {
		t.Helper()
		r := ada.SSH("-tt", "play", "caps")
		if strings.Count(r.Stdout, "\t0000000000000000") != 4 || strings.Contains(r.Stdout, "unconfined") != unconfined {
			t.Errorf("unconfined %v: %+v", unconfined, r)
		}
	}
	check(false)
	ada.Call("play", "drowned-bell").Expect("ada").HangUp()
	b.Settings("{}")
	b.Signal(syscall.SIGHUP)
	b.AwaitLog("reloaded")
	check(true)
}
