package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestDisplay(t *testing.T) {
	columns := func(n int) func() int { return func() int { return n } }
	for name, c := range map[string]struct {
		total int64
		width func() int
		takes time.Duration
		want  string
	}{
		"quick work is silent": {4000, columns(80), livePause / 2, ""},
		"a log gets few lines": {4000, nil, 11 * time.Second, "Work: 25%, 1.0 kB of 4.0 kB, 15s left\nWork: 25%, 1.0 kB of 4.0 kB, 30s left\n"},
		"an unknown size":      {0, nil, 6 * time.Second, "Work: 1.0 kB in 5s\n"},
		"a low estimate":       {10, nil, 6 * time.Second, "Work: 100%, 1.0 kB of 1.0 kB\n"},
		"a live line":          {4000, columns(80), livePause + 1, eraseLine + "Work [#####---------------] 25%, 1.0 kB of 4.0 kB, 1s left" + eraseLine},
		"a narrow terminal":    {4000, columns(10), livePause + 1, eraseLine + "Work [###" + eraseLine},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var out strings.Builder
				m := start(&out, "Work", c.total, c.width)
				m.Add(1000)
				time.Sleep(c.takes)
				m.Stop()
				m.Stop()
				if out.String() != c.want {
					t.Errorf("got %q, want %q", out.String(), c.want)
				}
			})
		})
	}
}
