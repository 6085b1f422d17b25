package bridge

import (
	"context"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"lintel/internal/terminal/term"
)

// notes is an observer that takes nothing until it is let go.
type notes struct {
	letGo chan struct{}
	text  strings.Builder
	ended chan error
}

func newNotes() *notes { return &notes{letGo: make(chan struct{}), ended: make(chan error, 1)} }

func (n *notes) Output(_ time.Duration, p []byte) { n.text.Write(p) }
func (n *notes) Resize(time.Duration, int, int)   { <-n.letGo }
func (n *notes) Gap(time.Duration)                { n.text.WriteString("<gap>") }
func (n *notes) End(fault error)                  { n.ended <- fault }

func TestAStuckObserverCostsThePlayerNothingAndGetsTheNewestOutput(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const backlog = 4096
		n := newNotes()
		ctx, cancel := context.WithCancel(t.Context())
		c := start(ctx, t, Options{Timeout: time.Hour, Charset: term.CP437, Taps: []Tap{{n, backlog}}})
		synctest.Wait()
		for range 1000 {
			c.door.prints <- strings.Repeat("x", 100)
		}
		c.door.prints <- "last \xdb"
		if shown := c.after(0); shown != strings.Repeat("x", 100_000)+"last █" {
			t.Errorf("the player was shown %d bytes", len(shown))
		}
		cancel()
		<-c.end
		close(n.letGo)
		if err := <-n.ended; err != nil {
			t.Error(err)
		}
		if got := n.text.String(); !strings.HasPrefix(got, "<gap>x") || !strings.HasSuffix(got, "last █") || len(got) > backlog {
			t.Errorf("the observer got %q", got)
		}
	})
}

type brittleNotes struct{ *notes }

func (brittleNotes) Resize(time.Duration, int, int) { panic("brittle") }

func TestAnObserversPanicLeavesTheGameGoing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n := brittleNotes{newNotes()}
		ctx, cancel := context.WithCancel(t.Context())
		c := start(ctx, t, Options{Timeout: time.Hour, Taps: []Tap{{n, 4096}}})
		if err := <-n.ended; err == nil {
			t.Error("the observer was not told of its fault")
		}
		c.door.prints <- "still here"
		if shown := c.after(0); shown != "still here" {
			t.Errorf("shown %q", shown)
		}
		cancel()
		<-c.end
	})
}

func TestTheGreetingFollowsTheDoorsFirstOutput(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		c := start(ctx, t, Options{Timeout: time.Hour, Greeting: "Recorded."})
		if shown := c.after(time.Minute); shown != "" {
			t.Errorf("before the door's first byte: %q", shown)
		}
		c.door.prints <- "one"
		c.door.prints <- "two"
		if shown := c.after(time.Minute); !strings.HasPrefix(shown, "onetwo") || strings.Count(shown, "Recorded.") != 1 {
			t.Errorf("shown %q", shown)
		}
		cancel()
		<-c.end
	})
}
