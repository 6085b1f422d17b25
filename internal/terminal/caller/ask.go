package caller

import (
	"regexp"
	"strconv"
	"time"

	"lintel/internal/terminal/term"
)

const (
	// question draws a byte-order mark, which is three characters on an 8-bit terminal, and asks where
	// the cursor is. It asks again from the far corner, and wipes the mark. ANSI.SYS counts only to 255.
	question = "\r\xef\xbb\xbf\x1b[6n\x1b[s\x1b[255B\x1b[255C\x1b[6n\x1b[u\r\x1b[K"

	answerWait = 1500 * time.Millisecond
	// A late answer is still no key for this long.
	lateWait = 20 * time.Second
	// restWait is how long the rest of an answer may take on a slow line.
	restWait = 300 * time.Millisecond
)

var (
	report      = regexp.MustCompile(`\x1b\[(\d{1,4});(\d{1,4})R`)
	reportStart = regexp.MustCompile(`\x1b(\[(\d{1,4}(;\d{0,4})?)?)?$`)
)

// answers picks position reports out of the input. The input's lock guards it.
type answers struct {
	got     chan Size
	owed    int
	until   time.Time
	held    []byte // what may be the start of one
	release *time.Timer
}

// Ask finds out the terminal's charset and, unless sized says that it is known,
// its size. A terminal that does not answer in time is taken for an 8-bit one.
func (c *Caller) Ask(sized func() bool) {
	a := &answers{got: make(chan Size, 2), owed: 2, until: time.Now().Add(lateWait)}
	c.mu.Lock()
	c.answers = a
	c.mu.Unlock()
	_, _ = c.Write([]byte(question)) // a failed write hangs up
	timeout := time.After(answerWait)
	next := func() (at Size, ok bool) {
		select {
		case at = <-a.got:
			return at, true
		case <-timeout:
		case <-c.done:
		}
		return at, false
	}
	charset := term.EightBit(c.term)
	afterMark, ok := next()
	if ok && afterMark.Cols <= 2 {
		charset = term.UTF8
	}
	if c.assume(charset); !ok {
		return
	}
	c.found.Store(&charset)
	if corner, ok := next(); ok && !sized() && corner.Cols > afterMark.Cols && corner.Rows > 1 {
		c.Resize(corner)
	}
}

// withoutAnswers gives the keys among p. The input's lock must be held.
func (c *Caller) withoutAnswers(p []byte, last bool) (keys []byte) {
	a := c.answers
	if a == nil {
		return p
	}
	p, a.held = append(a.held, p...), nil
	expired := time.Now().After(a.until)
	for ; a.owed > 0 && !expired; a.owed-- {
		at := report.FindSubmatchIndex(p)
		if at == nil {
			break
		}
		row, _ := strconv.Atoi(string(p[at[2]:at[3]])) // both are digits
		col, _ := strconv.Atoi(string(p[at[4]:at[5]]))
		a.got <- Size{col, row}
		keys, p = append(keys, p[:at[0]]...), p[at[1]:]
	}
	if a.release != nil {
		a.release.Stop()
	}
	if a.owed == 0 || expired || last {
		c.answers = nil
	} else if at := reportStart.FindIndex(p); at != nil {
		p, a.held = p[:at[0]], p[at[0]:]
		a.release = time.AfterFunc(restWait, func() { c.releaseHeld(a) })
	}
	return append(keys, p...)
}

func (c *Caller) releaseHeld(a *answers) {
	c.mu.Lock()
	c.pending, a.held = append(c.pending, a.held...), nil
	c.mu.Unlock()
	c.deliver()
}
