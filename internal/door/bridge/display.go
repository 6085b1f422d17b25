package bridge

import (
	"io"
	"sync"
	"time"

	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/term"
)

// How long a filter may wait for the rest of something that could be whole already.
const (
	tuneWait  = 200 * time.Millisecond
	arrowWait = 100 * time.Millisecond
)

// Screen says how a door's screen is adapted. The zero value changes only the charset.
type Screen struct {
	BBS     bool // show a CP437 door to a UTF-8 caller as an 80-column DOS terminal would
	Margin  bool // hold a CP437 caller's wider terminal to 80 columns
	Palette term.Palette
}

// DoorSize is the size that the door is told when the caller's terminal has this one.
func (s Screen) DoorSize(size caller.Size) caller.Size {
	if s.BBS || s.Margin && size.Cols > term.BBSCols {
		size.Cols = term.BBSCols
	}
	return size
}

// outputFilter adapts the door's output on its way to w.
func outputFilter(w io.Writer, c *caller.Caller, o Options) term.Filter {
	size := func() (cols, rows int) {
		size := c.Size()
		return size.Cols, size.Rows
	}
	if o.Screen.Margin {
		return term.NewMargin(w, size)
	}
	if !o.Screen.BBS {
		return term.Output(w, o.Charset, c.Charset())
	}
	bbs := term.NewBBS(w, term.Display{Palette: o.Screen.Palette, Script: !c.TTY(), Size: size})
	return &flushOnPause{filter: bbs, undecided: bbs.Undecided, decide: bbs.Decide, wait: tuneWait}
}

// inputFilter adapts the caller's keys on their way to w.
func inputFilter(w io.Writer, c *caller.Caller, o Options) term.Filter {
	if !o.Screen.BBS {
		return term.Input(w, o.Charset, c.Charset())
	}
	keys := term.NewDOSKeys(w)
	return &flushOnPause{filter: term.Input(keys, o.Charset, c.Charset()), undecided: keys.Undecided, decide: keys.Flush, wait: arrowWait}
}

// flushOnPause makes a filter let go of what it holds when its stream pauses.
type flushOnPause struct {
	filter    term.Filter
	undecided func() bool
	decide    func() error
	wait      time.Duration

	mu    sync.Mutex
	timer *time.Timer
	due   time.Time
}

func (f *flushOnPause) Write(p []byte) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	n, err := f.filter.Write(p)
	if f.undecided() {
		f.due = time.Now().Add(f.wait)
		if f.timer == nil {
			f.timer = time.AfterFunc(f.wait, f.expire)
		} else {
			f.timer.Reset(f.wait)
		}
	}
	return n, err
}

func (f *flushOnPause) expire() {
	f.mu.Lock()
	defer f.mu.Unlock()
	// A write may have set a later time while this waited for the lock.
	if !time.Now().Before(f.due) {
		_ = f.decide() // the next write meets the same error
	}
}

func (f *flushOnPause) Flush() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.timer != nil {
		f.timer.Stop()
	}
	if err := f.filter.Flush(); err != nil {
		return err
	}
	return f.decide()
}
