package bridge

import (
	"bytes"
	"regexp"
	"unicode/utf8"

	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/mirror"
	"lintel/internal/terminal/term"
)

// screenCopy keeps what a door has drawn, to draw it again for a caller who comes
// back. Unlike an observer it is fed in step with the caller, so it is never behind.
type screenCopy struct {
	screen   mirror.Screen
	charset  term.Charset
	bbs      *term.BBS // nil unless the door draws on a DOS screen
	filter   term.Filter
	doorSize func() caller.Size
	size     caller.Size
	tail     []byte // the door's latest bytes
}

func newScreenCopy(o Options, doorSize func() caller.Size) *screenCopy {
	c := &screenCopy{charset: o.Charset, doorSize: doorSize}
	if c.filter = term.Output(c, o.Charset, term.UTF8); o.Screen.BBS || o.Screen.Margin {
		c.bbs = term.NewBBS(c, term.Display{Size: func() (int, int) { return c.follow().Cols, c.size.Rows }})
		c.filter = c.bbs
	}
	return c
}

// follow keeps the screen at the door's size.
func (c *screenCopy) follow() caller.Size {
	if size := c.doorSize(); size != c.size {
		c.size = size
		c.screen.Resize(0, size.Cols, size.Rows)
	}
	return c.size
}

// Write takes the filter's output.
func (c *screenCopy) Write(p []byte) (int, error) {
	c.screen.Output(0, p)
	return len(p), nil
}

func (c *screenCopy) write(p []byte) {
	const kept = 64
	c.follow()
	_, _ = c.filter.Write(p) // Write never fails
	c.tail = append(c.tail, p[max(0, len(p)-kept):]...)
	c.tail = c.tail[:copy(c.tail, c.tail[max(0, len(c.tail)-kept):])]
}

// repaint gives the screen in the door's own charset, for a fresh filter to adapt as it does the rest.
func (c *screenCopy) repaint() []byte {
	c.write(nil)
	if c.bbs != nil {
		_ = c.bbs.Decide()
		return append(c.screen.RepaintDOS(c.bbs), c.unfinished()...)
	}
	var out bytes.Buffer
	_, _ = term.Output(&out, term.UTF8, c.charset).Write(c.screen.Repaint())
	return append(out.Bytes(), c.unfinished()...)
}

var openSequence = regexp.MustCompile(`\x1b(\[[ -?]*|[ -/]*)$`)

// unfinished is the start of a sequence or a character whose rest the door has yet to send.
func (c *screenCopy) unfinished() []byte {
	for start := len(c.tail) - 1; c.charset == term.UTF8 && start >= max(0, len(c.tail)-utf8.UTFMax); start-- {
		if rest := c.tail[start:]; utf8.RuneStart(rest[0]) && !utf8.FullRune(rest) {
			return rest
		}
	}
	return openSequence.Find(c.tail)
}
