package prelogin

import (
	"container/list"
	"context"
	"errors"
	"io"
	"net"
	"net/netip"
	"sync/atomic"
	"time"

	"lintel/internal/board/guard"
	"lintel/internal/config/settings"
	"lintel/internal/terminal/wire"
)

// readBudget is how much is read from a connection on which nobody is
// logged in. Without it each SSH channel could make the library buffer 2 MiB.
const readBudget = 128 << 10

var errCrowded = errors.New("too many connections from your address are waiting to log in")

// Conn is an accepted connection.
type Conn struct {
	net.Conn
	socket  *net.TCPConn // nil in tests
	limiter *Limiter
	from    netip.Addr // invalid until a proxy has named it

	// Guarded by the limiter's lock.
	place    *list.Element // nil while the connection has calls
	deadline *time.Timer
	calls    int
	members  int // the calls that have logged in

	opened  time.Time
	heard   atomic.Int64 // the time from opened to the last read
	budget  atomic.Int64
	trusted atomic.Bool
	resume  chan struct{}   // wakes a read that is over budget
	ctx     context.Context // done once the connection is closed
	cancel  context.CancelFunc
}

func (l *Limiter) add(conn net.Conn, socket *net.TCPConn) *Conn {
	c := &Conn{Conn: conn, socket: socket, limiter: l, opened: time.Now(), resume: make(chan struct{}, 1)}
	c.ctx, c.cancel = context.WithCancel(context.Background())
	l.mu.Lock()
	defer l.mu.Unlock()
	c.wait(l.settings().Limits.Handshake)
	return c
}

// wait counts the connection as waiting, for at most limit. The limiter's lock must be held.
func (c *Conn) wait(limit settings.Seconds) {
	l := c.limiter
	if c.ctx.Err() != nil {
		return
	}
	c.stopWaiting()
	for most := l.settings().Limits.Waiting; most > 0 && l.waiting.Len() >= most; {
		l.waiting.Front().Value.(*Conn).closeLocked()
	}
	c.place = l.waiting.PushBack(c)
	l.bySource[guard.SourceOf(c.from)]++
	c.budget.Store(readBudget)
	if limit > 0 {
		c.deadline = time.AfterFunc(limit.Duration(), func() { c.Close() })
	}
}

func (c *Conn) stopWaiting() {
	l := c.limiter
	if c.place == nil {
		return
	}
	l.waiting.Remove(c.place)
	c.place = nil
	source := guard.SourceOf(c.from)
	if l.bySource[source]--; l.bySource[source] == 0 {
		delete(l.bySource, source)
	}
	if c.deadline != nil {
		c.deadline.Stop()
	}
}

func (c *Conn) closeLocked() {
	c.stopWaiting()
	c.cancel()
	c.Conn.Close()
}

func (c *Conn) locked(do func(settings.Limits)) {
	c.limiter.mu.Lock()
	defer c.limiter.mu.Unlock()
	do(c.limiter.settings().Limits)
}

// Close drops the connection and frees its place.
func (c *Conn) Close() error {
	c.locked(func(settings.Limits) { c.closeLocked() })
	return nil
}

// Finish closes the connection once the client has, or soon. Closing with its
// keys unread would reset the connection, and lose the last words that it was sent.
func (c *Conn) Finish() {
	defer c.Close()
	if c.socket != nil && c.socket.CloseWrite() == nil {
		defer time.AfterFunc(refusalLinger, func() { c.Close() }).Stop()
		_, _ = io.CopyN(io.Discard, c.socket, readBudget)
	}
}

// SendUrgent sends one byte out of band, and reports whether it could. No proxy would pass it on.
func (c *Conn) SendUrgent(b byte) bool {
	direct, ok := c.Conn.(*wire.Conn)
	return ok && direct.SendUrgent(b) == nil
}

// identify says where the connection comes from.
func (c *Conn) identify(from netip.Addr) (err error) {
	c.locked(func(limits settings.Limits) {
		if most := limits.WaitingPerAddress; most > 0 && c.limiter.bySource[guard.SourceOf(from)] >= most {
			err = errCrowded
			return
		}
		c.stopWaiting()
		c.from = from
		c.wait(limits.Handshake)
	})
	return err
}

// HandshakeDone gives the connection the longer time in which a person can type a password.
func (c *Conn) HandshakeDone() {
	c.locked(func(limits settings.Limits) { c.wait(limits.Login) })
}

// BeginCall ends the wait for the length of a call, and returns what to run when
// the call has logged in and when it has ended.
func (c *Conn) BeginCall() (loggedIn, ended func()) {
	member := 0
	c.locked(func(settings.Limits) {
		c.calls++
		c.stopWaiting()
	})
	loggedIn = func() {
		c.locked(func(settings.Limits) {
			c.members += 1 - member
			member = 1
			c.trusted.Store(true)
		})
		select {
		case c.resume <- struct{}{}:
		default:
		}
	}
	ended = func() {
		c.locked(func(limits settings.Limits) {
			c.members -= member
			c.trusted.Store(c.members > 0)
			if c.calls--; c.calls == 0 {
				c.wait(limits.Login)
			}
		})
	}
	return loggedIn, ended
}

// overBudgetWait lets a member's call begin when input was sent right behind the request for it.
const overBudgetWait = 5 * time.Second

func (c *Conn) Read(p []byte) (int, error) {
	for !c.trusted.Load() && c.budget.Load() <= 0 {
		select {
		case <-c.resume:
		case <-c.ctx.Done():
			return 0, net.ErrClosed
		case <-time.After(overBudgetWait):
			c.Close()
		}
	}
	n, err := c.Conn.Read(p)
	c.heard.Store(int64(time.Since(c.opened)))
	if !c.trusted.Load() {
		c.budget.Add(-int64(n))
	}
	return n, err
}

// LastHeard is when the last read ended.
func (c *Conn) LastHeard() time.Time { return c.opened.Add(time.Duration(c.heard.Load())) }

// From is the caller's address, as a trusted proxy gave it if there is one.
func (c *Conn) From() netip.Addr { return c.from }

// Context is done once the connection is closed.
func (c *Conn) Context() context.Context { return c.ctx }
