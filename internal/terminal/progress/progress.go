// Package progress shows how long work is going: as one live line on a
// terminal, and as an occasional plain line anywhere else. Quick work shows nothing.
package progress

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/charmbracelet/x/ansi"
	"github.com/dustin/go-humanize"
	"golang.org/x/term"
)

const (
	livePause  = 250 * time.Millisecond
	plainPause = 5 * time.Second
	barWidth   = 20
	eraseLine  = "\r" + ansi.EraseLineRight
)

// Meter counts the bytes of one piece of work. It is safe for concurrent use.
type Meter struct {
	done, total atomic.Int64
	step        atomic.Pointer[string]
	stop        func()
}

// Start begins to show work of total bytes, or of an unknown size if total is
// not positive. Nothing else may write to w until Stop has returned.
func Start(w io.Writer, label string, total int64) *Meter {
	f, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(f.Fd())) || os.Getenv("TERM") == "dumb" {
		return start(w, label, total, nil)
	}
	return start(w, label, total, func() int {
		if cols, _, err := term.GetSize(int(f.Fd())); err == nil && cols > 0 {
			return cols
		}
		return 80
	})
}

// start draws a live line if there is a width to fit it to.
func start(w io.Writer, label string, total int64, width func() int) *Meter {
	m := &Meter{}
	m.total.Store(total)
	stopped := make(chan struct{})
	var showing sync.WaitGroup
	showing.Go(func() { m.show(w, label, width, stopped) })
	m.stop = sync.OnceFunc(func() {
		close(stopped)
		showing.Wait()
	})
	return m
}

// Add counts n more bytes as done.
func (m *Meter) Add(n int64) { m.done.Add(n) }

// Write counts p, so that a meter can stand in an io.TeeReader or io.MultiWriter.
func (m *Meter) Write(p []byte) (int, error) {
	m.Add(int64(len(p)))
	return len(p), nil
}

// SetTotal gives the size of the work, once it is known.
func (m *Meter) SetTotal(total int64) { m.total.Store(total) }

// Say shows a step of the work from now on, in place of the bytes.
func (m *Meter) Say(step string) { m.step.Store(&step) }

// Stop ends the display and erases a live line. It may be called more than once.
func (m *Meter) Stop() { m.stop() }

func (m *Meter) show(w io.Writer, label string, width func() int, stopped <-chan struct{}) {
	pause := livePause
	if width == nil {
		pause = plainPause
	}
	began, tick := time.Now(), time.NewTicker(pause)
	defer tick.Stop()
	for drawn := false; ; drawn = width != nil {
		select {
		case <-stopped:
			if drawn {
				fmt.Fprint(w, eraseLine)
			}
			return
		case <-tick.C:
		}
		done, total := m.done.Load(), m.total.Load()
		text := figures(done, total, time.Since(began))
		if step := m.step.Load(); step != nil {
			text = fmt.Sprintf("%s (%s)", *step, time.Since(began).Round(time.Second))
		}
		if width == nil {
			fmt.Fprintf(w, "%s: %s\n", label, text)
		} else {
			// A line that reached the last column would wrap, and never be erased.
			fmt.Fprint(w, eraseLine+ansi.Truncate(label+" "+bar(done, total)+text, width()-1, ""))
		}
	}
}

func bar(done, total int64) string {
	if total <= 0 {
		return ""
	}
	full := int(barWidth * min(done, total) / total)
	return "[" + strings.Repeat("#", full) + strings.Repeat("-", barWidth-full) + "] "
}

func figures(done, total int64, spent time.Duration) string {
	if total <= 0 {
		return fmt.Sprintf("%s in %s", Size(done), spent.Round(time.Second))
	}
	total = max(total, done) // the total may be an estimate
	text := fmt.Sprintf("%d%%, %s of %s", 100*done/total, Size(done), Size(total))
	if done > 0 && done < total {
		left := time.Duration(float64(spent) * float64(total-done) / float64(done))
		text += fmt.Sprintf(", %s left", max(left.Round(time.Second), time.Second))
	}
	return text
}

// Size writes a number of bytes for people.
func Size(bytes int64) string { return humanize.Bytes(uint64(max(bytes, 0))) }
