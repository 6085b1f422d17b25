package trace

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode"
)

func TestEventsAreCountedInOrder(t *testing.T) {
	var first, lines []string
	l := Log{First: func(e Event) { first = append(first, e.Name) }}
	for range 2 {
		l.Add(Opened, "A")
		l.Add(Waited, Caller)
	}
	l.Add(NotFound, "A")
	l.Add(Ran, "\x81BER")
	for _, e := range l.Events() {
		lines = append(lines, e.String())
	}
	if want := []string{"opened A (2 times)", "waited for the caller", "did not find A", "ran üBER"}; !slices.Equal(lines, want) {
		t.Errorf("got %q, want %q", lines, want)
	}
	if want := []string{"A", Caller, "A", "üBER"}; !slices.Equal(first, want) {
		t.Errorf("First had %q, want %q", first, want)
	}
}

func TestFullLogStillCounts(t *testing.T) {
	var l Log
	for i := range maxEvents + 7 {
		l.Add(Opened, fmt.Sprint(i))
	}
	l.Add(Opened, "0")
	events := l.Events()
	if last := events[len(events)-1]; len(events) != maxEvents+1 || events[0].Count != 2 || last.Kind != Dropped || last.Count != 7 {
		t.Errorf("got %d events, from %+v to %+v", len(events), events[0], last)
	}
}

func TestNamesAreShortAndPrintable(t *testing.T) {
	var l Log
	for b := range 256 {
		l.Add(Opened, strings.Repeat(string([]byte{byte(b)}), 2*maxName))
		if name := l.Events()[b].Name; len([]rune(name)) != maxName || strings.ContainsFunc(name, unicode.IsControl) {
			t.Errorf("byte %02X gave %q", b, name)
		}
	}
}
