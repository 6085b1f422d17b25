package web

import (
	"io"
	"net/netip"
	"strings"
	"testing"

	"lintel/internal/config/settings"
	"lintel/internal/terminal/caller"
)

var proxies = settings.Ranges{netip.MustParsePrefix("10.0.0.0/8")}

func TestForwardedFor(t *testing.T) {
	for header, want := range map[string]string{
		"192.0.2.1":                       "192.0.2.1",
		"198.51.100.9, 192.0.2.1":         "192.0.2.1",
		"198.51.100.9,192.0.2.1,10.0.0.2": "192.0.2.1",
		"192.0.2.1, unknown, 10.0.0.2":    "10.0.0.2",
		"[2001:db8::1]:443":               "2001:db8::1",
		"::ffff:192.0.2.1":                "192.0.2.1",
		"192.0.2.1, unknown":              "invalid IP",
		"":                                "invalid IP",
	} {
		if from, ok := forwardedFor([]string{header}, proxies); from.String() != want || ok != from.IsValid() {
			t.Errorf("%q gives %v, want %s", header, from, want)
		}
	}
}

func FuzzForwardedFor(f *testing.F) {
	f.Add("1.2.3.4, [::1%x]:80")
	f.Fuzz(func(t *testing.T, claimed string) {
		forwardedFor([]string{claimed}, proxies)
		if from, _ := forwardedFor([]string{claimed, "192.0.2.1"}, proxies); from.String() != "192.0.2.1" {
			t.Errorf("a client that sent %q passed for %v", claimed, from)
		}
	})
}

func FuzzPageMessage(f *testing.F) {
	f.Add(`{"type": "took", "bytes": 99999999999}`)
	f.Add(`{"type": "resize", "cols": -1, "rows": 70000}`)
	f.Fuzz(func(t *testing.T, frame string) {
		if strings.Contains(frame, "ping") || strings.Contains(frame, `\u`) {
			t.Skip("the answer needs a socket")
		}
		l, terminal := &line{unshown: 10}, caller.New(strings.NewReader(""), io.Discard, caller.Info{})
		_ = l.obey([]byte(frame), terminal)
		if size := terminal.Size(); l.unshown < 0 || l.unshown > 10 || min(size.Cols, size.Rows) < 1 || max(size.Cols, size.Rows) > 1000 {
			t.Errorf("%q left %d bytes unshown, at %v", frame, l.unshown, size)
		}
	})
}
