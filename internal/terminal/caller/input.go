package caller

import (
	"io"
	"slices"
	"sync"
	"time"
)

const (
	// maxPending bounds type-ahead; past it the reader waits, and so does the client.
	maxPending = 4096
	// The read buffer is small for typing and grows for uploads.
	typingBuffer = 256
	uploadBuffer = 16 << 10
)

// A Sink takes a caller's input straight from the reader, with no hand-off
// to another goroutine.
type Sink interface {
	// Feed reports how much of p it took. Taking less than all of it
	// detaches the sink and keeps the rest for the next consumer.
	Feed(p []byte) int
	// EndInput says that no more will come.
	EndInput()
}

// input is the queue between the one reader and the current consumer. A
// blocked Read cannot be taken back, so consumers come and go here instead.
type input struct {
	mu        sync.Mutex
	pending   []byte
	ended     bool
	lastInput time.Time
	sink      Sink
	answers   *answers      // nil unless the terminal owes some
	feeding   sync.Mutex    // held while the sink is in use
	ready     chan struct{} // tells the consumer of new input
	wake      chan struct{} // tells the reader that there is room
}

func (c *Caller) pump(in io.Reader) {
	buf := make([]byte, typingBuffer)
	for c.awaitRoom() {
		n, err := in.Read(buf)
		c.mu.Lock()
		c.pending = append(c.pending, c.withoutAnswers(buf[:n], err != nil)...)
		c.ended = err != nil
		c.lastInput = time.Now()
		c.mu.Unlock()
		c.deliver()
		if err != nil {
			return
		}
		if n == typingBuffer && len(buf) == typingBuffer {
			buf = make([]byte, uploadBuffer)
		}
	}
}

func (c *Caller) awaitRoom() bool {
	for {
		c.mu.Lock()
		room := len(c.pending) < maxPending
		c.mu.Unlock()
		if room {
			return !c.Gone()
		}
		select {
		case <-c.wake:
		case <-c.done:
			return false
		}
	}
}

// deliver hands what is pending to the sink, or else signals Ready.
func (c *Caller) deliver() {
	c.feeding.Lock()
	defer c.feeding.Unlock()
	c.mu.Lock()
	sink, p, ended := c.sink, c.pending, c.ended
	c.mu.Unlock()
	if sink == nil {
		signal(c.ready)
		return
	}
	n := 0
	if len(p) > 0 {
		n = sink.Feed(p)
		c.Discard(n)
	}
	if n == len(p) && !ended {
		return
	}
	c.mu.Lock()
	c.sink = nil
	c.mu.Unlock()
	if n == len(p) {
		sink.EndInput()
	}
}

// Attach sends all input, type-ahead first, to s until detach is called.
// Detach waits for a Feed in progress, so unblock the sink before calling it.
func (c *Caller) Attach(s Sink) (detach func()) {
	c.mu.Lock()
	c.sink = s
	waiting := len(c.pending) > 0 || c.ended
	c.mu.Unlock()
	var typeAhead sync.WaitGroup
	if waiting {
		typeAhead.Go(c.deliver)
	}
	return func() {
		c.mu.Lock()
		c.sink = nil
		c.mu.Unlock()
		typeAhead.Wait()
		c.deliver()
	}
}

// Peek returns a copy of the input that nobody has consumed, and whether the
// input has ended so that no more will follow. It does not block.
func (c *Caller) Peek() (pending []byte, ended bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clone(c.pending), c.ended
}

// Discard consumes the first n pending bytes.
func (c *Caller) Discard(n int) {
	c.mu.Lock()
	c.pending = c.pending[:copy(c.pending, c.pending[n:])]
	c.mu.Unlock()
	signal(c.wake)
}

// Unread puts p back in front of the pending input.
func (c *Caller) Unread(p []byte) {
	c.mu.Lock()
	c.pending = slices.Insert(c.pending, 0, p...)
	c.mu.Unlock()
	signal(c.ready)
}

// Ready delivers a value when Peek may have something new.
func (c *Caller) Ready() <-chan struct{} { return c.ready }

// Read waits for input and consumes it.
func (c *Caller) Read(p []byte) (int, error) {
	for {
		pending, ended := c.Peek()
		if len(pending) > 0 {
			n := copy(p, pending)
			c.Discard(n)
			return n, nil
		}
		if ended {
			return 0, io.EOF
		}
		select {
		case <-c.ready:
		case <-c.done:
			return 0, ErrGone
		}
	}
}

// LastInput is when the terminal last sent anything, or zero.
func (c *Caller) LastInput() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.lastInput
}
