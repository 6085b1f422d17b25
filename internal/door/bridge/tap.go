package bridge

import (
	"bytes"
	"fmt"
	"runtime/debug"
	"sync"
	"time"

	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/term"
)

const (
	// pieceCost is counted for each waiting piece, so that tiny writes are bounded too.
	pieceCost = 96
	// floodRest keeps an observer that cannot keep up from taking a whole core.
	floodRest = 50 * time.Millisecond
	// observerWait is how long the end of a run waits for its observers.
	observerWait = time.Second
)

// Observer is given a copy of a door's output, as a UTF-8 terminal would be.
// It is called from one goroutine of its own, and may be slow. Times count from the run's start.
type Observer interface {
	Output(at time.Duration, p []byte)
	Resize(at time.Duration, cols, rows int)
	// Gap says that output was dropped, perhaps in the middle of a sequence.
	Gap(at time.Duration)
	// End is the last call. fault is nil unless the copying panicked.
	End(fault error)
}

// Tap is an observer, and how many bytes may wait for it before the oldest are dropped.
type Tap struct {
	Observer Observer
	Backlog  int
}

// piece is some output, or none, and the screen's size at the time, which so outlasts a gap.
type piece struct {
	at   time.Duration
	size caller.Size
	data []byte
}

// queue is what waits for one observer.
type queue struct {
	Tap
	ready, done chan struct{}

	mu     sync.Mutex
	pieces []piece
	held   int
	gap    bool
	closed bool
}

func (q *queue) push(p piece, last bool) {
	q.mu.Lock()
	if !q.closed {
		q.pieces, q.held, q.closed = append(q.pieces, p), q.held+len(p.data)+pieceCost, last
	}
	for q.held > q.Backlog && len(q.pieces) > 1 {
		q.held -= len(q.pieces[0].data) + pieceCost
		q.pieces[0] = piece{}
		q.pieces, q.gap = q.pieces[1:], true
	}
	q.mu.Unlock()
	select {
	case q.ready <- struct{}{}:
	default:
	}
}

func (q *queue) take() (pieces []piece, gap, closed bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	pieces, gap = q.pieces, q.gap
	q.pieces, q.held, q.gap = nil, 0, false
	return pieces, gap, q.closed
}

// drain feeds the observer until the queue is closed.
func (q *queue) drain(t *translator) {
	defer close(q.done)
	defer func() {
		var fault error
		if v := recover(); v != nil {
			fault = fmt.Errorf("panic: %v\n%s", v, debug.Stack())
		}
		q.Observer.End(fault)
	}()
	t.restart()
	for {
		var pause <-chan time.Time
		if t.bbs != nil && t.bbs.Undecided() {
			pause = time.After(tuneWait)
		}
		select {
		case <-q.ready:
		case <-pause:
			_ = t.bbs.Decide() // a translator's Write never fails
		}
		pieces, gap, closed := q.take()
		if gap {
			q.Observer.Gap(pieces[0].at)
			t.restart()
		}
		for _, p := range pieces {
			t.feed(p)
		}
		if closed {
			_ = t.filter.Flush()
			return
		}
		if gap {
			time.Sleep(floodRest)
		}
	}
}

// translator turns a door's bytes into an observer's.
type translator struct {
	to      Observer
	charset term.Charset
	dos     bool // the player sees the door as a DOS terminal shows it

	filter term.Filter
	bbs    *term.BBS
	at     time.Duration
	size   caller.Size
}

func (t *translator) restart() {
	if !t.dos {
		t.filter = term.Output(t, t.charset, term.UTF8)
		return
	}
	t.bbs = term.NewBBS(t, term.Display{Palette: term.ExactColours, Size: func() (int, int) { return t.size.Cols, t.size.Rows }})
	t.filter = t.bbs
}

func (t *translator) feed(p piece) {
	t.at = p.at
	if p.size != t.size {
		t.size = p.size
		t.to.Resize(p.at, p.size.Cols, p.size.Rows)
	}
	if len(p.data) > 0 {
		_, _ = t.filter.Write(p.data)
	}
}

func (t *translator) Write(p []byte) (int, error) {
	t.to.Output(t.at, p)
	return len(p), nil
}

// taps copies a door's output to its observers, and never waits for them.
type taps struct {
	start  time.Time
	size   func() caller.Size
	queues []*queue
}

func startTaps(c *caller.Caller, o Options, doorSize func() caller.Size) *taps {
	t := &taps{start: time.Now(), size: doorSize}
	dos := o.Screen.BBS || o.Charset == term.CP437 && c.Charset() == term.CP437 && o.Screen.DoorSize(c.Size()).Cols == term.BBSCols
	for _, tap := range o.Taps {
		q := &queue{Tap: tap, ready: make(chan struct{}, 1), done: make(chan struct{})}
		t.queues = append(t.queues, q)
		go q.drain(&translator{to: tap.Observer, charset: o.Charset, dos: dos})
	}
	t.send(nil, false)
	return t
}

func (t *taps) Write(p []byte) (int, error) {
	t.send(bytes.Clone(p), false)
	return len(p), nil
}

// send passes on the current size, with data if there is any.
func (t *taps) send(data []byte, last bool) {
	for _, q := range t.queues {
		q.push(piece{time.Since(t.start), t.size(), data}, last)
	}
}

// end leaves an observer that is stuck to finish by itself.
func (t *taps) end() {
	t.send(nil, true)
	for _, q := range t.queues {
		select {
		case <-q.done:
		case <-time.After(observerWait):
		}
	}
}
