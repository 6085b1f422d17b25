// Package caller is one connected terminal: its only input reader, its raw
// output, its size and its charset.
package caller

import (
	"errors"
	"io"
	"regexp"
	"sync"
	"sync/atomic"
	"time"

	"lintel/internal/terminal/term"
)

// ErrGone is returned once the caller has hung up or been dropped.
var ErrGone = errors.New("the caller has gone")

// Size is a terminal's size in cells.
type Size struct{ Cols, Rows int }

// Sizes beyond these come from broken or hostile clients, not from screens.
const (
	maxCols = 1000
	maxRows = 500
)

// Or takes from fallback what s leaves at zero, as a client does that does not know.
func (s Size) Or(fallback Size) Size {
	if s.Cols <= 0 {
		s.Cols = fallback.Cols
	}
	if s.Rows <= 0 {
		s.Rows = fallback.Rows
	}
	return Size{min(s.Cols, maxCols), min(s.Rows, maxRows)}
}

// Pixels is the size of one cell, or zero if that is not known.
type Pixels struct{ Width, Height int }

// maxCell keeps the largest screen's pixels within 16 bits.
const maxCell = 64

// Info is what a front end knows of a terminal when it connects.
type Info struct {
	Term  string // the client's TERM, unchecked
	Size  Size
	TTY   bool // false for a script that asked for no terminal
	Modes Modes
	Cell  Pixels
	// Heard says when the client last sent anything, acknowledgements included. It may be nil.
	Heard func() time.Time
	// Cut closes the connection at once, which frees a write that waits on it. It may be nil.
	Cut func()
	Way Way
}

// Way is how a caller reaches the board.
type Way string

// The ways.
const (
	SSH    Way = "ssh"
	Web    Way = "web"
	Telnet Way = "telnet"
	Rlogin Way = "rlogin" // a partner's, plain or inside SSH
)

var termForm = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._+-]{0,63}$`)

// Caller is one terminal. Input has one consumer at a time; everything else
// is safe for concurrent use.
type Caller struct {
	out     io.Writer
	writing sync.Mutex
	term    string
	tty     bool
	modes   Modes
	cell    Pixels
	heard   func() time.Time
	cut     func()
	way     Way

	size    atomic.Pointer[Size]
	resized chan struct{}
	charset atomic.Uint32
	found   atomic.Pointer[term.Charset] // what the terminal answered, if it did
	guess   atomic.Uint32                // for a caller who has saved no choice

	input
	done   chan struct{}
	hangUp sync.Once
	quit   atomic.Bool
}

// New starts the one reader of in. It ends when in does, so whoever owns in
// closes it after HangUp.
func New(in io.Reader, out io.Writer, info Info) *Caller {
	c := &Caller{
		out:     out,
		term:    info.Term,
		tty:     info.TTY,
		modes:   info.Modes,
		heard:   info.Heard,
		cut:     info.Cut,
		way:     info.Way,
		resized: make(chan struct{}, 1),
		done:    make(chan struct{}),
	}
	if !termForm.MatchString(c.term) {
		c.term = "xterm"
	}
	if max(info.Cell.Width, info.Cell.Height) <= maxCell {
		c.cell = info.Cell
	}
	size := info.Size.Or(Size{80, 24})
	c.size.Store(&size)
	c.assume(term.CharsetFor("", c.term))
	c.ready = make(chan struct{}, 1)
	c.wake = make(chan struct{}, 1)
	go c.pump(in)
	return c
}

// Write sends p to the terminal untouched. It blocks while the caller is not reading.
func (c *Caller) Write(p []byte) (int, error) {
	// Checked before the lock, which a write to a stalled terminal may hold for good.
	if c.Gone() {
		return 0, ErrGone
	}
	c.writing.Lock()
	defer c.writing.Unlock()
	if c.OwnCharset() == term.ASCII {
		p = term.AppendASCII(nil, p)
	}
	n, err := c.out.Write(p)
	if err != nil {
		c.HangUp()
		return n, ErrGone
	}
	return n, nil
}

// Term is the terminal's name, in a form that is safe to hand to a door.
func (c *Caller) Term() string { return c.term }

// TTY reports whether the client asked for a terminal.
func (c *Caller) TTY() bool { return c.tty }

// Modes are the settings that the client stated. They must not be changed.
func (c *Caller) Modes() Modes { return c.modes }

// LastHeard is when the client last gave a sign of life, or zero if the front end cannot tell.
func (c *Caller) LastHeard() time.Time {
	if c.heard == nil {
		return time.Time{}
	}
	return c.heard()
}

// Cell is the size of one of the terminal's cells.
func (c *Caller) Cell() Pixels { return c.cell }

// Size is the terminal's current size.
func (c *Caller) Size() Size { return *c.size.Load() }

// Resize records a new size. It never blocks.
func (c *Caller) Resize(s Size) {
	s = s.Or(c.Size())
	c.size.Store(&s)
	signal(c.resized)
}

// Resized delivers a value after the size has changed.
func (c *Caller) Resized() <-chan struct{} { return c.resized }

// HangUp marks the caller as gone. The front end calls it when the line
// drops, and watches Done to drop the line when someone else does.
func (c *Caller) HangUp() { c.hangUp.Do(func() { close(c.done) }) }

// Quit is HangUp by the caller's own choice, after which no game waits for them.
func (c *Caller) Quit() {
	c.quit.Store(true)
	c.HangUp()
}

// HasQuit reports whether Quit was called.
func (c *Caller) HasQuit() bool { return c.quit.Load() }

// Cut is HangUp for a line that may be dead, which does not wait for the client.
func (c *Caller) Cut() {
	if c.HangUp(); c.cut != nil {
		c.cut()
	}
}

// Way is how the caller has come.
func (c *Caller) Way() Way { return c.way }

// Done is closed once the caller has gone.
func (c *Caller) Done() <-chan struct{} { return c.done }

// Gone reports whether Done is closed.
func (c *Caller) Gone() bool {
	select {
	case <-c.done:
		return true
	default:
		return false
	}
}

func signal(ch chan struct{}) {
	select {
	case ch <- struct{}{}:
	default:
	}
}
