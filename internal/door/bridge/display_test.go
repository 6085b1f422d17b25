package bridge

import (
	"bytes"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/term"
)

func TestAPauseReleasesWhatAFilterHolds(t *testing.T) {
	for _, c := range []struct {
		filter                func(io.Writer, *caller.Caller, Options) term.Filter
		stream, atOnce, later string
	}{
		{inputFilter, "\x1b", "\x1b", "\x1b"},
		{inputFilter, "\x1bO", "\x1b", "\x1bO"},
		{outputFilter, "a\x1b[MBad", "a", "a\x1b[M\x1b[2GBad"},
	} {
		synctest.Test(t, func(t *testing.T) {
			var out bytes.Buffer
			terminal := caller.New(strings.NewReader(""), io.Discard, caller.Info{})
			defer terminal.HangUp()
			filter := c.filter(&out, terminal, Options{Charset: term.CP437, Screen: Screen{BBS: true}}).(*flushOnPause)
			_, _ = io.WriteString(filter, c.stream)
			for _, want := range []string{c.atOnce, c.later} {
				filter.mu.Lock()
				if out.String() != want {
					t.Errorf("%q gave %q, want %q", c.stream, &out, want)
				}
				filter.mu.Unlock()
				time.Sleep(time.Second)
			}
		})
	}
}
