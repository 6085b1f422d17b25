package sshd

import (
	"container/list"
	"context"
	"errors"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"lintel/internal/board/guard"
	"lintel/internal/config/settings"
)

// strangerBudget is how much is read from a connection on which nobody is
// logged in. Without it each channel could make the library buffer 2 MiB.
const strangerBudget = 128 << 10

var errCrowded = errors.New("too many connections from your address are waiting to log in")

// porch holds the connections that have no call: those in the handshake, and
// those between sessions. When it is full the one that has waited longest is
// dropped, so silent connections cannot keep a real caller out.
type porch struct {
	limits func() settings.Limits

	mu       sync.Mutex
	waiting  list.List // of *link, oldest first
	bySource map[guard.Source]int
}

// link is one connection.
type link struct {
	net.Conn
	porch *porch
	from  netip.Addr // invalid until a proxy has named it

	// Guarded by the porch's lock.
	place           *list.Element // nil while the link has calls
	deadline        *time.Timer
	calls, channels int
	members         int

	opened  time.Time
	heard   atomic.Int64 // the time from opened to the last read
	budget  atomic.Int64
	trusted atomic.Bool
	resume  chan struct{}   // wakes a read that is over budget
	ctx     context.Context // done once the link is closed
	cancel  context.CancelFunc
}

func (p *porch) receive(conn net.Conn) *link {
	l := &link{Conn: conn, porch: p, opened: time.Now(), resume: make(chan struct{}, 1)}
	l.ctx, l.cancel = context.WithCancel(context.Background())
	p.mu.Lock()
	defer p.mu.Unlock()
	l.wait(p.limits().Handshake)
	return l
}

// wait puts the link on the porch for at most limit. The porch's lock must be held.
func (l *link) wait(limit settings.Seconds) {
	p := l.porch
	if l.ctx.Err() != nil {
		return
	}
	l.leave()
	for most := p.limits().Waiting; most > 0 && p.waiting.Len() >= most; {
		p.waiting.Front().Value.(*link).shut()
	}
	l.place = p.waiting.PushBack(l)
	p.bySource[guard.SourceOf(l.from)]++
	l.budget.Store(strangerBudget)
	if limit > 0 {
		l.deadline = time.AfterFunc(limit.Duration(), func() { l.Close() })
	}
}

func (l *link) leave() {
	p := l.porch
	if l.place == nil {
		return
	}
	p.waiting.Remove(l.place)
	l.place = nil
	source := guard.SourceOf(l.from)
	if p.bySource[source]--; p.bySource[source] == 0 {
		delete(p.bySource, source)
	}
	if l.deadline != nil {
		l.deadline.Stop()
	}
}

func (l *link) shut() {
	l.leave()
	l.cancel()
	l.Conn.Close()
}

func (l *link) locked(do func(settings.Limits)) {
	l.porch.mu.Lock()
	defer l.porch.mu.Unlock()
	do(l.porch.limits())
}

func (l *link) Close() error {
	l.locked(func(settings.Limits) { l.shut() })
	return nil
}

// identify says where the link comes from.
func (l *link) identify(from netip.Addr) (err error) {
	l.locked(func(limits settings.Limits) {
		if most := limits.WaitingPerAddress; most > 0 && l.porch.bySource[guard.SourceOf(from)] >= most {
			err = errCrowded
			return
		}
		l.leave()
		l.from = from
		l.wait(limits.Handshake)
	})
	return err
}

// handshakeDone gives the link the longer time in which a person can type a password.
func (l *link) handshakeDone() {
	l.locked(func(limits settings.Limits) { l.wait(limits.Login) })
}

// openChannel reports whether the link may have another.
func (l *link) openChannel() (ok bool) {
	l.locked(func(limits settings.Limits) {
		if ok = limits.ChannelsPerConnection == 0 || l.channels < limits.ChannelsPerConnection; ok {
			l.channels++
		}
	})
	return ok
}

func (l *link) closeChannel() { l.locked(func(settings.Limits) { l.channels-- }) }

// host takes the link off the porch for a call, and returns what to run when
// the call has logged in and when it has ended.
func (l *link) host() (loggedIn, ended func()) {
	member := 0
	l.locked(func(settings.Limits) {
		l.calls++
		l.leave()
	})
	loggedIn = func() {
		l.locked(func(settings.Limits) {
			l.members += 1 - member
			member = 1
			l.trusted.Store(true)
		})
		select {
		case l.resume <- struct{}{}:
		default:
		}
	}
	ended = func() {
		l.locked(func(limits settings.Limits) {
			l.members -= member
			l.trusted.Store(l.members > 0)
			if l.calls--; l.calls == 0 {
				l.wait(limits.Login)
			}
		})
	}
	return loggedIn, ended
}

// overBudgetWait lets a member's call begin when input was sent right behind the request for it.
const overBudgetWait = 5 * time.Second

func (l *link) Read(p []byte) (int, error) {
	for !l.trusted.Load() && l.budget.Load() <= 0 {
		select {
		case <-l.resume:
		case <-l.ctx.Done():
			return 0, net.ErrClosed
		case <-time.After(overBudgetWait):
			l.Close()
		}
	}
	n, err := l.Conn.Read(p)
	l.heard.Store(int64(time.Since(l.opened)))
	if !l.trusted.Load() {
		l.budget.Add(-int64(n))
	}
	return n, err
}

func (l *link) lastHeard() time.Time { return l.opened.Add(time.Duration(l.heard.Load())) }
