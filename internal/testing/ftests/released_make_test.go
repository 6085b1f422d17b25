//go:build storehome

package ftests

import (
	"flag"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/crypto/ssh"

	"lintel/internal/testing/harness"
)

var (
	releasedBinary = flag.String("released", "", "the lintel binary of a release")
	releasedName   = flag.String("name", "", "what to call its stored home")
)

// See testdata/released/README.md.
func TestStoreAReleasedHome(t *testing.T) {
	if *releasedBinary == "" || *releasedName == "" {
		t.Skip("this needs -released and -name")
	}
	defer func(built, raced string) { harness.Binary, harness.Raced = built, raced }(harness.Binary, harness.Raced)
	harness.Binary, harness.Raced = *releasedBinary, *releasedBinary
	b := harness.NewStarterBoard(t)
	b.Settings(`{"name": "Old Harbour", "retention": {"audit_days": 0, "log_days": 0, "recording_days": 0}}`)
	b.Lintel("door", "list")
	bell := b.Path("doors", "drowned-bell.json")
	harness.WriteFile(t, bell, strings.Replace(readFile(t, bell), `"tty_mode"`, `"record": true, "tty_mode"`, 1), 0o644)
	ada, bob := b.User("ada", "sysop"), b.User("bob", "mod")
	bob.SetPassword(releasedPassword)
	b.User("cy", "user")
	author := newPublisher(b)
	for _, name := range []string{"dice", "pearl-diver"} {
		b.Lintel("pkg", "install", author.publish(name), "--visibility", "members", "--yes")
	}
	b.Serve()
	expect(t, ada.SSH("user", "suspend", "cy"), 0)
	expect(t, bob.SSH("door", "review", "drowned-bell", "needs_work", "damp"), 0)
	expect(t, ada.SSH("door", "review", "drowned-bell", "ready", "dry"), 0)

	expect(t, harness.Run(t, ada.Command("play", "pearl-diver"), "d\ns\nq\n"), 0, "Dives: 1.")
	harness.WriteFile(t, filepath.Join(b.Dir, "purse"), ada.SSH("run", "pearl-diver", "purse").Stdout, 0o644)
	// Giving up a night puts its score in the book, and the next night is saved.
	porter := ada.Call("play", "night-porter").Expect("Start the night").Type("\r").Expect("Floor 1").Type("q").Expect("Go back")
	porter.Type("n").Expect("Give up").Type("y").ExpectGone("Give up").Type("q").Expect("Go back").Type("q").Wait()
	bob.Call("play", "drowned-bell").Expect("Your move").Type("d").Expect("Fathoms Down").HangUp()
	ada.Call("play", "crucible").Expect("light the fire").Type("\r").Expect("Score  0").Type("asdwasdwasdwq").Expect("1. ada").Type("q").Wait()
	b.AwaitAudit(5)

	b.Lintel("backup", filepath.Join(b.Dir, "backup.tar.gz"))
	for name, text := range releasedOutput(t, b) {
		harness.WriteFile(t, filepath.Join(b.Dir, "printed", name), text, 0o644)
	}
	b.Stop(syscall.SIGTERM)
	hostKey, err := ssh.ParsePrivateKey([]byte(readFile(t, b.Path("hostkeys", "ssh_host_ed25519_key"))))
	harness.Must(t, err)
	harness.WriteFile(t, filepath.Join(b.Dir, "host_key.pub"), string(ssh.MarshalAuthorizedKey(hostKey.PublicKey())), 0o644)
	expect(t, harness.Run(t, exec.Command("tar", "--numeric-owner", "-czf", "testdata/released/"+*releasedName+".tar.gz", "-C", b.Dir,
		"home", "backup.tar.gz", "printed", "purse", "host_key.pub", "keys/ada"), ""), 0)
}
