// Package cast writes and reads recordings of a door's output, in asciicast v2.
package cast

import (
	"encoding/json"
	"fmt"
	"strconv"
	"time"
	"unicode/utf8"
)

// Header is a recording's first line.
type Header struct {
	Version   int               `json:"version"`
	Width     int               `json:"width"`
	Height    int               `json:"height"`
	Timestamp int64             `json:"timestamp"`
	Title     string            `json:"title"`
	Env       map[string]string `json:"env,omitempty"`
	Run       Run               `json:"lintel"` // players ignore a key that they do not know
}

// Run says what was recorded.
type Run struct {
	DoorID string `json:"door_id"`
	Door   string `json:"door"`
	Handle string `json:"handle"`
}

// Kind is an event's code.
type Kind string

// The kinds of event that Lintel writes. A caller's keys are never among them.
const (
	Output Kind = "o"
	Resize Kind = "r"
	Marker Kind = "m"
)

// Event is a line after the header.
type Event struct {
	At   time.Duration
	Kind Kind
	Data string
}

// Size reads the data of a Resize.
func (e Event) Size() (cols, rows int, ok bool) {
	_, err := fmt.Sscanf(e.Data, "%dx%d", &cols, &rows)
	return cols, rows, err == nil
}

func (h Header) line() []byte {
	line, _ := json.Marshal(h) // it holds only strings and numbers
	return append(line, '\n')
}

// appendLine also escapes DEL and the C1 controls, which JSON allows bare, so
// that a recording is safe to print. A byte that is not UTF-8 becomes U+FFFD.
func (e Event) appendLine(b []byte) []byte {
	const hex = "0123456789abcdef"
	b = strconv.AppendFloat(append(b, '['), e.At.Seconds(), 'f', 3, 64)
	b = append(append(append(b, `, "`...), e.Kind...), `", "`...)
	for _, r := range e.Data {
		switch {
		case r == '"', r == '\\':
			b = append(b, '\\', byte(r))
		case r == '\n':
			b = append(b, `\n`...)
		case r == '\r':
			b = append(b, `\r`...)
		case r < ' ', r >= 0x7F && r < 0xA0:
			b = append(b, '\\', 'u', '0', '0', hex[r>>4], hex[r&15])
		default:
			b = utf8.AppendRune(b, r)
		}
	}
	return append(b, "\"]\n"...)
}
