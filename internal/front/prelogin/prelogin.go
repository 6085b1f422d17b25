// Package prelogin guards a front end's connections until somebody logs in:
// it reads PROXY headers, turns away the addresses that the board refuses,
// limits those that wait, and has the kernel find dead lines.
package prelogin

import (
	"container/list"
	"io"
	"log/slog"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	proxyproto "github.com/pires/go-proxyproto"
	"golang.org/x/time/rate"

	"lintel/internal/board/guard"
	"lintel/internal/config/settings"
	"lintel/internal/terminal/wire"
)

// Limiter holds the connections that have no call: those in the handshake, and
// those between calls. When it is full the one that has waited longest is
// dropped, so silent connections cannot keep a real caller out. Front ends
// that share a Limiter share its limits.
type Limiter struct {
	settings func() *settings.Settings
	answer   func(netip.Addr) error
	log      *slog.Logger

	lingering  atomic.Int32 // refused connections that are not closed yet
	refusalLog *rate.Limiter

	mu       sync.Mutex
	waiting  list.List // of *Conn, oldest first
	bySource map[guard.Source]int
}

// New makes a Limiter that follows the current settings. answer says why an
// address may not call now, or gives nil.
func New(current func() *settings.Settings, answer func(netip.Addr) error, log *slog.Logger) *Limiter {
	return &Limiter{settings: current, answer: answer, log: log, refusalLog: rate.NewLimiter(1, 20), bySource: map[guard.Source]int{}}
}

// Accept decides on a new connection, and may wait for its PROXY header. It
// closes one that it refuses and returns nil. refusal puts the reason in the
// front end's protocol.
func (l *Limiter) Accept(conn net.Conn, refusal func(why string) []byte) *Conn {
	conn, socket := l.prepare(conn)
	var proxied *proxyproto.Conn
	if l.settings().ProxyFrom.Contains(AddressOf(conn.RemoteAddr())) {
		proxied = proxyproto.NewConn(conn, proxyproto.WithPolicy(proxyproto.REQUIRE))
		conn = proxied
	}
	c := l.add(conn, socket)
	if proxied != nil && proxied.ProxyHeader() == nil {
		l.LogRefusal(AddressOf(proxied.Raw().RemoteAddr()), "an address in proxy_from sent no PROXY header")
		c.Close()
		return nil
	}
	if err := c.Identify(AddressOf(conn.RemoteAddr())); err != nil {
		l.refuse(c, refusal(err.Error()))
		return nil
	}
	return c
}

func (l *Limiter) prepare(conn net.Conn) (net.Conn, *net.TCPConn) {
	tcp, ok := conn.(*net.TCPConn)
	if !ok {
		return conn, nil
	}
	if err := wire.Watch(tcp); err != nil && l.refusalLog.Allow() {
		l.log.Warn("a dead line may go unnoticed", "error", err)
	}
	return wire.New(tcp), tcp
}

// AcceptRelay takes a connection from a trusted reverse proxy, whose requests
// say whose they are. It must be given to Identify before it carries a call.
func (l *Limiter) AcceptRelay(conn net.Conn) *Conn { return l.add(l.prepare(conn)) }

// Identify says where the connection comes from, and gives the reason if that address may not call now.
func (c *Conn) Identify(from netip.Addr) error {
	err := c.limiter.answer(from)
	if err == nil {
		err = c.identify(from)
	}
	if err != nil {
		c.limiter.LogRefusal(from, err.Error())
	}
	return err
}

const (
	// Closing with the client's greeting unread would reset the connection and lose the reason.
	refusalLinger = time.Second
	maxLingering  = 64
)

func (l *Limiter) refuse(c *Conn, message []byte) {
	conn := c.Conn
	c.locked(func(settings.Limits) { c.stopWaiting() })
	defer conn.Close()
	_ = conn.SetDeadline(time.Now().Add(refusalLinger))
	if _, err := conn.Write(message); err != nil {
		return
	}
	defer l.lingering.Add(-1)
	if l.lingering.Add(1) <= maxLingering {
		_, _ = io.CopyN(io.Discard, conn, readBudget)
	}
}

// LogRefusal keeps a flood of refusals from flooding the log.
func (l *Limiter) LogRefusal(from netip.Addr, why string) {
	if l.refusalLog.Allow() {
		l.log.Info("refused", "from", from, "why", why)
	}
}

// AddressOf gives the IP address of a connection's end.
func AddressOf(a net.Addr) netip.Addr {
	if tcp, ok := a.(*net.TCPAddr); ok {
		return tcp.AddrPort().Addr().Unmap()
	}
	return netip.Addr{}
}
