package ftests

import (
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"

	"lintel/internal/testing/harness"
)

// limited serves a board with one door that waits, and one member.
func limited(t *testing.T, settings string) (*harness.Board, *harness.User) {
	t.Helper()
	t.Parallel()
	b := harness.NewBoard(t)
	b.Settings(settings)
	b.Script("game", "echo playing; read x; echo done")
	ada := b.User("ada", "user")
	return b.Serve(), ada
}

func awaitClosed(t *testing.T, conn net.Conn) {
	t.Helper()
	harness.Must(t, conn.SetDeadline(time.Now().Add(harness.Patience)))
	if _, err := io.Copy(io.Discard, conn); errors.Is(err, os.ErrDeadlineExceeded) {
		t.Error("the connection is still open")
	}
}

func connect(t *testing.T, u *harness.User) net.Conn {
	t.Helper()
	conn, err := u.Connect()
	harness.Must(t, err)
	// The greeting shows that the server has counted it.
	_, err = conn.Read(make([]byte, 1))
	harness.Must(t, err)
	return conn
}

func TestLimitOnCallers(t *testing.T) {
	b, ada := limited(t, `{"limits": {"callers": 2}}`)
	stranger := b.Stranger("stranger")
	first := ada.Call("game").Expect("playing")
	guest := stranger.Call().Expect("Register")
	expect(t, stranger.SSH("doors"), 126, "all lines are busy")
	ada.Call("game").Expect("playing")
	guest.Expect("All lines are busy").Wait()
	expect(t, ada.SSH("doors"), 126, "all lines are busy")
	first.Type("\r").Wait()
	expect(t, ada.SSH("doors"), 0, "game")
}

func TestLimitsForEachAddressAndUser(t *testing.T) {
	b, ada := limited(t, `{"limits": {"callers_per_address": 1, "callers_per_user": 2}}`)
	ada.SetPassword("secret")
	ada.Call("game").Expect("playing")
	expect(t, ada.SSH("doors"), 126, "too many callers from your address")
	ada.At("127.0.0.2").Call("game").Expect("playing")
	expect(t, ada.At("127.0.0.3").SSH("doors"), 126, "ada is already online on too many lines")
	b.Stranger("other").At("127.0.0.4").Call().Type("lada\rsecret\r").Expect("already online")
}

func TestLimitOnConnects(t *testing.T) {
	_, ada := limited(t, `{"limits": {"connects_per_minute_per_address": 1}}`)
	expect(t, ada.SSH("doors"), 0)
	expect(t, ada.SSH("doors"), 255, "too many connections from your address")
	expect(t, ada.At("127.0.0.2").SSH("doors"), 0)
}

func TestLimitsOnWaitingConnections(t *testing.T) {
	_, ada := limited(t, `{"limits": {"waiting_connections": 3, "waiting_connections_per_address": 2, "handshake_seconds": 0}}`)
	oldest := connect(t, ada.At("127.0.0.2"))
	connect(t, ada.At("127.0.0.2"))
	expect(t, ada.At("127.0.0.2").SSH("doors"), 255, "waiting to log in")
	connect(t, ada.At("127.0.0.3"))
	expect(t, ada.SSH("doors"), 0, "game")
	awaitClosed(t, oldest)
}

func TestTimeToShakeHands(t *testing.T) {
	_, ada := limited(t, `{"limits": {"handshake_seconds": 1}}`)
	awaitClosed(t, connect(t, ada))
}

func TestTimeToLogInAndToIdle(t *testing.T) {
	b, ada := limited(t, `{"limits": {"login_seconds": 3, "lobby_idle_seconds": 4}}`)
	playing := ada.Call("game").Expect("playing")
	sessionless, err := ada.Dial()
	harness.Must(t, err)
	guest, resting := b.Stranger("guest").Call(), ada.Call()
	guest.Expect("too long to log in").Wait()
	resting.Expect("idle for too long").Wait()
	timer := time.AfterFunc(harness.Patience, func() { sessionless.Close() })
	if _ = sessionless.Wait(); !timer.Stop() {
		t.Error("a connection with no session stayed open")
	}
	playing.Type("\r").Expect("done")
}

func TestOnlySessionsAreOfferedAndOnlySoMany(t *testing.T) {
	b, ada := limited(t, `{"limits": {"channels_per_connection": 2}}`)
	client, err := ada.Dial()
	harness.Must(t, err)
	session, err := client.NewSession()
	harness.Must(t, err)
	_, forward := client.Dial("tcp", "127.0.0.1:"+b.Port)
	_, listen := client.Listen("tcp", "127.0.0.1:0")
	agent, _ := session.SendRequest("auth-agent-req@openssh.com", true, nil)
	x11, _ := session.SendRequest("x11-req", true, nil)
	if forward == nil || listen == nil || agent || x11 || session.RequestSubsystem("sftp") == nil || session.Setenv("A", "b") == nil {
		t.Errorf("something was granted: %v, %v, %v, %v", forward, listen, agent, x11)
	}
	_, err = client.NewSession()
	harness.Must(t, err)
	if _, err := client.NewSession(); err == nil || !strings.Contains(err.Error(), "too many sessions") {
		t.Errorf("a third session: %v", err)
	}
}

func TestAStrangerCannotMakeTheServerBuffer(t *testing.T) {
	b, _ := limited(t, `{}`)
	client, err := b.Stranger("x").Dial(ssh.KeyboardInteractive(func(string, string, []string, []bool) ([]string, error) { return nil, nil }))
	harness.Must(t, err)
	channel, _, err := client.OpenChannel("session", nil)
	harness.Must(t, err)
	timer := time.AfterFunc(harness.Patience, func() { client.Close() })
	_, _ = channel.Write(make([]byte, 1<<20))
	if _ = client.Wait(); !timer.Stop() {
		t.Error("the connection stayed open")
	}
}

func TestLimitOnRegistrations(t *testing.T) {
	b, _ := limited(t, `{"limits": {"registrations_per_day_per_address": 1}}`)
	stranger := b.Stranger("x")
	stranger.Call().Type("rone\rsecret\rsecret\r\r").Expect("Welcome aboard")
	stranger.Call().Type("rtwo\rsecret\rsecret\r\r").Expect("Too many accounts")
	stranger.At("127.0.0.2").Call().Type("rtwo\rsecret\rsecret\r\r").Expect("Welcome aboard")
}

func TestBansAndReloading(t *testing.T) {
	b, ada := limited(t, `{"bans": ["127.0.9.0/24"]}`)
	expect(t, ada.At("127.0.9.7").SSH("doors"), 255, "banned")
	playing := ada.At("127.0.0.2").Call("game").Expect("playing")

	b.Settings(`{"bans": ["127.0.0.2"], "limitz": {}}`)
	b.Signal(syscall.SIGHUP)
	b.AwaitLog("the old ones stay")
	expect(t, ada.At("127.0.9.7").SSH("doors"), 255, "banned")
	expect(t, ada.At("127.0.0.2").SSH("doors"), 0)

	b.Settings(`{"bans": ["127.0.0.2"], "name": "The Attic"}`)
	b.Signal(syscall.SIGHUP)
	playing.Expect("banned").Wait()
	ada.At("127.0.9.7").Call().Expect("The Attic")
}

func TestProxyProtocolOnlyFromListedAddresses(t *testing.T) {
	b, ada := limited(t, `{"proxy_from": ["127.0.0.2"], "bans": ["127.0.0.66"]}`)
	through := func(proxy, header string) error {
		conn, err := ada.At(proxy).Connect()
		harness.Must(t, err)
		fmt.Fprint(conn, header)
		client, err := ada.Handshake(conn, ssh.PublicKeys(ada.Signer))
		if err == nil {
			expect(t, harness.Exec(t, client, "doors"), 0)
		}
		return err
	}
	claiming := func(address string) string { return "PROXY TCP4 " + address + " 127.0.0.1 1000 22\r\n" }
	harness.Must(t, through("127.0.0.2", claiming("127.0.0.55")))
	b.AwaitLog("from=127.0.0.55")
	if err := through("127.0.0.2", claiming("127.0.0.66")); err == nil || !strings.Contains(err.Error(), "banned") {
		t.Errorf("a banned address behind the proxy: %v", err)
	}
	if through("127.0.0.2", "") == nil || through("127.0.0.66", claiming("127.0.0.77")) == nil {
		t.Error("a proxy with no header, or a banned address with one, got in")
	}
	_ = through("127.0.0.3", claiming("127.0.0.88"))
	lacks(t, b.Log.String(), "127.0.0.88")
}

// peakMB is the most memory that a process has had.
func peakMB(t *testing.T, pid int) int {
	t.Helper()
	kb, err := strconv.Atoi(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindStringSubmatch(readFile(t, fmt.Sprintf("/proc/%d/status", pid)))[1])
	harness.Must(t, err)
	return kb >> 10
}

func TestACallerWhoStopsReadingHoldsTheirDoorUp(t *testing.T) {
	b, ada := limited(t, `{}`)
	b.Script("flood", "echo $$ >pids; exec cat /dev/zero")
	harness.Eventually(t, "the door to show", func() bool { return strings.Contains(ada.SSH("doors").Stdout, "flood") })
	stalledCall(t, ada, "flood")
	pid := awaitPIDs(t, b, "pids")[0]
	written, same := 0, 0
	harness.Eventually(t, "the door to block", func() bool {
		now, err := strconv.Atoi(regexp.MustCompile(`wchar: (\d+)`).FindStringSubmatch(readFile(t, fmt.Sprintf("/proc/%d/io", pid)))[1])
		harness.Must(t, err)
		if same++; now != written {
			written, same = now, 0
		}
		return written > 1<<20 && same > 5
	})
	// The client's own window is 2 MiB.
	if written > 3<<20 {
		t.Errorf("the door wrote %d bytes that nobody read", written)
	}
	ada.Call("game").Expect("playing")
}
