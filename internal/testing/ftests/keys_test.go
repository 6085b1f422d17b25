package ftests

import (
	"os/exec"
	"strings"
	"testing"

	"golang.org/x/crypto/ssh"

	"lintel/internal/testing/harness"
)

func TestKeysInRFC4716FormLogIn(t *testing.T) {
	t.Parallel()
	b := whoamiBoard(t, "{}")
	ann, pasted, piped := b.User("Ann", "user"), b.Stranger("pasted"), b.Stranger("piped")
	export := func(u *harness.User) string {
		r := harness.Run(t, exec.Command("ssh-keygen", "-e", "-f", u.KeyFile), "")
		expect(t, r, 0, "BEGIN SSH2 PUBLIC KEY")
		return strings.ReplaceAll(r.Stdout, "\n", "\r\n")
	}
	expect(t, harness.Run(t, b.Command("user", "key", "add", "Ann"), export(piped)), 0)
	call := enterLobby(ann).Type("psa" + strings.Replace(export(pasted), "AAAA", "!", 1)).Expect("is damaged")
	call.Type(export(pasted)).Expect("Added " + ssh.FingerprintSHA256(pasted.Signer.PublicKey()))
	expect(t, pasted.SSH("whoami"), 0, "I am Ann")
	expect(t, piped.SSH("whoami"), 0, "I am Ann")
}
