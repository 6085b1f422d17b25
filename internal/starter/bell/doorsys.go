package bell

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"lintel/internal/terminal/term"
)

// Visitor is what DOOR.SYS says of the caller.
type Visitor struct {
	Handle string
	Number int // never reused, so divers are kept by it
	Node   int
	Left   time.Duration
	Report string // the file for their events, if the board has one
}

// ParseDoorSys reads the lines that the game needs, by number, as any old door does.
func ParseDoorSys(data []byte) (Visitor, error) {
	const nodeLine, nameLine, minutesLine, numberLine = 4, 10, 19, 26
	lines := strings.Split(string(term.AppendDecoded(nil, data)), "\n")
	if len(lines) < numberLine {
		return Visitor{}, fmt.Errorf("it has %d lines, and a DOOR.SYS has 52; pass {dropfile:door_sys}", len(lines))
	}
	var v Visitor
	var minutes int
	for _, field := range []struct {
		line int
		into *int
	}{{nodeLine, &v.Node}, {minutesLine, &minutes}, {numberLine, &v.Number}} {
		n, err := strconv.ParseUint(strings.TrimSpace(lines[field.line-1]), 10, 24)
		if err != nil {
			return Visitor{}, fmt.Errorf("line %d is %q, and should be a number", field.line, lines[field.line-1])
		}
		*field.into = int(n)
	}
	v.Left = time.Duration(minutes) * time.Minute
	// Handles are shown to other players amid pipe codes, so they may hold none.
	handle := []rune(strings.TrimSpace(strings.Map(func(r rune) rune {
		if r < ' ' || r == 0x7f || r == '|' {
			return -1
		}
		return r
	}, lines[nameLine-1])))
	if len(handle) == 0 {
		return Visitor{}, fmt.Errorf("line %d is empty, and should be the caller's name", nameLine)
	}
	v.Handle = string(handle[:min(len(handle), 20)])
	return v, nil
}
