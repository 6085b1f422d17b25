package ftests

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/crypto/ssh"

	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

const releasedPassword = "an old password"

// releasedReports are the commands whose output is stored beside a released home, by file name.
var releasedReports = map[string][]string{
	"users":      {"user", "list", "--json"},
	"keys":       {"user", "show", "ada", "--json"},
	"verdicts":   {"door", "reviews", "drowned-bell", "--json"},
	"audit":      {"audit", "--json"},
	"staff":      {"audit", "--staff", "--json"},
	"package":    {"pkg", "show", "pearl-diver", "--json"},
	"recordings": {"recording", "list", "--json"},
}

// releasedOutput gives those reports and the recording, if there is one, in a form that is the same on every machine.
func releasedOutput(t *testing.T, b *harness.Board) map[string]string {
	b.Env = []string{"TZ=UTC"}
	output := map[string]string{"cast": ""}
	for _, r := range recordingsOf(t, b) {
		output["cast"] += b.Lintel("recording", "export", r.ID)
	}
	for name, args := range releasedReports {
		output[name] = b.Lintel(args...)
	}
	output["package"] = strings.ReplaceAll(output["package"], b.Home, "HOME")
	return output
}

// missingLine gives the first line of old that is not in its turn in now, which may have gained fields.
func missingLine(old, now string) string {
	for line := range strings.Lines(old) {
		var found bool
		if _, now, found = strings.Cut(strings.ReplaceAll(now, ",\n", "\n"), strings.ReplaceAll(line, ",\n", "\n")); !found {
			return line
		}
	}
	return ""
}

// See testdata/released/README.md.
func TestAReleasedHomeIsFoundWhole(t *testing.T) {
	t.Parallel()
	archives, err := filepath.Glob("testdata/released/*.tar.gz")
	if err != nil || len(archives) == 0 {
		t.Fatal("no home is stored", err)
	}
	for _, archive := range archives {
		for _, way := range []string{"in place", "restored"} {
			t.Run(filepath.Base(archive)+" "+way, func(t *testing.T) {
				t.Parallel()
				b := harness.NewStarterBoard(t)
				stored := b.Dir
				expect(t, harness.Run(t, exec.Command(prereq.Program(t, "tar"), "--no-same-owner", "-xzf", archive, "-C", stored), ""), 0)
				if way == "restored" {
					b = harness.NewStarterBoard(t)
					b.Lintel("restore", filepath.Join(stored, "backup.tar.gz"))
				}
				checkReleasedHome(t, b, stored)
			})
		}
	}
}

func checkReleasedHome(t *testing.T, b *harness.Board, stored string) {
	b.Serve().AwaitLog("Old Harbour")
	output := releasedOutput(t, b)
	if b.Dir != stored { // it was restored, and a backup leaves recordings out
		delete(output, "recordings")
		delete(output, "cast")
	}
	for name, now := range output {
		if line := missingLine(readFile(t, filepath.Join(stored, "printed", name)), now); line != "" {
			t.Errorf("%s has lost %q:\n%s", name, line, now)
		}
	}
	b.Lintel("door", "check")

	conn, err := b.Stranger("bob").Connect()
	harness.Must(t, err)
	hostKey, _, _, _, err := ssh.ParseAuthorizedKey([]byte(readFile(t, filepath.Join(stored, "host_key.pub"))))
	harness.Must(t, err)
	c, channels, requests, err := ssh.NewClientConn(conn, "board", &ssh.ClientConfig{
		User: "bob", Auth: []ssh.AuthMethod{ssh.Password(releasedPassword)},
		HostKeyCallback: ssh.FixedHostKey(hostKey), HostKeyAlgorithms: []string{hostKey.Type()},
	})
	harness.Must(t, err)
	expect(t, harness.Exec(t, ssh.NewClient(c, channels, requests), "who"), 0, "bob")

	ada := b.Stranger("unused")
	ada.KeyFile = filepath.Join(stored, "keys", "ada")
	prereq.Program(t, "bwrap")
	expect(t, ada.SSH("run", "pearl-diver", "purse"), 0, readFile(t, filepath.Join(stored, "purse")), "Dives: 1.")
	expect(t, ada.SSH("bulletin", "night-porter"), 0, "High scores", "ada")
	expect(t, ada.SSH("tell", "bob", "still here"), 0, "bob")
	porter := ada.Call("play", "night-porter").Expect("Go back to floor 1", "Porters of note", "ada")
	lacks(t, porter.Screen(), "None yet")
	ada.Call("play", "drowned-bell").Expect("Your move").Type("n").Expect("bob stepped off the ferry").HangUp()
	ada.Call("play", "crucible").Expect("resume your game", "1. ada").HangUp()
}
