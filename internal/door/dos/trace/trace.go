// Package trace keeps what a DOS program did: the files that it opened or
// missed, the ports that it used, and what it waited for.
package trace

import (
	"fmt"
	"strings"

	"lintel/internal/terminal/term"
)

// Kind is a kind of thing that a program does.
type Kind string

// The kinds. An event's line is its kind's phrase and then its name.
const (
	Ran         Kind = "ran"
	Opened      Kind = "opened"
	Created     Kind = "created"
	Wrote       Kind = "wrote"
	Removed     Kind = "removed"
	Renamed     Kind = "renamed"
	NotFound    Kind = "not_found"
	Refused     Kind = "refused"
	BadCommand  Kind = "bad_command"
	Used        Kind = "used"
	Waited      Kind = "waited"
	Unsupported Kind = "unsupported"
	Dropped     Kind = "dropped"
)

var phrases = map[Kind]string{
	Wrote: "wrote to", NotFound: "did not find", Refused: "was refused", BadCommand: "found no command",
	Waited: "waited for", Unsupported: "asked for what this DOS lacks:", Dropped: "did more than is listed:",
}

// What a program can wait for.
const (
	Caller   = "the caller"
	Keyboard = "the DOS keyboard, which no caller has"
	Clock    = "the clock"
)

// Event is one thing that a program did, once or more.
type Event struct {
	Kind  Kind   `json:"kind"`
	Name  string `json:"name"`
	Count int    `json:"count"`
}

func (e Event) String() string {
	phrase, has := phrases[e.Kind]
	if !has {
		phrase = string(e.Kind)
	}
	if e.Count > 1 && e.Kind != Used && e.Kind != Waited {
		return fmt.Sprintf("%s %s (%d times)", phrase, e.Name, e.Count)
	}
	return phrase + " " + e.Name
}

const (
	maxEvents = 500
	maxName   = 200
)

type key struct {
	kind Kind
	name string
}

// Log gathers events in bounded memory. The zero value is ready to use.
type Log struct {
	// First, if set, is called with each event when it first happens.
	First func(Event)

	events []Event
	index  map[key]int
}

// Add notes an event. name is in CP437, and may be anything.
func (l *Log) Add(kind Kind, name string) {
	k := key{kind, name[:min(len(name), maxName)]}
	i, seen := l.index[k]
	if !seen && len(l.events) >= maxEvents {
		k = key{Dropped, "the list is full"}
		i, seen = l.index[k]
	}
	if seen {
		l.events[i].Count++
		return
	}
	if l.index == nil {
		l.index = map[key]int{}
	}
	l.index[k] = len(l.events)
	l.events = append(l.events, Event{k.kind, printable(k.name), 1})
	if l.First != nil {
		l.First(l.events[len(l.events)-1])
	}
}

// Events lists them in the order in which they first happened.
func (l *Log) Events() []Event { return l.events }

func printable(name string) string {
	var text strings.Builder
	for _, b := range []byte(name) {
		text.WriteRune(term.Glyph(b))
	}
	return text.String()
}
