package ftests

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"lintel/internal/audit"
	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

const socketDoor = `"runtime": "classic_dropfile", "dropfile_formats": ["door32_sys"], "io": "socket", "output_encoding": "cp437"`

func TestASocketDoorInC(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	program := filepath.Join(b.Work, "door")
	expect(t, harness.Run(t, exec.Command(prereq.Program(t, "cc"), "-o", program, "testdata/socket/door.c"), ""), 0)
	command := fmt.Sprintf(`"command": %q, "args": ["{dropfile:door32_sys}"]`, program)
	b.Door("telnet", socketDoor, command)
	b.Door("raw", socketDoor, command, `"telnet": false`)
	ada := b.User("ada", "user")
	ada.Term = "syncterm"
	b.Serve()

	call := ada.Call("telnet").Expect("ff.fd.01.").Type("a\xff").Expect("61.ff.ff.").Type("q")
	if status := call.Wait(); status != 5 || !strings.HasPrefix(call.Raw.String(), "Hello ada<\xff>ff.fd.01.61.ff.ff.") {
		t.Errorf("status %d after %q", status, call.Raw.String())
	}
	lacks(t, call.Raw.String(), "stdout", "stderr")
	contains(t, readFile(t, b.Path("data", "logs", "telnet", b.Audit()[0].SessionID+".log")), "to stdout", "to stderr")
	expect(t, harness.Run(t, ada.Command("-tt", "raw"), "a\xffq"), 5, "\xff\xfb\x01Hello ada<\xff\xff>61.ff.\x1b")

	ada.Call("telnet").Expect("ff.fd.01.").HangUp()
	if r := b.AwaitAudit(3)[2]; r.Outcome != audit.Disconnected || *r.ExitStatus != 0 || !exists(filepath.Join(b.Work, "saved")) {
		t.Errorf("the door did not save when the line dropped: %+v", r)
	}
}

func TestZmodemBothWays(t *testing.T) {
	t.Parallel()
	sz, rz := prereq.Program(t, "sz"), prereq.Program(t, "rz")
	file := make([]byte, 5<<20)
	_, _ = rand.NewChaCha8([32]byte{1}).Read(file)
	for name, door := range map[string]struct{ fields, redirect string }{
		"pty":    {`"output_encoding": "cp437", "tty_mode": "raw"`, "2>/dev/null"},
		"socket": {socketDoor + `, "telnet": false`, "<&3 >&3"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := harness.NewBoard(t)
			local := harness.TempDir(t)
			b.Script("download", sz+" -b down.bin "+door.redirect, door.fields)
			b.Script("upload", rz+" -b "+door.redirect, door.fields)
			harness.WriteFile(t, filepath.Join(b.Work, "down.bin"), string(file), 0o644)
			harness.WriteFile(t, filepath.Join(local, "up.bin"), string(file), 0o644)
			ada := b.User("ada", "user")
			ada.Term = "syncterm"
			b.Serve()

			transfer(t, local, ada.Command("-tt", "download"), exec.Command(rz, "-b"))
			transfer(t, local, ada.Command("-tt", "upload"), exec.Command(sz, "-b", "up.bin"))
			for _, path := range []string{filepath.Join(local, "down.bin"), filepath.Join(b.Work, "up.bin")} {
				if !bytes.Equal([]byte(readFile(t, path)), file) {
					t.Errorf("%s differs", path)
				}
			}
		})
	}
}

// transfer joins ssh to a local ZMODEM program, which must not have needed to resend anything.
func transfer(t *testing.T, dir string, ssh, local *exec.Cmd) {
	t.Helper()
	fromSSH, toLocal, err := os.Pipe()
	harness.Must(t, err)
	fromLocal, toSSH, err := os.Pipe()
	harness.Must(t, err)
	var said harness.Buffer
	ssh.Stdin, ssh.Stdout = fromLocal, toLocal
	local.Stdin, local.Stdout, local.Stderr, local.Dir = fromSSH, toSSH, &said, dir
	harness.Must(t, ssh.Start())
	harness.Must(t, local.Start())
	defer fromLocal.Close() // kept open, since a last acknowledgement may follow the door's end
	for _, f := range []*os.File{fromSSH, toLocal, toSSH} {
		f.Close()
	}
	defer time.AfterFunc(2*harness.Patience, func() { _ = ssh.Process.Kill() }).Stop()
	if localErr, sshErr := local.Wait(), ssh.Wait(); localErr != nil || sshErr != nil {
		t.Fatalf("%v: %v; ssh: %v\n%s", local.Args, localErr, sshErr, said.String())
	}
	lacks(t, said.String(), "Retry", "CRC")
}
