// Package telnet plays the caller's end of a telnet connection for a door
// that speaks the protocol on its socket.
package telnet

import (
	"bytes"
	"io"
	"sync"
)

// Commands and options, from RFC 854 to 858, 1073 and 1091.
const (
	iac   = 255
	dont  = 254
	do    = 253
	wont  = 252
	will  = 251
	sb    = 250
	se    = 240
	first = se // the lowest command

	optBinary   = 0
	optEcho     = 1
	optNoGA     = 3
	optTermType = 24
	optSize     = 31

	typeIs   = 0
	typeSend = 1
)

type state uint8

const (
	inData state = iota
	afterIAC
	afterVerb
	inSub
	inSubAfterIAC
)

// maxSub ends a subnegotiation that never does, so that it cannot swallow the game.
const maxSub = 512

// Client filters one door's connection. Decode is for one goroutine; the rest is for any.
type Client struct {
	door io.Writer
	term string

	state  state
	verb   byte
	sub    [2]byte // the start of a subnegotiation is all that is needed
	subLen int
	theirs [256]bool

	mu         sync.Mutex
	ours       [256]bool
	cols, rows int
}

// NewClient answers on door as a terminal of this name and size would.
func NewClient(door io.Writer, term string, cols, rows int) *Client {
	return &Client{door: door, term: term, cols: cols, rows: rows}
}

func escape(p []byte) []byte {
	if bytes.IndexByte(p, iac) < 0 {
		return p
	}
	return bytes.ReplaceAll(p, []byte{iac}, []byte{iac, iac})
}

// Write sends the caller's input to the door.
func (c *Client) Write(p []byte) (int, error) {
	if _, err := c.door.Write(escape(p)); err != nil {
		return 0, err
	}
	return len(p), nil
}

// Resize notes a new size, and reports whether the door should hear of it through SendSize.
func (c *Client) Resize(cols, rows int) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.cols, c.rows = cols, rows
	return c.ours[optSize]
}

// SendSize tells the door the current size.
func (c *Client) SendSize() {
	c.mu.Lock()
	size := []byte{byte(c.cols >> 8), byte(c.cols), byte(c.rows >> 8), byte(c.rows)}
	c.mu.Unlock()
	c.sendSub(optSize, size)
}

// Decode appends the data in the door's output p to dst, and answers the rest.
func (c *Client) Decode(dst, p []byte) []byte {
	for len(p) > 0 {
		if c.state == inData {
			data, rest, found := bytes.Cut(p, []byte{iac})
			if dst, p = append(dst, data...), rest; found {
				c.state = afterIAC
			}
			continue
		}
		dst, p = c.step(dst, p[0]), p[1:]
	}
	return dst
}

func (c *Client) step(dst []byte, b byte) []byte {
	was := c.state
	c.state = inData
	switch {
	case was == afterVerb:
		c.negotiate(c.verb, b)
	case was == inSub && b == iac:
		c.state = inSubAfterIAC
	case was == inSubAfterIAC && b == se:
		if c.subLen >= 2 && c.sub == [2]byte{optTermType, typeSend} {
			c.sendSub(optTermType, append([]byte{typeIs}, c.term...))
		}
	case was != afterIAC:
		if c.subLen < len(c.sub) {
			c.sub[c.subLen] = b
		}
		if c.subLen++; c.subLen < maxSub {
			c.state = inSub
		}
	case b == iac:
		return append(dst, iac)
	case b >= will:
		c.state, c.verb = afterVerb, b
	case b == sb:
		c.state, c.subLen = inSub, 0
	case b < first:
		// No command follows, so the door wrote CP437's blank without doubling it.
		return append(dst, iac, b)
	}
	return dst
}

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
			c.SendSize()
		}
	}
}

func (c *Client) answer(agreed bool, yes, no, option byte) {
	if !agreed {
		yes = no
	}
	c.send([]byte{iac, yes, option})
}

func (c *Client) sendSub(option byte, data []byte) {
	c.send(append(append([]byte{iac, sb, option}, escape(data)...), iac, se))
}

// send fails only once the door has gone.
func (c *Client) send(p []byte) { _, _ = c.door.Write(p) }
