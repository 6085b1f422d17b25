package ftests

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/coder/websocket"

	"lintel/internal/audit"
	"lintel/internal/testing/harness"
)

// site is the board as one browser reaches it.
type site struct {
	t      testing.TB
	url    string
	client *http.Client
	header http.Header
}

func siteOf(t testing.TB, base, from string) *site {
	transport := &http.Transport{DialContext: (&net.Dialer{LocalAddr: &net.TCPAddr{IP: net.ParseIP(from)}}).DialContext, DisableKeepAlives: true}
	return &site{t, base, &http.Client{Transport: transport}, http.Header{"Origin": {base}}}
}

func webOf(b *harness.Board) *site { return siteOf(b.T, "http://"+b.Address("web"), "127.0.0.1") }

// with is the same browser sending one more header, or with "" one less.
func (s site) with(name, value string) *site {
	if s.header = s.header.Clone(); value == "" {
		s.header.Del(name)
	} else {
		s.header.Set(name, value)
	}
	return &s
}

func (s *site) ask(method, path, body string) (*http.Response, string) {
	s.t.Helper()
	request, err := http.NewRequest(method, s.url+path, strings.NewReader(body))
	harness.Must(s.t, err)
	request.Header, request.Host = s.header, s.header.Get("Host")
	response, err := s.client.Do(request)
	harness.Must(s.t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	harness.Must(s.t, err)
	return response, string(text)
}

// pageLine is the page's end of a call. Its text frames are read as part of the output, and it acknowledges none.
type pageLine struct {
	*websocket.Conn
	frame []byte
}

func (l *pageLine) Read(p []byte) (n int, err error) {
	if len(l.frame) == 0 {
		_, l.frame, err = l.Conn.Read(context.Background())
	}
	n = copy(p, l.frame)
	l.frame = l.frame[n:]
	return n, err
}

func (l *pageLine) Write(p []byte) (int, error) {
	kind := websocket.MessageBinary
	if json.Valid(p) && p[0] == '{' {
		kind = websocket.MessageText
	}
	return len(p), l.Conn.Write(context.Background(), kind, p)
}

func (l *pageLine) Close() error { return l.CloseNow() }

func (s *site) dial(query string) (*pageLine, error) {
	socket, _, err := websocket.Dial(context.Background(), s.url+"/call?"+query, &websocket.DialOptions{HTTPClient: s.client, HTTPHeader: s.header})
	if err != nil {
		return nil, err
	}
	socket.SetReadLimit(-1)
	return &pageLine{Conn: socket}, nil
}

func (s *site) call(query string) *harness.Stream {
	s.t.Helper()
	l, err := s.dial(query)
	harness.Must(s.t, err)
	return harness.NewStream(s.t, l)
}

// loggedIn is the browser once Ada has logged in on it.
func (s *site) loggedIn() *site {
	s.t.Helper()
	call := s.call("").Await("Log in").Send(logInAsAda).Await(`"ticket"`, "}")
	defer call.Close()
	ticket := regexp.MustCompile(`"ticket":"(\w+)"`).FindStringSubmatch(call.Raw.String())[1]
	response, _ := s.ask("POST", "/login", ticket)
	cookie := response.Cookies()[0]
	if again, _ := s.ask("POST", "/login", ticket); again.StatusCode != http.StatusForbidden || !cookie.HttpOnly || cookie.Secure != strings.HasPrefix(s.url, "https") {
		s.t.Errorf("the ticket gave %v, and then %s", cookie, again.Status)
	}
	return s.with("Cookie", cookie.Name+"="+cookie.Value)
}

func TestABrowserStaysLoggedIn(t *testing.T) {
	b := boardWithAda(t).ServeEveryWay()
	leaving, staying := webOf(b).loggedIn(), webOf(b).loggedIn()
	leaving.with("Origin", "http://elsewhere.example").ask("POST", "/logout", "")
	leaving.call("").Await("Welcome back")
	leaving.ask("POST", "/logout", "")
	leaving.call("").Await("Register")

	b.Stop(syscall.SIGTERM)
	cookie := staying.header.Get("Cookie")
	lacks(t, readFile(t, b.Path("data", "lintel.db")), strings.TrimPrefix(cookie, "lintel="))
	staying = webOf(b.ServeEveryWay()).with("Cookie", cookie)
	staying.call("").Await("Welcome back")
	expect(t, harness.Run(t, b.Command("user", "passwd", "ada"), "another password"), 0)
	staying.call("").Await("Register")
}

func TestOnlyTheBoardsOwnPageIsServed(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Settings(`{"name": "<b>Bold</b> & Co", "bans": ["127.0.0.66"]}`)
	b.Script("hidden", "true", `"visibility": "mods_only"`)
	s := webOf(b.ServeEveryWay())
	for _, origin := range []string{"", "null", "http://elsewhere.example", "http://127.0.0.1:1"} {
		if _, err := s.with("Origin", origin).dial(""); err == nil || !strings.Contains(err.Error(), "403") {
			t.Errorf("the origin %q gave %v", origin, err)
		}
	}
	response, page := s.ask("GET", "/play/hidden", "")
	contains(t, response.Header.Get("Content-Security-Policy"), "default-src 'none'", "frame-ancestors 'none'")
	if _, other := s.ask("GET", "/play/missing", ""); page != other || !strings.Contains(page, "&lt;b&gt;Bold") {
		t.Errorf("the page:\n%s", page)
	}
	for _, link := range regexp.MustCompile(`(?:src|href)="([^"]*)"`).FindAllStringSubmatch(page, -1) {
		if response, _ := s.ask("GET", link[1], ""); response.StatusCode != http.StatusOK {
			t.Errorf("%s: %s", link[1], response.Status)
		}
	}
	_, rebound := s.with("Host", "elsewhere.example").ask("GET", "/", "")
	_, banned := siteOf(t, s.url, "127.0.0.66").ask("GET", "/", "")
	contains(t, rebound+banned, "call this board as localhost", "banned")
	s.call("").Await("Register").Send(strings.Repeat("x", 5000)).AwaitEnd()
}

func TestASlowPageSlowsItsDoor(t *testing.T) {
	b := boardWithAda(t)
	b.Script("flood", `head -c 3000000 /dev/zero | tr '\0' x; touch done; echo The end; read -r _`, `"resume_seconds": 600`)
	const window = 128 << 10
	call := webOf(b.ServeEveryWay()).loggedIn().call("door=flood")
	harness.Eventually(t, "a window of output", func() bool { return len(call.Raw.String()) >= window })
	time.Sleep(time.Second)
	if got := len(call.Raw.String()); got > window+1000 || exists(b.Work+"/done") {
		t.Fatalf("%d bytes came unacknowledged", got)
	}
	for taken := 0; !strings.Contains(call.Raw.String()[max(0, taken-20):], "The end"); time.Sleep(time.Millisecond) {
		got := len(call.Raw.String())
		call.Send(fmt.Sprintf(`{"type": "took", "bytes": %d}`, got-taken))
		if taken = got; strings.HasSuffix(call.Raw.String(), "The end\r\n") {
			break
		}
	}
	if call.Send(`{"type": "hangup"}`).AwaitEnd(); b.AwaitAudit(1)[0].Outcome != audit.Disconnected {
		t.Errorf("after a hang-up: %+v", b.Audit())
	}
}

func TestBehindAReverseProxy(t *testing.T) {
	b := boardWithAda(t)
	b.Settings(`{"web_proxy_from": ["127.0.0.1"], "bans": ["127.0.0.66"]}`)
	target := &url.URL{Scheme: "http", Host: b.ServeEveryWay().Address("web")}
	proxy := httptest.NewTLSServer(&httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
		r.SetURL(target)
		r.Out.Header["X-Forwarded-For"] = r.In.Header["X-Forwarded-For"] // as most proxies do
		r.SetXForwarded()
	}})
	defer proxy.Close()
	from := func(address string) *site {
		s := siteOf(t, proxy.URL, address).with("X-Forwarded-For", "192.0.2.1")
		s.client.Transport.(*http.Transport).TLSClientConfig = proxy.Client().Transport.(*http.Transport).TLSClientConfig
		return s
	}
	call := from("127.0.0.7").loggedIn().call("").Await("Welcome back")
	defer call.Close()
	_, banned := from("127.0.0.66").ask("GET", "/", "")
	contains(t, b.Lintel("who")+banned, "127.0.0.7", "web", "banned")
	// Only a proxy's word counts.
	siteOf(t, target.String(), "127.0.0.8").with("X-Forwarded-For", "192.0.2.1").call("").Await("Register")
	contains(t, b.Lintel("who"), "127.0.0.8")
}

func TestEveryListenerTakesAPROXYHeaderAndHoldsToBans(t *testing.T) {
	b := doorServer(t)
	b.Settings(`{"proxy_from": ["127.0.0.1"], "bans": ["192.0.2.66"]}`)
	b.ServeEveryWay()
	for way, c := range map[string][2]string{
		"telnet": {"", "Register"},
		"rlogin": {"\x00" + acmeSecret + "\x00Ann\x00xtrn=who\x00", "I am Ann-ACME"},
		"web":    {"GET / HTTP/1.1\r\nHost: bbs.example\r\n\r\n", "<!doctype html>"},
	} {
		const header = "PROXY TCP4 %s 192.0.2.1 1000 23\r\n"
		b.Socket(way).Send(fmt.Sprintf(header, "192.0.2.7") + c[0]).Await(c[1])
		b.Socket(way).Send(fmt.Sprintf(header, "192.0.2.66") + c[0]).Await("banned").AwaitEnd()
	}
	if who := b.Lintel("who"); strings.Count(who, "192.0.2.7") != 2 {
		t.Errorf("online:\n%s", who)
	}
}
