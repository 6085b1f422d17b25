package harness

import (
	"io"
	"net"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"
)

// ServeEveryWay is Serve with the web, telnet and rlogin listeners on too.
func (b *Board) ServeEveryWay() *Board {
	b.T.Helper()
	return b.Serve("--web", "127.0.0.1:0", "--telnet", "127.0.0.1:0", "--rlogin", "127.0.0.1:0")
}

// PortOf gives the port of "ssh", "web", "telnet" or "rlogin".
func (b *Board) PortOf(way string) string {
	b.T.Helper()
	if way == "ssh" {
		return b.Port
	}
	found := regexp.MustCompile(`listening for ` + way + `\D+127\.0\.0\.1:(\d+)`).FindStringSubmatch(b.Log.String())
	if found == nil {
		b.T.Fatalf("the board does not listen for %s", way)
	}
	return found[1]
}

// Address is PortOf with the host.
func (b *Board) Address(way string) string { return "127.0.0.1:" + b.PortOf(way) }

// HostKey is the fingerprint that the server printed.
func (b *Board) HostKey() string {
	return regexp.MustCompile(`SHA256:\S+`).FindString(b.Log.String())
}

// Stream is a connection whose output a test reads through, in order.
type Stream struct {
	t     testing.TB
	conn  io.WriteCloser
	Raw   Buffer
	read  int
	ended chan struct{}
}

// NewStream reads conn until the test's end, which closes it.
func NewStream(t testing.TB, conn io.ReadWriteCloser) *Stream {
	s := &Stream{t: t, conn: conn, ended: make(chan struct{})}
	go func() {
		defer close(s.ended)
		_, _ = io.Copy(&s.Raw, conn)
	}()
	t.Cleanup(s.Close)
	return s
}

// DialFrom opens a TCP connection from a loopback address. The test's end closes it.
func DialFrom(t testing.TB, from, address string) net.Conn {
	t.Helper()
	conn, err := (&net.Dialer{LocalAddr: &net.TCPAddr{IP: net.ParseIP(from)}, Timeout: Patience}).Dial("tcp", address)
	Must(t, err)
	t.Cleanup(func() { conn.Close() })
	return conn
}

// Socket is a client of one way in that negotiates nothing and answers nothing.
func (b *Board) Socket(way string) *Stream {
	b.T.Helper()
	return NewStream(b.T, DialFrom(b.T, "127.0.0.1", b.Address(way)))
}

// Send writes bytes.
func (s *Stream) Send(data string) *Stream {
	s.t.Helper()
	_, err := io.WriteString(s.conn, data)
	Must(s.t, err)
	return s
}

// Await waits for each text, after the last one that was found.
func (s *Stream) Await(texts ...string) *Stream {
	s.t.Helper()
	for _, text := range texts {
		at := func() int { return strings.Index(s.Raw.String()[s.read:], text) }
		if await(func() bool { return closed(s.ended) || at() >= 0 }); at() < 0 {
			s.t.Fatalf("%q is not in %q", text, s.Raw.String()[s.read:])
		}
		s.read += at() + len(text)
	}
	return s
}

// AwaitEnd waits for the other end to close.
func (s *Stream) AwaitEnd() {
	s.t.Helper()
	Eventually(s.t, "the connection to end", func() bool { return closed(s.ended) })
}

// Close drops the line.
func (s *Stream) Close() { s.conn.Close() }

// Relay stands between clients and a server, as a network that can fail.
type Relay struct {
	Address string

	mu      sync.Mutex
	down    bool
	clients []net.Conn
}

// NewRelay passes connections on to an address until the test's end.
func NewRelay(t testing.TB, to string) *Relay {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	Must(t, err)
	r, over := &Relay{Address: l.Addr().String()}, make(chan struct{})
	t.Cleanup(func() {
		l.Close()
		r.Fail()
		close(over)
	})
	go func() {
		for {
			client, err := l.Accept()
			if err != nil {
				return
			}
			go r.carry(client, to, over)
		}
	}()
	return r
}

func (r *Relay) carry(client net.Conn, to string, over <-chan struct{}) {
	defer client.Close()
	r.mu.Lock()
	down := r.down
	r.clients = append(r.clients, client)
	r.mu.Unlock()
	if down {
		return
	}
	server, err := net.DialTimeout("tcp", to, time.Minute)
	if err != nil {
		return
	}
	defer server.Close()
	go func() {
		_, _ = io.Copy(client, server)
		client.Close()
	}()
	if _, err := io.Copy(server, client); err != nil {
		<-over
	}
}

// Fail drops every client and refuses new ones. The server hears nothing of it, as when a phone loses its signal.
func (r *Relay) Fail() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.down = true
	for _, client := range r.clients {
		client.Close()
	}
}

// Mend takes clients again.
func (r *Relay) Mend() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.down = false
}
