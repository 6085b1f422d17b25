package tui

import (
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"lintel/internal/terminal/caller"
)

func TestEditor(t *testing.T) {
	for _, c := range []struct {
		typed, want string
	}{
		{"ac\x1b[Db", "abc"},
		{"abc\x1b[H\x1b[3~\x1b[F\x7f", "b"},
		{"one two \x17", "one "},
		{"abc\x1b[D\x15", "c"},
		{"\x7f\x1b[3~a\x07\t", "a"},
		{"0123456789", "01234567"},
	} {
		e := Editor{Limit: 8}
		for _, k := range keysOf("xterm", strings.NewReader(c.typed)) {
			e.Handle(k)
		}
		if e.Text() != c.want {
			t.Errorf("%q gave %q, want %q", c.typed, e.Text(), c.want)
		}
	}
}

func TestEditorShowsTheEndOfLongText(t *testing.T) {
	for masked, want := range map[bool]string{false: "界yz", true: "****"} {
		r, e := newTestScreen("xterm", 10, 2), Editor{Masked: masked}
		e.SetText("a long line界yz")
		r.draw(func(c *Canvas) { e.Draw(c, Rect{0, 0, 5, 1}, Plain, true) })
		if got, x := r.lines()[0], r.vt.CursorPosition().X; got != want || x != 4 {
			t.Errorf("shows %q with the cursor at %d, want %q and 4", got, x, want)
		}
	}
}

func TestListKeepsTheSelectionInView(t *testing.T) {
	var l List
	for _, c := range []struct {
		key  Key
		n    int
		want string
	}{
		{Up, 100, "[0] 1 2"}, {PageDown, 100, "0 1 [2]"}, {'j', 100, "1 2 [3]"},
		{End, 100, "97 98 [99]"}, {Down, 100, "97 98 [99]"}, {NoKey, 2, "0 [1]"}, {Down, 0, ""},
	} {
		l.Handle(c.key, c.n)
		var got []string
		canvas := NewCanvas(10, 3)
		l.Draw(canvas, canvas.Bounds(), c.n, func(i int, _ Rect, selected bool) {
			if selected {
				got = append(got, "["+strconv.Itoa(i)+"]")
			} else {
				got = append(got, strconv.Itoa(i))
			}
		})
		if strings.Join(got, " ") != c.want {
			t.Errorf("after key %d: %v, want %s", c.key, got, c.want)
		}
	}
}

func TestPagerStopsAtTheLastLine(t *testing.T) {
	r := newTestScreen("xterm", 7, 3)
	var p Pager
	draw := func(c *Canvas) { p.DrawText(c, Rect{0, 0, 7, 2}, "one two three four", Plain) }
	r.draw(draw)
	for range 5 {
		p.Handle(' ')
	}
	r.draw(draw)
	if got, want := r.lines()[:2], []string{"three ░", "four  █"}; !slices.Equal(got, want) {
		t.Errorf("shows %q, want %q", got, want)
	}
}

func TestConfirm(t *testing.T) {
	for typed, want := range map[string]bool{"xY": true, "\r": true, "n": false, "\x1b": false, "": false} {
		for _, size := range []caller.Size{{Cols: 80, Rows: 24}, {Cols: 1, Rows: 1}} {
			s := New(caller.New(strings.NewReader(typed), io.Discard, caller.Info{Size: size}))
			if got := s.Confirm(t.Context(), func(*Canvas) {}, Question{Text: "Sure?", Default: true}); got != want {
				t.Errorf("%q answered %v", typed, got)
			}
		}
	}
}

func TestTruncate(t *testing.T) {
	for _, c := range []struct {
		text string
		w    int
		want string
	}{
		{"short", 5, "short"}, {"much too long", 8, "much ..."}, {"界界界", 5, "界界"},
		{"e\u0301\u202e\x1b", 1, "é"}, {"x", -1, ""},
	} {
		if got := Truncate(c.text, c.w); got != c.want {
			t.Errorf("Truncate(%q, %d) = %q, want %q", c.text, c.w, got, c.want)
		}
	}
}
