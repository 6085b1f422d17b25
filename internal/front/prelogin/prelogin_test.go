package prelogin

import (
	"errors"
	"io"
	"log/slog"
	"net"
	"net/netip"
	"testing"
	"testing/synctest"
	"time"

	"lintel/internal/config/settings"
)

const banned = "192.0.2.66"

func newLimiter(s settings.Settings) *Limiter {
	answer := func(from netip.Addr) error {
		if from.String() == banned {
			return errors.New("banned")
		}
		return nil
	}
	return New(func() *settings.Settings { return &s }, answer, slog.New(slog.DiscardHandler))
}

// pipeFrom is a connection in memory that claims to come from an address.
type pipeFrom struct {
	net.Conn
	from string
}

func (p pipeFrom) RemoteAddr() net.Addr { return &net.TCPAddr{IP: net.ParseIP(p.from)} }

// call connects and sends input. It gives the connection, or nil and what the client was told.
func call(t *testing.T, l *Limiter, from, input string) (*Conn, string) {
	client, server := net.Pipe()
	t.Cleanup(func() { client.Close() })
	told := make(chan string, 1)
	go func() { _, _ = io.WriteString(client, input) }()
	go func() {
		text, _ := io.ReadAll(client)
		told <- string(text)
	}()
	if c := l.Accept(pipeFrom{server, from}, func(why string) []byte { return []byte("no: " + why) }); c != nil {
		return c, ""
	}
	return nil, <-told
}

func openAfter(c *Conn, wait time.Duration) bool {
	time.Sleep(wait)
	synctest.Wait()
	return c.Context().Err() == nil
}

func TestWhoIsAcceptedAndFromWhere(t *testing.T) {
	const proxy, caller = "192.0.2.1", "192.0.2.2"
	header := func(from string) string { return "PROXY TCP4 " + from + " 192.0.2.9 4000 22\r\n" }
	for name, c := range map[string]struct{ peer, input, from, told string }{
		"a caller":                      {peer: caller, from: caller},
		"a banned caller":               {peer: banned, told: "no: banned"},
		"a caller behind the proxy":     {peer: proxy, input: header(caller), from: caller},
		"a banned caller behind it":     {peer: proxy, input: header(banned), told: "no: banned"},
		"the proxy with no header":      {peer: proxy, input: "hello, board\r\n"},
		"a header from somebody else":   {peer: caller, input: header("192.0.2.3"), from: caller},
		"a header from a banned caller": {peer: banned, input: header(caller), told: "no: banned"},
	} {
		synctest.Test(t, func(t *testing.T) {
			l := newLimiter(settings.Settings{ProxyFrom: settings.Ranges{netip.MustParsePrefix(proxy + "/32")}})
			conn, told := call(t, l, c.peer, c.input)
			from := ""
			if conn != nil {
				from = conn.From().String()
				conn.Close()
			}
			if from != c.from || told != c.told {
				t.Errorf("%s: accepted from %q, and told %q", name, from, told)
			}
			if l.waiting.Len() != 0 || len(l.bySource) != 0 {
				t.Errorf("%s: its place was not freed", name)
			}
		})
	}
}

func TestOneNetworkCannotTakeEveryPlace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := newLimiter(settings.Settings{Limits: settings.Limits{WaitingPerAddress: 1}})
		first, _ := call(t, l, "2001:db8::1", "")
		if _, told := call(t, l, "2001:db8::2", ""); told != "no: "+errCrowded.Error() {
			t.Errorf("a second from the same /64 was told %q", told)
		}
		if c, told := call(t, l, "2001:db8:1::1", ""); c == nil {
			t.Errorf("another network was told %q", told)
		}
		first.BeginCall()
		if c, told := call(t, l, "2001:db8::2", ""); c == nil {
			t.Errorf("once the first had a call, the second was told %q", told)
		}
	})
}

func TestTheLongestWaitingMakesRoom(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := newLimiter(settings.Settings{Limits: settings.Limits{Waiting: 2}})
		var conns [4]*Conn
		for i := range conns {
			if conns[i], _ = call(t, l, "192.0.2.2", ""); i == 0 {
				conns[i].BeginCall()
			}
		}
		for i, want := range []bool{true, false, true, true} {
			if openAfter(conns[i], 0) != want {
				t.Errorf("connection %d: want open to be %v", i, want)
			}
		}
	})
}

func TestEachWaitHasItsTime(t *testing.T) {
	for name, c := range map[string]struct {
		do    func(*Conn)
		limit time.Duration
	}{
		"the handshake": {func(*Conn) {}, 20 * time.Second},
		"the log-in":    {(*Conn).HandshakeDone, 300 * time.Second},
		"after a long call": {func(c *Conn) {
			_, ended := c.BeginCall()
			time.Sleep(time.Hour)
			ended()
		}, 300 * time.Second},
	} {
		synctest.Test(t, func(t *testing.T) {
			conn, _ := call(t, newLimiter(settings.Settings{Limits: settings.Limits{Handshake: 20, Login: 300}}), "192.0.2.2", "")
			c.do(conn)
			if !openAfter(conn, c.limit-time.Second) || openAfter(conn, time.Second) {
				t.Errorf("%s: not closed after just %v", name, c.limit)
			}
		})
	}
}

func TestOnlyAMemberIsReadWithoutLimit(t *testing.T) {
	const sent = 2 * readBudget
	for member, want := range map[bool]int64{false: readBudget, true: sent} {
		synctest.Test(t, func(t *testing.T) {
			c, _ := call(t, newLimiter(settings.Settings{}), "192.0.2.2", string(make([]byte, sent)))
			if loggedIn, _ := c.BeginCall(); member {
				time.AfterFunc(time.Second, loggedIn) // by then the read is over budget
			}
			if n, _ := io.CopyN(io.Discard, c, sent); n != want || openAfter(c, 0) != member {
				t.Errorf("member %v: read %d bytes, and then %v", member, n, c.Context().Err())
			}
		})
	}
}
