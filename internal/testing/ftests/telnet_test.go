package ftests

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

// bytesDoor sends all 256 bytes, and then the numbers of the first 256 that it gets.
func bytesDoor(b *harness.Board) {
	all := harness.WriteFile(b.T, b.Work+"/all", allBytes(), 0o644)
	b.Script("bytes", fmt.Sprintf(`printf 'from['; cat %s; printf ']'; printf 'got %%s.' "$(head -c 256 | od -An -v -tx1 | tr -d ' \n')"; read -r _`, all),
		`"output_encoding": "cp437", "screen": "passthrough", "tty_mode": "raw"`)
}

// exchangeAllBytes plays bytesDoor. A client that is not itself telnet's has to double FF.
func exchangeAllBytes(s *harness.Stream, ff string) {
	all := strings.ReplaceAll(allBytes(), "\xff", ff)
	s.Await("from[" + all + "]").Send(all).Await(fmt.Sprintf("got %x.", allBytes()))
}

// piped runs a client on pipes, where no terminal changes a byte.
func piped(t *testing.T, cmd *exec.Cmd) *harness.Stream {
	in, err := cmd.StdinPipe()
	harness.Must(t, err)
	out, err := cmd.StdoutPipe()
	harness.Must(t, err)
	harness.Must(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Process.Kill() // it may have ended
		_ = cmd.Wait()
	})
	return harness.NewStream(t, struct {
		io.Reader
		io.WriteCloser
	}{out, in})
}

func withTerm(name string, cmd *exec.Cmd) *exec.Cmd {
	cmd.Env = append(os.Environ(), "TERM="+name)
	return cmd
}

const logInAsAda = "lada\r" + goodPassword + "\r"

func boardWithAda(t *testing.T) *harness.Board {
	t.Parallel()
	b := harness.NewBoard(t)
	b.User("ada", "user").SetPassword(goodPassword)
	return b
}

func TestTelnetClientsReachADoor(t *testing.T) {
	b := boardWithAda(t)
	b.Script("keys", `echo "$TERM ░"; `+sizeDoor)
	port := b.ServeEveryWay().PortOf("telnet")
	for name, c := range map[string]struct {
		args []string
		term string
	}{"telnet": {[]string{"127.0.0.1", port}, "xterm-256color"}, "plink": {[]string{"-telnet", "-P", port, "127.0.0.1"}, "xterm"}} {
		t.Run(name, func(t *testing.T) {
			call := harness.Open(t, withTerm("xterm-256color", exec.Command(prereq.Program(t, name), c.args...)), 100, 30)
			call.Expect("not encrypted", "■").Type(logInAsAda).Expect("Door keys").Type("\r").Expect(c.term+" ░", "size 30 100")
			call.Type("\rx").Expect("100\n 0d 78").Resize(90, 20)
			harness.Eventually(t, "the new size", func() bool { return strings.Contains(call.Type("s").Screen(), "size 20 90") })
		})
	}
}

func TestAllBytesCrossTelnet(t *testing.T) {
	b := boardWithAda(t)
	bytesDoor(b)
	port := b.ServeEveryWay().PortOf("telnet")
	enter := func(s *harness.Stream, open string) *harness.Stream {
		return s.Await("\xfe", "Log in").Send(logInAsAda).Await("Door bytes").Send(open)
	}
	t.Run("a silent socket", func(t *testing.T) { exchangeAllBytes(enter(b.For(t).Socket("telnet"), "\r\x00"), "\xff\xff") })
	t.Run("telnet", func(t *testing.T) {
		exchangeAllBytes(enter(piped(t, withTerm("xterm", exec.Command(prereq.Program(t, "telnet"), "-E", "127.0.0.1", port))), "\r"), "\xff")
	})
}

func TestAnASCIITerminalGetsOnlyASCII(t *testing.T) {
	b := boardWithAda(t)
	b.Script("art", `printf '\311\315\273\260'; read -r _`, `"output_encoding": "cp437"`)
	s := b.ServeEveryWay().Socket("telnet").Await("[A]").Send("a").Await("# Lintel #")
	before := len(s.Raw.String())
	s.Send("r" + registration("Vic")).Await("Door art").Send("\r").Await("+=+.")
	if shown := s.Raw.String()[before:]; strings.ContainsFunc(shown, func(r rune) bool { return r > '~' }) {
		t.Errorf("shown: %q", shown)
	}
	lacks(t, b.Lintel("user", "show", "Vic"), "ascii") // their next call may be from a better terminal
}

func TestStaffStayOffTelnetUnlessAllowed(t *testing.T) {
	b := boardWithAda(t)
	b.Script("game", "true")
	b.User("max", "mod").SetPassword(goodPassword)
	b.ServeEveryWay()
	claim, mod, member := b.Socket("telnet"), b.Socket("telnet"), b.Socket("telnet")
	claim.Await("Claim").Send("c").Await("Staff cannot log in by telnet")
	mod.Await("Log in").Send("lmax\r").Await("Staff cannot log in by telnet")
	member.Await("Log in").Send(logInAsAda).Await("Door game")
	b.Lintel("user", "set", "ada", "--role", "mod")
	member.Await("Staff cannot log in by telnet").AwaitEnd()

	b.Settings(`{"telnet_staff": true}`)
	b.Signal(syscall.SIGHUP)
	b.AwaitLog("reloaded")
	mod.Send("\r" + goodPassword + "\r").Await("Door game")
}
