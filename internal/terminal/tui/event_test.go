package tui

import (
	"context"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/term"
)

func keysOf(termName string, in io.Reader) []Key {
	s := New(caller.New(in, io.Discard, caller.Info{Term: termName}))
	var keys []Key
	for e := s.Next(context.Background(), nil); e.Kind != Gone; e = s.Next(context.Background(), nil) {
		keys = append(keys, e.Key)
	}
	return keys
}

// trickle gives a byte each millisecond, like a slow line.
type trickle struct{ io.Reader }

func (r trickle) Read(p []byte) (int, error) {
	time.Sleep(time.Millisecond)
	return r.Reader.Read(p[:1])
}

func TestKeysHoweverTheyArrive(t *testing.T) {
	for _, c := range []struct {
		term, in string
		want     []Key
	}{
		{"xterm", "\r\n\r\x00\n\r\r", []Key{Enter, Enter, Enter, Enter, Enter}},
		{"xterm", "\b\x7f\x1b[3~", []Key{Backspace, Backspace, Delete}},
		{"xterm", "\x1b[A\x1bOB\x1b[1;5C\x1b[D", []Key{Up, Down, Right, Left}},
		{"xterm", "\x1b[H\x1bOF\x1b[1~\x1b[4~\x1b[5~\x1b[6;2~", []Key{Home, End, Home, End, PageUp, PageDown}},
		{"syncterm", "\x1b[K\x1b[V\x1b[U", []Key{End, PageUp, PageDown}},
		{"xterm", "\x1b[24;80R\x1b[?62;4c\x1b]11;rgb:0/0/0\x1b\\\x1b]x\a\x1b[[A\x1b[200~a\x1b[201~", []Key{'a'}},
		{"xterm", "\x1b\x1bq\x1b", []Key{Escape, Escape, 'q', Escape}},
		{"xterm", "é界\xffz\xe2", []Key{'é', '界', 'z'}},
		{"syncterm", "\b\x7f", []Key{Backspace, Delete}},
		{"syncterm", "\x82\xe1", []Key{'é', 'ß'}},
	} {
		synctest.Test(t, func(t *testing.T) {
			for _, in := range []io.Reader{strings.NewReader(c.in), trickle{strings.NewReader(c.in)}} {
				if got := keysOf(c.term, in); !slices.Equal(got, c.want) {
					t.Errorf("%q from a %T gave %v, want %v", c.in, in, got, c.want)
				}
			}
		})
	}
}

func TestEvents(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		in, keyboard := io.Pipe()
		defer keyboard.Close()
		c := caller.New(in, io.Discard, caller.Info{})
		s, wake := New(c), make(chan struct{}, 1)
		ctx, cancel := context.WithCancel(t.Context())
		expect := func(want Event) {
			t.Helper()
			if got := s.Next(ctx, wake); got != want {
				t.Fatalf("got %+v, want %+v", got, want)
			}
		}

		_, _ = io.WriteString(keyboard, "\x1b")
		start := time.Now()
		expect(Event{Pressed, Escape})
		if waited := time.Since(start); waited != escapeWait {
			t.Errorf("a lone ESC took %v", waited)
		}
		c.Resize(caller.Size{Cols: 40, Rows: 10})
		expect(Event{Kind: Resized})
		wake <- struct{}{}
		expect(Event{Kind: Woken})

		_, _ = io.WriteString(keyboard, "\r\nfor the door")
		s.Unread('x')
		expect(Event{Pressed, 'x'})
		expect(Event{Pressed, Enter})
		if left, _ := c.Peek(); string(left) != "for the door" {
			t.Errorf("the type-ahead is %q", left)
		}
		cancel()
		expect(Event{Kind: Gone})
	})
}

func FuzzDecodeKey(f *testing.F) {
	for _, seed := range []string{"\x1b[1;5A", "\x1b]0;x\x1b\\", "\x1bO", "\r\n", "界", "\x1b[[A"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, p []byte) {
		if len(p) == 0 {
			return
		}
		for _, cs := range []term.Charset{term.UTF8, term.CP437} {
			key, n := decodeKey(p, cs, true)
			if n < 1 || n > len(p) {
				t.Fatalf("took %d of %d bytes", n, len(p))
			}
			if early, m := decodeKey(p, cs, false); m > 0 && (early != key || m != n) {
				t.Fatalf("waiting changed key %d of %d bytes into %d of %d", early, m, key, n)
			}
		}
	})
}
