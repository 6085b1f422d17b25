package ftests

import (
	"fmt"
	"io"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"

	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

// siegeCapMB has the caps that docs/sysops/security.md states. By telnet and the web, a silent stranger has a screen.
var siegeCapMB = map[string]int{"ssh": 256, "rlogin": 256, "telnet": 320, "web": 320}

// besieged is one way in under attack.
type besieged struct {
	// sit opens a connection that says as little as will hold a place.
	sit func(b *harness.Board, from string)
	// guess tries a wrong password, and reports whether it was refused.
	guess func(b *harness.Board, ada *harness.User) bool
	enter func(b *harness.Board, ada *harness.User)
}

// refusedWith sends text, and reports whether the answer comes.
func refusedWith(conn io.ReadWriteCloser, err error, text, answer string) bool {
	if err != nil {
		return false
	}
	defer conn.Close()
	defer time.AfterFunc(harness.Patience, func() { conn.Close() }).Stop()
	_, err = io.WriteString(conn, text)
	for seen, buf := "", make([]byte, 4096); err == nil; {
		var n int
		n, err = conn.Read(buf)
		if seen += string(buf[:n]); strings.Contains(seen, answer) {
			return true
		}
	}
	return false
}

func guessBy(way, text, answer string) func(*harness.Board, *harness.User) bool {
	return func(b *harness.Board, ada *harness.User) bool {
		conn, err := (&net.Dialer{LocalAddr: &net.TCPAddr{IP: net.ParseIP(ada.From)}}).Dial("tcp", b.Address(way))
		return refusedWith(conn, err, text, answer)
	}
}

func sitOn(way string) func(*harness.Board, string) {
	return func(b *harness.Board, from string) { harness.DialFrom(b.T, from, b.Address(way)) }
}

var sieges = map[string]besieged{
	"ssh": {sitOn("ssh"),
		func(_ *harness.Board, ada *harness.User) bool {
			_, err := ada.Dial(ssh.Password("wrong"))
			return err != nil
		},
		func(b *harness.Board, ada *harness.User) {
			ada.Call("game").Expect("playing")
			client, err := ada.Dial(ssh.Password(goodPassword))
			harness.Must(b.T, err)
			expect(b.T, harness.Exec(b.T, client, "doors"), 0, "game")
		}},
	"telnet": {sitOn("telnet"), guessBy("telnet", "lada\rwrong\r", "Wrong handle or password"),
		func(b *harness.Board, _ *harness.User) {
			b.Socket("telnet").Await("Log in").Send(logInAsAda).Await("Door game").Send("\r").Await("playing")
		}},
	"rlogin": {sitOn("rlogin"), guessBy("rlogin", "\x00wrong\x00Ann\x00\x00", "does not know you"),
		func(b *harness.Board, _ *harness.User) {
			sendCaller(b.Socket("rlogin"), acmeSecret, "Ann", "xtrn=game").Await("playing")
		}},
	"web": {
		func(b *harness.Board, from string) {
			sitOn("web")(b, from)
			if l, err := siteOf(b.T, "http://"+b.Address("web"), from).dial(""); err == nil {
				b.T.Cleanup(func() { l.Close() })
			}
		},
		func(b *harness.Board, ada *harness.User) bool {
			l, err := siteOf(b.T, "http://"+b.Address("web"), ada.From).dial("")
			return refusedWith(l, err, "lada\rwrong\r", "Wrong handle or password")
		},
		func(b *harness.Board, _ *harness.User) { webOf(b).loggedIn().call("door=game").Await("playing") }},
}

func TestAKnownCallerGetsInDuringASiege(t *testing.T) {
	t.Parallel()
	for way, s := range sieges {
		t.Run(way, func(t *testing.T) { besiege(t, s, siegeCapMB[way]) })
	}
}

// besiege has as many strangers sit silent as the board has lines.
func besiege(t *testing.T, s besieged, limit int) {
	const silent = 1000
	b := harness.NewBoard(t)
	b.Settings(`{"limits": {"handshake_seconds": 300}}`)
	b.Script("game", "echo playing; read x; echo done")
	ada := b.User("ada", "user")
	ada.SetPassword(goodPassword)
	ada.Login = "ada"
	addPartner(b, acmeSecret, "ACME")
	b.ServeEveryWay()
	for i := range silent {
		s.sit(b, fmt.Sprintf("127.1.%d.%d", i/250, 1+i%250))
	}
	var guessers sync.WaitGroup
	var refused atomic.Int32
	var over atomic.Bool
	defer guessers.Wait()
	defer over.Store(true)
	for i := range 8 {
		guessers.Go(func() {
			for try := 0; try < 20 && !over.Load(); try++ {
				if s.guess(b, ada.At(fmt.Sprintf("127.2.0.%d", 1+i))) {
					refused.Add(1)
				}
			}
		})
	}
	harness.Eventually(t, "wrong passwords", func() bool { return refused.Load() >= 16 })

	s.enter(b, ada)
	// Those who came since have each taken the line of a stranger.
	if n := len(descriptors(b.PID())); n < silent*9/10 {
		t.Errorf("only %d descriptors are open, so the silent connections are not", n)
	}
	// The race detector multiplies a program's memory.
	if harness.Race() {
		limit *= 4
		prereq.RunAgain(t)
	}
	mb := peakMB(t, b.PID())
	if t.Logf("the server's peak was %d MB", mb); mb > limit {
		t.Errorf("the server's peak of %d MB is over %d", mb, limit)
	}
}
