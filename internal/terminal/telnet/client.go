package telnet

import (
	"bytes"
	"io"
	"sync"
	"sync/atomic"
)

// Client plays the caller's end for a door that speaks telnet. Decode and Reader are for one goroutine; the rest is for any.
type Client struct {
	door   io.Writer
	term   string
	parser parser
	theirs [256]bool

	resizes atomic.Int32 // that the door has yet to hear of

	mu         sync.Mutex
	ours       [256]bool
	cols, rows int
}

// NewClient answers on door as a terminal of this name and size would.
func NewClient(door io.Writer, term string, cols, rows int) *Client {
	c := &Client{door: door, term: term, cols: cols, rows: rows}
	c.parser = parser{negotiate: c.negotiate, subnegotiate: func(sub []byte) {
		if bytes.HasPrefix(sub, []byte{optTermType, typeSend}) {
			c.send(subnegotiation(optTermType, append([]byte{typeIs}, c.term...)))
		}
	}}
	return c
}

// Write sends the caller's input to the door.
func (c *Client) Write(p []byte) (int, error) { return writeEscaped(c.door, p) }

// Keyboard is Write for a server that holds to the standard, which wants a NUL after a CR outside binary mode.
func (c *Client) Keyboard() io.Writer { return keyboard{c} }

type keyboard struct{ *Client }

func (k keyboard) Write(p []byte) (int, error) {
	k.mu.Lock()
	keys, binary := p, k.ours[optBinary]
	k.mu.Unlock()
	if !binary {
		keys = bytes.ReplaceAll(bytes.ReplaceAll(p, []byte("\r"), []byte("\r\x00")), []byte("\r\x00\n"), []byte("\r\n"))
	}
	if _, err := k.Client.Write(keys); err != nil {
		return 0, err
	}
	return len(p), nil
}

// Resize tells the door of a new size if it has asked to hear. It does not wait for a door that is not reading.
func (c *Client) Resize(cols, rows int) {
	c.mu.Lock()
	c.cols, c.rows = cols, rows
	asked := c.ours[optSize]
	c.mu.Unlock()
	if !asked || c.resizes.Add(1) > 1 {
		return
	}
	go func() {
		for n := c.resizes.Load(); n > 0; n = c.resizes.Add(-n) {
			c.sendSize()
		}
	}()
}

func (c *Client) sendSize() {
	c.mu.Lock()
	size := []byte{byte(c.cols >> 8), byte(c.cols), byte(c.rows >> 8), byte(c.rows)}
	c.mu.Unlock()
	c.send(subnegotiation(optSize, size))
}

// Decode appends the data in the door's output p to dst, and answers the rest.
func (c *Client) Decode(dst, p []byte) []byte { return c.parser.decode(dst, p) }

// Reader gives the data in the door's output r, and answers the rest.
func (c *Client) Reader(r io.Reader) io.Reader { return &reader{r: r, decode: c.Decode} }

// negotiate answers only a request that would change something, so that no loop can start.
func (c *Client) negotiate(verb, option byte) {
	shared := option == optBinary || option == optNoGA
	if verb == will || verb == wont {
		if on := verb == will; on != c.theirs[option] {
			c.theirs[option] = on && (shared || option == optEcho)
			c.answer(c.theirs[option], do, dont, option)
		}
		return
	}
	on := verb == do
	agreed := on && (shared || option == optTermType || option == optSize)
	c.mu.Lock()
	changes := on != c.ours[option]
	c.ours[option] = agreed
	c.mu.Unlock()
	if changes {
		c.answer(agreed, will, wont, option)
		if agreed && option == optSize {
			c.sendSize()
		}
	}
}

func (c *Client) answer(agreed bool, yes, no, option byte) {
	if !agreed {
		yes = no
	}
	c.send([]byte{iac, yes, option})
}

// send fails only once the door has gone.
func (c *Client) send(p []byte) { _, _ = c.door.Write(p) }
