package ftests

import (
	"os"
	"os/exec"
	"regexp"
	"syscall"
	"testing"

	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

// otherClient makes a command that calls as login, with a key file or a password or neither.
type otherClient func(login, key, password string, command ...string) *exec.Cmd

func checkClient(t *testing.T, b *harness.Board, ann *harness.User, key string, client otherClient) {
	t.Helper()
	ann.SetPassword(goodPassword)
	expect(t, harness.Run(t, client("someone", key, "", "whoami"), ""), 0, "I am Ann at 50.")
	expect(t, harness.Run(t, client("Ann", key, "", "whoami"), ""), 0, "I am Ann at 50.")
	expect(t, harness.Run(t, client("Ann", "", goodPassword, "whoami"), ""), 0, "I am Ann at 50.")
	// The status is no guide: dbclient exits with 0 when it is disconnected.
	lacks(t, harness.Run(t, client("Ann", "", "wrong horse", "whoami"), "").Stdout, "I am")
	b.AwaitLog("wrong password")
	harness.Open(t, client("stranger", "", ""), 80, 24).Expect("Log in").Type("lAnn\r" + goodPassword + "\r").Expect("Door whoami")
	harness.Open(t, client("new", "", "anything"), 80, 24).Expect("Once more")
}

func TestPuTTY(t *testing.T) {
	t.Parallel()
	plink, puttygen := prereq.Program(t, "plink"), prereq.Program(t, "puttygen")
	b := whoamiBoard(t, "{}")
	ann := b.User("Ann", "user")
	key := ann.KeyFile + ".ppk"
	expect(t, harness.Run(t, exec.Command(puttygen, ann.KeyFile, "-o", key), ""), 0)
	hostKey := regexp.MustCompile(`SHA256:\S+`).FindString(b.Log.String())
	checkClient(t, b, ann, key, func(login, key, password string, command ...string) *exec.Cmd {
		args := []string{"-batch", "-no-antispoof", "-noagent", "-hostkey", hostKey, "-P", b.Port, "-l", login}
		if key != "" {
			args = append(args, "-i", key)
		}
		if password != "" {
			args = append(args, "-pw", password)
		}
		cmd := exec.Command(plink, append(append(args, "127.0.0.1"), command...)...)
		cmd.Env = []string{"HOME=" + b.Dir, "TERM=xterm"}
		return cmd
	})
}

func TestDropbear(t *testing.T) {
	t.Parallel()
	dbclient, convert := prereq.Program(t, "dbclient"), prereq.Program(t, "dropbearconvert")
	b := whoamiBoard(t, "{}")
	ann := b.User("Ann", "user")
	key := ann.KeyFile + ".dropbear"
	expect(t, harness.Run(t, exec.Command(convert, "openssh", "dropbear", ann.KeyFile, key), ""), 0)
	checkClient(t, b, ann, key, func(login, key, password string, command ...string) *exec.Cmd {
		args := []string{"-y", "-y", "-p", b.Port, "-l", login}
		if key != "" {
			args = append(args, "-i", key)
		}
		cmd := exec.Command(dbclient, append(append(args, "127.0.0.1"), command...)...)
		cmd.Env = []string{"HOME=" + b.Dir, "TERM=xterm"}
		if password != "" {
			cmd.Env = append(cmd.Env, "DROPBEAR_PASSWORD="+password)
		}
		return cmd
	})
}

func TestAlgorithmsOfBBSTerminals(t *testing.T) {
	t.Parallel()
	ann := whoamiBoard(t, "{}").User("Ann", "user")
	expect(t, ann.SSH("-c", "aes256-ctr", "whoami"), 0, "I am Ann")
	for _, algorithm := range []string{"ssh-ed25519", "rsa-sha2-256", "ssh-rsa"} {
		expect(t, ann.SSH("-o", "HostKeyAlgorithms="+algorithm, "whoami"), 0, "I am Ann")
	}
	legacy := whoamiBoard(t, `{"legacy_ciphers": true}`).User("Ann", "user")
	for _, cipher := range []string{"aes128-cbc", "3des-cbc"} {
		expect(t, ann.SSH("-c", cipher, "whoami"), 255)
		expect(t, legacy.SSH("-c", cipher, "whoami"), 0, "I am Ann")
	}
}

func TestHostKeysArePrivateAndLast(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Prepare = func(*exec.Cmd) {} // so that this server makes its own keys
	ann := b.User("Ann", "user")
	presented := func() (keys string) {
		b.Serve()
		defer b.Stop(syscall.SIGTERM)
		for _, algorithm := range []string{"ssh-ed25519", "rsa-sha2-256"} {
			r := ann.SSH("-v", "-o", "HostKeyAlgorithms="+algorithm, "doors")
			expect(t, r, 0, "Server host key: ")
			keys += regexp.MustCompile(`Server host key: .*`).FindString(r.Stderr)
		}
		return keys
	}
	if first, second := presented(), presented(); first != second {
		t.Errorf("before the restart: %s\nafter: %s", first, second)
	}
	for _, name := range []string{"ssh_host_ed25519_key", "ssh_host_rsa_key"} {
		info, err := os.Stat(b.Path("hostkeys", name))
		harness.Must(t, err)
		if info.Mode().Perm() != 0o600 {
			t.Errorf("%s has mode %v", name, info.Mode())
		}
	}
}
