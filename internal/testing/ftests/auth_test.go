package ftests

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/crypto/ssh"

	"lintel/internal/testing/harness"
)

const goodPassword = "correct horse"

// whoamiBoard serves one door, which says who opened it.
func whoamiBoard(t *testing.T, settings string) *harness.Board {
	t.Helper()
	b := harness.NewBoard(t)
	b.Settings(settings)
	b.Script("whoami", `echo "I am $LINTEL_USERNAME at $LINTEL_SECURITY_LEVEL."`)
	return b.Serve()
}

func asGuest() ssh.AuthMethod {
	return ssh.KeyboardInteractive(func(string, string, []string, []bool) ([]string, error) { return nil, nil })
}

func keyThenGuest(u *harness.User) []ssh.AuthMethod {
	return []ssh.AuthMethod{ssh.PublicKeys(u.Signer), asGuest()}
}

// registration is the keys that fill in the form.
func registration(handle string) string {
	return handle + "\r" + goodPassword + "\r" + goodPassword + "\rLeeds\r"
}

func TestClientWithSeveralKeys(t *testing.T) {
	t.Parallel()
	b := whoamiBoard(t, "{}")
	ann, boss := b.User("Ann", "user"), b.User("Boss", "sysop")
	var keys []string
	for i := range 9 {
		keys = append(keys, "-i", b.Stranger(fmt.Sprint("unknown", i)).KeyFile)
	}
	expect(t, b.Stranger("first").SSH(append(keys, "-i", ann.KeyFile, "whoami")...), 0, "I am Ann at 50.")
	ann.Login = "Boss"
	expect(t, ann.SSH("-i", boss.KeyFile, "whoami"), 0, "I am Ann at 50.")
	expect(t, boss.SSH("-i", ann.KeyFile, "whoami"), 0, "I am Boss at 100.")
}

func TestKeyThatIsOnlyAskedAboutGivesNothing(t *testing.T) {
	t.Parallel()
	b := whoamiBoard(t, "{}")
	ann, boss := b.User("Ann", "user"), b.User("Boss", "sysop")
	ann.SetPassword(goodPassword)
	// With only the public half, OpenSSH asks about the key, cannot sign, and goes on.
	harness.Must(t, os.Remove(boss.KeyFile))
	boss.KeyFile += ".pub"
	expect(t, boss.SSH("-v", "whoami"), 127, "Server accepts key", "not logged in")
	expect(t, boss.SSH("-v", "-i", ann.KeyFile, "whoami"), 0, "I am Ann at 50.")

	boss.Login = "Ann"
	expect(t, withAskpass(boss, goodPassword, "publickey,password"), 0, "I am Ann at 50.")
	if _, err := boss.Dial(ssh.PublicKeys(wrongSigner{ann.Signer, boss.Signer.PublicKey()})); err == nil {
		t.Error("one account's signature proved another's key")
	}
	if _, err := boss.Dial(ssh.PublicKeys(wrongSigner{nil, boss.Signer.PublicKey()})); err == nil {
		t.Error("a key logged in with no signature")
	}
}

// wrongSigner shows a public key whose private half it lacks.
type wrongSigner struct {
	own   ssh.Signer
	shown ssh.PublicKey
}

func (w wrongSigner) PublicKey() ssh.PublicKey { return w.shown }

func (w wrongSigner) Sign(r io.Reader, data []byte) (*ssh.Signature, error) {
	if w.own == nil {
		return nil, errors.New("no private key")
	}
	return w.own.Sign(r, data)
}

// withAskpass opens the whoami door with OpenSSH, which is given a password.
func withAskpass(u *harness.User, password, methods string) harness.Result {
	cmd := u.Command("-o", "PreferredAuthentications="+methods, "-o", "NumberOfPasswordPrompts=1", "whoami")
	askpass := harness.WriteFile(u.Board.T, filepath.Join(u.Board.Dir, "askpass"), "#!/bin/sh\necho \"$ANSWER\"\n", 0o755)
	cmd.Env = append(cmd.Env, "SSH_ASKPASS="+askpass, "SSH_ASKPASS_REQUIRE=force", "ANSWER="+password)
	return harness.Run(u.Board.T, cmd, "")
}

func TestPasswordByOpenSSH(t *testing.T) {
	t.Parallel()
	b := whoamiBoard(t, "{}")
	b.User("Ann Lee", "user").SetPassword(goodPassword)
	b.User("Keyed", "user")
	u := b.Stranger("laptop")
	u.Login = "ann_lee"
	expect(t, withAskpass(u, goodPassword, "password"), 0, "I am Ann Lee at 50.")
	expect(t, withAskpass(u, "wrong horse", "password"), 255, "Permission denied")
	for _, u.Login = range []string{"Keyed", "nobody"} {
		expect(t, withAskpass(u, "", "password"), 255, "Permission denied")
	}
	lacks(t, b.Log.String(), "horse")
}

func TestWrongPasswordsEndTheConnection(t *testing.T) {
	t.Parallel()
	ann := whoamiBoard(t, "{}").User("Ann", "user")
	ann.SetPassword(goodPassword)
	ann.Login = "Ann"
	for slips, admitted := range map[int]bool{5: true, 6: false} {
		typed := append(slices.Repeat([]string{"wrong horse"}, slips), goodPassword)
		next := func() (password string, _ error) {
			password, typed = typed[0], typed[1:]
			return password, nil
		}
		if _, err := ann.Dial(ssh.RetryableAuthMethod(ssh.PasswordCallback(next), len(typed))); (err == nil) != admitted {
			t.Errorf("the right password after %d wrong ones gave error %v", slips, err)
		}
	}
}

func TestUserNewAlwaysReachesRegistration(t *testing.T) {
	t.Parallel()
	b := whoamiBoard(t, "{}")
	u, boss := b.Stranger("Nina"), b.User("Boss", "sysop")
	u.Login, boss.Login = "new", "NEW"
	expect(t, withAskpass(u, "anything", "password"), 127, "not logged in")
	boss.Call().Expect("Once more")
	u.Call().Expect("Once more").Type(registration("Nina")).Expect(ssh.FingerprintSHA256(u.Signer.PublicKey())).Type("y").Expect("Door whoami")
	u.Login = "whatever"
	expect(t, u.SSH("whoami"), 0, "I am Nina at 50.")

	shy := b.Stranger("Shy")
	shy.Login = "new"
	shy.Call().Expect("Once more").Type(registration("Shy")).Expect("SHA256:").Type("n").Expect("Door whoami")
	contains(t, b.Lintel("user", "key", "list", "Shy"), "no keys")
}

func TestGuestLogsInOnTheWayToADoor(t *testing.T) {
	t.Parallel()
	b := whoamiBoard(t, "{}")
	b.User("Ann", "user").SetPassword(goodPassword)
	call := b.Stranger("laptop").Call("play", "whoami").Expect("Log in")
	call.Type("lAnn\rwrong horse\r").Expect("rong handle or password")
	if status := call.Type(goodPassword + "\r").Expect("I am Ann at 50.").Wait(); status != 0 {
		t.Errorf("status %d", status)
	}
	lacks(t, call.Raw.String(), "horse")
	b.Stranger("phone").Call("play", "--wait", "whoami").Expect("Log in").Type("lAnn\r" + goodPassword + "\r").Expect("I am Ann at 50.")
}

func TestRegistrationModes(t *testing.T) {
	t.Parallel()
	t.Run("open", func(t *testing.T) {
		b := whoamiBoard(t, "{}")
		call := b.Stranger("x").Call().Expect("Register").Type("r" + registration("First")).Expect("Door whoami")
		call.Type("\r").Expect("I am First at 50.")
	})
	t.Run("approve", func(t *testing.T) {
		b := whoamiBoard(t, `{"registration": "approve"}`)
		call := b.Stranger("x").Call().Expect("Register").Type("r" + registration("Nina")).Expect("pending")
		lacks(t, call.Raw.String(), "whoami")
		b.Lintel("user", "set", "Nina", "--status", "active")
		call.Expect("Door whoami")
	})
	t.Run("closed", func(t *testing.T) {
		b := whoamiBoard(t, `{"registration": "closed"}`)
		u := b.Stranger("x")
		for _, u.Login = range []string{"someone", "new"} {
			call := u.Call().Expect("closed")
			call.Type("rq").Wait()
			lacks(t, call.Raw.String(), "Once more")
		}
	})
}

func claimCode(t *testing.T, b *harness.Board) string {
	t.Helper()
	b.AwaitLog("claim code")
	code := regexp.MustCompile(`\b[A-Z2-7]{4}(-[A-Z2-7]{4}){3}\b`).FindString(b.Log.String())
	if code == "" {
		t.Fatal("no claim code was printed")
	}
	return code
}

func TestClaimCodeWorksOnce(t *testing.T) {
	t.Parallel()
	b := whoamiBoard(t, "{}")
	code := claimCode(t, b)
	ann, bob := b.User("Ann", "user"), b.User("Bob", "user")
	first, second := enterLobby(ann).Type("c").Expect("Claim code"), enterLobby(bob).Type("c").Expect("Claim code")
	first.Type("AAAA\r").Expect("not the claim code")
	expect(t, ann.SSH("whoami"), 0, "I am Ann at 50.")
	first.Type("\x7f\x7f\x7f\x7f" + strings.ToLower(code) + "\r").Expect("now the sysop")
	second.Type(code + "\r").Expect("sysop already")
	expect(t, ann.SSH("whoami"), 0, "I am Ann at 100.")
	expect(t, bob.SSH("whoami"), 0, "I am Bob at 50.")
	b.Stop(syscall.SIGTERM)
	lacks(t, b.Serve().Log.String(), "claim code")
}

func TestHandleRulesAtRegistration(t *testing.T) {
	t.Parallel()
	b := whoamiBoard(t, "{}")
	b.User("Old Timer", "user")
	b.Lintel("user", "remove", "Old Timer")
	call := b.Stranger("x").Call().Expect("Register")
	for handle, why := range map[string]string{"old.timer": "taken", "Sysop": "reserved", "9lives": "start with a letter", "x": "2 to 20"} {
		call.Type("r" + handle + "\r").Expect(why).Type("\x03").ExpectGone("Once more")
	}
}
