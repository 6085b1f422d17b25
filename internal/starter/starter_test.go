package starter

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"lintel/internal/config/manifest"
	"lintel/internal/door/dropfile"
)

const asDoor = "RUN_AS_STARTER_DOOR"

func TestMain(m *testing.M) {
	if os.Getenv(asDoor) != "" {
		os.Exit(Main(os.Args[1:]))
	}
	os.Exit(m.Run())
}

func door(t *testing.T, args ...string) *exec.Cmd {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env, cmd.Dir = []string{asDoor + "=1"}, t.TempDir()
	file := dropfile.Render(manifest.DoorSys, manifest.CP437, dropfile.Call{Handle: "ada", UserID: 1, Node: 2})
	if err := os.WriteFile(filepath.Join(cmd.Dir, "DOOR.SYS"), file, 0o600); err != nil {
		t.Fatal(err)
	}
	return cmd
}

func TestExitStatus(t *testing.T) {
	for _, c := range []struct {
		args, want string
		status     int
	}{
		{"drowned-bell DOOR.SYS .", "Fair winds", 0},
		{"test-card .", "\xda\xc4\xc4", 0},
		{"drowned-bell MISSING.SYS .", "MISSING.SYS: no such file", 1},
		{"chess", "usage: lintel starter", 2},
	} {
		cmd := door(t, strings.Fields(c.args)...)
		cmd.Stdin = strings.NewReader("q")
		out, err := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != c.status || !strings.Contains(string(out), c.want) {
			t.Errorf("%s: %v after %q", c.args, err, out)
		}
	}
}

func TestSIGHUPEndsTheGameCleanly(t *testing.T) {
	cmd := door(t, "drowned-bell", "DOOR.SYS", ".")
	_, _ = cmd.StdinPipe()
	out, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	if _, err := bufio.NewReader(out).ReadString('?'); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Process.Signal(syscall.SIGHUP); err != nil {
		t.Fatal(err)
	}
	err := cmd.Wait()
	if saved, _ := os.ReadFile(filepath.Join(cmd.Dir, "world.json")); err != nil || !strings.Contains(string(saved), `"Handle":"ada"`) {
		t.Errorf("%v, and saved %q", err, saved)
	}
}
