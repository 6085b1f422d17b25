package caller

import (
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"lintel/internal/terminal/term"
)

// asked has a terminal send each piece after a pause, and gives the caller and the keys that it was left with.
func asked(name string, pause time.Duration, pieces ...string) (*Caller, string) {
	in, terminal := io.Pipe()
	c := New(in, io.Discard, Info{Term: name, TTY: true})
	go func() {
		defer terminal.Close()
		for _, piece := range pieces {
			time.Sleep(pause)
			_, _ = terminal.Write([]byte(piece))
		}
	}()
	c.Ask(func() bool { return false })
	keys, _ := io.ReadAll(c)
	return c, string(keys)
}

func TestAsk(t *testing.T) {
	const quick, late = time.Millisecond, 3 * time.Second
	for name, want := range map[string]struct {
		term    string
		pause   time.Duration
		pieces  []string
		charset term.Charset
		size    Size
		keys    string
	}{
		"UTF-8 named ansi":   {"ansi", quick, []string{"\x1b[3;1R\x1b[50;132R"}, term.UTF8, Size{132, 50}, ""},
		"a mark with width":  {"xterm", quick, []string{"a\x1b[3;2Rb", "\x1b[25;80Rc"}, term.UTF8, Size{80, 25}, "abc"},
		"8-bit named xterm":  {"xterm", quick, strings.Split("\x1b[1;4R\x1b[25;40R", ""), term.CP437, Size{40, 25}, ""},
		"a VT100":            {"vt100", quick, []string{"\x1b[1;4R\x1b[24;80R"}, term.ASCII, Size{80, 24}, ""},
		"silence":            {"xterm", late, []string{"k"}, term.CP437, Size{80, 24}, "k"},
		"late answers":       {"xterm", late, []string{"\x1b[1;1R", "\x1b[50;132Rk\x1b[1;1R"}, term.CP437, Size{80, 24}, "k\x1b[1;1R"},
		"Esc while it waits": {"ansi", late, []string{"\x1b", "\x1b[A", "\x1b["}, term.CP437, Size{80, 24}, "\x1b\x1b[A\x1b["},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				c, keys := asked(want.term, want.pause, want.pieces...)
				if c.OwnCharset() != want.charset || c.Size() != want.size || keys != want.keys {
					t.Errorf("found %v at %v, and left %q", c.OwnCharset(), c.Size(), keys)
				}
			})
		})
	}
}

func TestAnAnswerOutweighsAChoiceFromAnotherTerminal(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for _, want := range []struct {
			answer, saved string
			charset       term.Charset
		}{{"\x1b[1;1R", "cp437", term.UTF8}, {"\x1b[1;4R", "utf8", term.CP437}, {"\x1b[1;4R", "ascii", term.ASCII}, {"", "utf8", term.UTF8}} {
			c, _ := asked("ansi", time.Millisecond, want.answer)
			if c.UseSavedCharset(want.saved); c.OwnCharset() != want.charset {
				t.Errorf("%q with %s saved gives %v", want.answer, want.saved, c.OwnCharset())
			}
		}
	})
}

func TestASCIITerminalsGetOnlyASCII(t *testing.T) {
	var shown strings.Builder
	c := New(strings.NewReader(""), &shown, Info{})
	c.SetCharset(term.ASCII)
	_, _ = c.Write([]byte("\x1b[1m\xc9\xcd\xbb\xba\xb0\xdb\x82\x10\x0e\x1f\xe1\xfe\xff\r\n"))
	if want := "\x1b[1m+=+|.#e>*vB# \r\n"; shown.String() != want || c.Charset() != term.CP437 {
		t.Errorf("shown %q, want %q", &shown, want)
	}
}

func FuzzAnswers(f *testing.F) {
	f.Add("a\x1b[1;", "4R\x1b[")
	f.Fuzz(func(t *testing.T, first, second string) {
		synctest.Test(t, func(t *testing.T) {
			sent := first + second
			if _, keys := asked("ansi", time.Millisecond, first, second); len(keys) > len(sent) || !report.MatchString(sent) && keys != sent {
				t.Errorf("%q left %q", sent, keys)
			}
		})
	})
}
