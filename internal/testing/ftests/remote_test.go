package ftests

import (
	"fmt"
	"net"
	"strings"
	"testing"

	"lintel/internal/audit"
	"lintel/internal/terminal/rlogin"
	"lintel/internal/testing/harness"
)

func remoteDoor(b *harness.Board, slug, remote string, fields ...string) {
	b.Door(slug, append(fields, `"runtime": "remote", "working_dir": null, "remote": {`+remote+`}`)...)
}

func TestOneLintelPlaysAnothersDoor(t *testing.T) {
	far := doorServer(t)
	far.Script("art", `printf '\033[1;31m\333\262 %s' "$(stty size)"; read -r _; exit 3`, `"output_encoding": "cp437"`)
	shared := far.User("ada", "user")
	shared.SetPassword(goodPassword)
	far.ServeEveryWay()

	near := harness.NewBoard(t)
	secret := harness.WriteFile(t, near.Path("secret"), acmeSecret+"\r\n", 0o600)
	login := fmt.Sprintf(`"address": %q, "host_key": %q`, far.Address("ssh"), far.HostKey())
	ways := map[string]string{
		"rlogin": fmt.Sprintf(`"protocol": "rlogin", "address": %q, "secret_file": %q, "terminal": "xtrn=DOOR"`, far.Address("rlogin"), secret),
		"tunnel": fmt.Sprintf(`"protocol": "rlogin", "address": "doors.invalid:513", "terminal": "xtrn=DOOR", "tunnel": {%s, "user": "ACME", "password_file": %q}`, login, secret),
		"ssh":    fmt.Sprintf(`"protocol": "ssh", %s, "user": "ada", "key_file": %q, "command": "play DOOR"`, login, shared.KeyFile),
		"telnet": fmt.Sprintf(`"protocol": "telnet", "address": %q`, far.Address("telnet")),
	}
	for way, remote := range ways {
		remoteDoor(near, way+"-art", strings.ReplaceAll(remote, "DOOR", "art"))
		remoteDoor(near, way+"-bytes", strings.ReplaceAll(remote, "DOOR", "bytes"), `"output_encoding": "cp437"`)
	}
	remoteDoor(near, "who", strings.ReplaceAll(ways["rlogin"], "DOOR", "who"), `"idle_timeout_ms": 4000`)
	marta, retro := near.User("Marta", "sysop"), near.User("Retro", "user")
	retro.Term = "ansi"
	near.Serve()

	for way := range ways {
		t.Run(way, func(t *testing.T) {
			call := harness.Open(t, marta.Command("-t", "play", way+"-art"), 80, 30)
			s := piped(t, retro.Command("-tt", "play", way+"-bytes"))
			if way == "telnet" {
				call.Expect("not encrypted").Type(logInAsAda).Expect("Door art").Type("1\r")
				s.Await("Log in").Send(logInAsAda).Await("Door bytes").Send("2\r")
			}
			if call.Expect("█▓ 30 80").Type("\r"); way != "telnet" && call.Wait() != map[string]int{"ssh": 3}[way] {
				t.Errorf("the status was %d", call.Wait())
			}
			exchangeAllBytes(s, "\xff")
		})
	}
	if status := marta.Call("play", "who").Expect("I am Marta-ACME", "at 50.").Wait(); status != 124 {
		t.Errorf("an idle caller's status was %d", status)
	}
	contains(t, near.Lintel("audit", "--door", "who"), string(audit.IdleTimeout))
	lacks(t, near.Log.String()+near.Lintel("audit", "--json")+near.Lintel("door", "show", "who")+near.Lintel("door", "test", "who", "--dry-run"), acmeSecret)
}

// listening runs serve for each connection until the test's end, and gives the address.
func listening(t *testing.T, serve func(net.Conn)) string {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	harness.Must(t, err)
	t.Cleanup(func() { l.Close() })
	go func() {
		for conn, err := l.Accept(); err == nil; conn, err = l.Accept() {
			go func() {
				defer conn.Close()
				serve(conn)
			}()
		}
	}()
	return l.Addr().String()
}

func TestADoorServerThatFails(t *testing.T) {
	far := doorServer(t).ServeEveryWay()
	near := harness.NewBoard(t)
	secret := harness.WriteFile(t, near.Path("secret"), "not the secret", 0o600)
	silent := listening(t, func(net.Conn) { <-t.Context().Done() })
	otherKey := `"user": "ACME", "host_key": "SHA256:` + strings.Repeat("A", 43) + `"`
	const dead, refused = "is on another machine, which does not answer", "could not start"
	cases := map[string][3]string{
		"hangs-up":      {fmt.Sprintf(`"protocol": "telnet", "address": %q`, listening(t, func(net.Conn) {})), dead, "EOF"},
		"silent-rlogin": {fmt.Sprintf(`"protocol": "rlogin", "address": %q`, silent), dead, "timeout"},
		"silent-ssh":    {fmt.Sprintf(`"protocol": "ssh", "address": %q, %s`, silent, otherKey), dead, "within 5s"},
		"wrong-secret":  {fmt.Sprintf(`"protocol": "rlogin", "address": %q, "secret_file": %q`, far.Address("rlogin"), secret), refused, "does not know you"},
		"wrong-key":     {fmt.Sprintf(`"protocol": "ssh", "address": %q, %s, "password_file": %q`, far.Address("ssh"), otherKey, secret), refused, far.HostKey()},
	}
	for slug, c := range cases {
		remoteDoor(near, slug, c[0])
	}
	ada := near.User("ada", "user")
	near.Serve()
	for slug, c := range cases {
		t.Run(slug, func(t *testing.T) {
			t.Parallel()
			r := harness.Run(t, ada.Command("play", slug), "")
			if expect(t, r, 126, c[1]); strings.Count(r.Stdout+r.Stderr, "\n") != 1 {
				t.Errorf("the caller was told %+v", r)
			}
			contains(t, near.For(t).Lintel("audit", "--json", "--door", slug), string(audit.FailedToStart), c[2])
			lacks(t, far.Log.String(), "wrong password")
		})
	}
}

func TestRloginFieldsTakeTokens(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	mirror := listening(t, func(conn net.Conn) {
		h, _, _ := rlogin.ReadHello(conn)
		fmt.Fprintf(conn, "\x00\x00\x00%s|%s|%s", h.ClientUser, h.ServerUser, h.Terminal)
	})
	remoteDoor(b, "party", fmt.Sprintf(`"protocol": "rlogin", "address": %q, "secret_file": %q,
		"client_user": "{user:secret}", "server_user": "[TAG]{user:handle}", "terminal": "xtrn=lord{node}"`, mirror, harness.WriteFile(t, b.Path("secret"), "pepper", 0o600)))
	ann, bea := b.User("Mary Ann", "user"), b.User("Bea", "user")
	b.Serve()
	first, again, other := ann.SSH("party").Stdout, ann.SSH("party").Stdout, bea.SSH("party").Stdout
	if secret, rest, _ := strings.Cut(first, "|"); len(secret) != 16 || rest != "[TAG]Mary Ann|xtrn=lord1" || again != first || strings.Contains(other, secret) {
		t.Errorf("the server got %q, %q and %q", first, again, other)
	}
}
