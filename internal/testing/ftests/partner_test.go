package ftests

import (
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/crypto/ssh"

	"lintel/internal/account"
	"lintel/internal/terminal/rlogin"
	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

const (
	acmeSecret = "acme's secret"
	// eightBit answers the question about the charset as a CP437 terminal does, which saves the wait for it.
	eightBit = "\x1b[1;4R\x1b[24;80R"
)

func addPartner(b *harness.Board, secret string, args ...string) {
	b.T.Helper()
	if secret != "" {
		args = append(args, "--password-stdin")
	}
	expect(b.T, harness.Run(b.T, b.Command(append([]string{"partner", "add"}, args...)...), secret+"\n"), 0, "is a partner")
}

// doorServer has the partner ACME, the sysop Marta, and doors that say who is playing.
func doorServer(t *testing.T) *harness.Board {
	t.Parallel()
	b := harness.NewBoard(t)
	const whoami = `echo "I am $LINTEL_USERNAME, number $LINTEL_USER_ID at $LINTEL_SECURITY_LEVEL."; read -r _`
	b.Script("who", whoami)
	b.Script("other", whoami)
	b.Script("staff", whoami, `"visibility": "mods_only"`)
	bytesDoor(b)
	b.User("Marta", "sysop").SetPassword(goodPassword)
	addPartner(b, acmeSecret, "ACME")
	return b
}

func hello(s *harness.Stream, first, second, third string) *harness.Stream {
	return s.Send(string(rlogin.Hello{ClientUser: first, ServerUser: second, Terminal: third}.Bytes()))
}

// sendCaller is an rlogin call that is let in.
func sendCaller(s *harness.Stream, first, second, third string) *harness.Stream {
	return hello(s, first, second, third).Await("\x00", "\x1b[6n").Send(eightBit)
}

func rloginFrom(b *harness.Board, from string) *harness.Stream {
	return harness.NewStream(b.T, harness.DialFrom(b.T, from, b.Address("rlogin")))
}

func TestAPartnersCallerIsNobodyElse(t *testing.T) {
	b := doorServer(t)
	addPartner(b, "", "ZED", "--from", "127.0.0.9")
	b.User("Bob-ACME", "mod")
	b.ServeEveryWay()
	for _, c := range [][4]string{
		{"127.0.0.1", acmeSecret, "Marta", "I am Marta-ACME, number 3 at 50."},
		{"127.0.0.1", acmeSecret, "[acme]MARTA", "I am Marta-ACME, number 3 at 50."},
		{"127.0.0.1", acmeSecret, "Bob", "I am Bob2-ACME, number 4 at 50."},
		{"127.0.0.9", "", "[ACME]Marta", "I am Marta-ZED, number 5 at 50."},
		{"127.0.0.9", goodPassword, "Marta-ACME", "I am Marta-ACME-ZED, number 6 at 50."},
	} {
		sendCaller(rloginFrom(b, c[0]), c[1], c[2], "xtrn=WHO").Await(c[3]).Send("\r").AwaitEnd()
	}
	hello(b.Socket("rlogin"), goodPassword, "Marta", "xtrn=who").Await("\x01this board does not know you").AwaitEnd()
	hello(b.Socket("rlogin"), acmeSecret, " ", "xtrn=who").Await("no name").AwaitEnd()
	sendCaller(b.Socket("rlogin"), acmeSecret, "Marta", "xtrn=staff").Await(`no door named "staff"`).AwaitEnd()
	lacks(t, sendCaller(b.Socket("rlogin"), acmeSecret, "Marta", "ansi/38400").Await("Enter").Send("\r").Await("Door who").Raw.String(), "Door staff")

	key := b.Stranger("x").KeyFile + ".pub"
	for _, change := range [][]string{{"set", "Marta-ACME", "--role", "mod"}, {"passwd", "Marta-ACME"}, {"key", "add", "Marta-ACME", key}} {
		expect(t, harness.Run(t, b.Command(append([]string{"user"}, change...)...), goodPassword), 1, "logs in on their own board")
	}
	lacks(t, b.Log.String()+b.Lintel("partner", "list", "--json")+b.Lintel("audit", "--staff"), acmeSecret, "argon")
}

func TestTheSysopLimitsAPartner(t *testing.T) {
	b := doorServer(t).ServeEveryWay()
	first := sendCaller(b.Socket("rlogin"), acmeSecret, "Ann", "xtrn=other").Await("I am Ann-ACME")
	b.Lintel("partner", "set", "acme", "--door", "who", "--max-callers", "1")
	first.Await("no longer open to you").AwaitEnd()
	sendCaller(b.Socket("rlogin"), acmeSecret, "Ann", "xtrn=other").Await("no door named").AwaitEnd()
	first = sendCaller(b.Socket("rlogin"), acmeSecret, "Ann", "xtrn=who").Await("I am Ann-ACME")
	sendCaller(b.Socket("rlogin"), acmeSecret, "Bea", "xtrn=who").Await("all the lines that ACME has here are busy").AwaitEnd()

	b.Lintel("partner", "set", "ACME", "--from", "127.0.0.9")
	hello(b.Socket("rlogin"), acmeSecret, "Ann", "").Await("does not know you")
	var listed []account.Partner
	if harness.Must(t, json.Unmarshal([]byte(b.Lintel("partner", "list", "--json")), &listed)); fmt.Sprint(listed[0].From, listed[0].Terms) != "[127.0.0.9/32] {[who] 1}" {
		t.Errorf("listed: %+v", listed)
	}
	expect(t, harness.Run(t, b.Command("partner", "add", "TWIN", "--password-stdin"), acmeSecret), 1, "ACME has that secret")
	expect(t, harness.Run(t, b.Command("partner", "add", "BARE", "--door", "who"), ""), 1, "nothing would prove")

	contains(t, b.Lintel("partner", "remove", "ACME"), "2 accounts")
	first.Await("your account was removed").AwaitEnd()
	addPartner(b, acmeSecret, "ACME")
	sendCaller(b.Socket("rlogin"), acmeSecret, "Ann", "xtrn=who").Await("I am Ann2-ACME")
}

func TestRloginClientsReachADoor(t *testing.T) {
	b := doorServer(t)
	b.Script("keys", sizeDoor)
	addPartner(b, "", "HERE", "--from", "127.0.0.1", "--door", "keys", "--door", "bytes")
	port := b.ServeEveryWay().PortOf("rlogin")
	t.Run("rsh-redone", func(t *testing.T) {
		cmd := exec.Command(prereq.Program(t, "rsh-redone-rlogin"), "-p", port, "-l", "Ann", "127.0.0.1")
		call := harness.Open(t, withTerm("xtrn=keys", cmd), 100, 30).Expect("size 30 100").Resize(90, 20)
		harness.Eventually(t, "the new size", func() bool { return strings.Contains(call.Type("s").Screen(), "size 20 90") })
		lacks(t, call.Screen(), "ff")
	})
	t.Run("plink", func(t *testing.T) {
		plink := prereq.Program(t, "plink")
		cmd := exec.Command(plink, "-rlogin", "-P", port, "-l", "Bea", "127.0.0.1")
		if !prereq.IsRoot(t) {
			// Its rlogin calls from a port that only root may bind, so a second plink makes the connection.
			harness.WriteFile(t, filepath.Join(b.Dir, "putty", "sessions", "Default%20Settings"), "ProxyLocalhost=1\n", 0o644)
			cmd.Args = slices.Insert(cmd.Args, 1, "-proxycmd", fmt.Sprintf("%s -raw -P %s 127.0.0.1", plink, port))
			cmd.Env = append(os.Environ(), "PUTTYDIR="+filepath.Join(b.Dir, "putty"))
		}
		exchangeAllBytes(piped(t, cmd).Await("Welcome, Bea-HERE").Send("\r").Await("Door bytes").Send("\r"), "\xff")
	})
	t.Run("a silent socket", func(t *testing.T) { exchangeAllBytes(hello(b.For(t).Socket("rlogin"), "", "Cy", "xtrn=bytes"), "\xff") })
}

func TestAPartnerInsideSSH(t *testing.T) {
	b := doorServer(t)
	keyed := b.Stranger("keyed")
	addPartner(b, "", "Marta", "--key-file", keyed.KeyFile+".pub")
	b.Serve()
	bystander, err := net.Listen("tcp", "127.0.0.1:0")
	harness.Must(t, err)
	defer bystander.Close()
	go func() {
		if _, err := bystander.Accept(); err == nil {
			t.Error("the board dialled what the channel named")
		}
	}()
	dial := func(user string, method ssh.AuthMethod) *ssh.Client {
		keyed.Login = user
		client, err := keyed.Dial(method)
		harness.Must(t, err)
		return client
	}
	open := func(client *ssh.Client) *harness.Stream {
		channel, err := client.Dial("tcp", bystander.Addr().String())
		harness.Must(t, err)
		return harness.NewStream(t, channel)
	}
	acme := dial("acme", ssh.Password(acmeSecret))
	staying := sendCaller(open(acme), "", "[XYZ]Ann", "xtrn=who").Await("I am Ann-ACME")
	exchangeAllBytes(sendCaller(open(acme), "", "Bea", "xtrn=bytes"), "\xff")
	staying.Send("\r").AwaitEnd()

	// A tag that is also a sysop's handle gives neither the other's rights.
	namesake, sysop := dial("Marta", ssh.PublicKeys(keyed.Signer)), dial("Marta", ssh.Password(goodPassword))
	sendCaller(open(namesake), "", "Marta", "xtrn=who").Await("I am Marta-Marta, number 4 at 50.")
	_, sessionErr := namesake.NewSession()
	if _, err := sysop.Dial("tcp", bystander.Addr().String()); err == nil || sessionErr == nil {
		t.Errorf("the sysop's tunnel gave %v, and the partner's session %v", err, sessionErr)
	}

	expect(t, harness.Run(t, b.Command("partner", "set", "ACME", "--password-stdin"), "another secret"), 0)
	hello(open(acme), "", "Ann", "xtrn=who").Await("does not know you").AwaitEnd()
}
