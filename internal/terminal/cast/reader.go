package cast

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"
)

const (
	maxLine    = 1 << 20
	maxSeconds = 1e9
)

// Reader gives a recording's events one at a time.
type Reader struct {
	Header Header

	lines *bufio.Scanner
	line  int
	at    time.Duration
}

// NewReader reads the header.
func NewReader(in io.Reader) (*Reader, error) {
	r := &Reader{lines: bufio.NewScanner(in)}
	r.lines.Buffer(nil, maxLine)
	// A last line with no end was cut by a crash or a full disk, and is left out.
	r.lines.Split(func(data []byte, _ bool) (int, []byte, error) { return bufio.ScanLines(data, false) })
	line, err := r.nextLine()
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if json.Unmarshal(line, &r.Header) != nil || r.Header.Version != 2 {
		return nil, errors.New("line 1 is not an asciicast v2 header")
	}
	return r, nil
}

func (r *Reader) nextLine() ([]byte, error) {
	for r.line++; r.lines.Scan(); r.line++ {
		if line := bytes.TrimSpace(r.lines.Bytes()); len(line) > 0 {
			return line, nil
		}
	}
	if err := r.lines.Err(); err != nil {
		return nil, fmt.Errorf("line %d: %w", r.line, err)
	}
	return nil, io.EOF
}

// Next gives the next event of a kind that Lintel writes, or io.EOF. Times never go back.
func (r *Reader) Next() (Event, error) {
	for {
		line, err := r.nextLine()
		if err != nil {
			return Event{}, err
		}
		var (
			fields  []json.RawMessage
			seconds float64
			e       Event
		)
		if json.Unmarshal(line, &fields) != nil || len(fields) != 3 ||
			errors.Join(json.Unmarshal(fields[0], &seconds), json.Unmarshal(fields[1], &e.Kind), json.Unmarshal(fields[2], &e.Data)) != nil ||
			seconds < 0 || seconds > maxSeconds {
			return Event{}, fmt.Errorf("line %d is not an asciicast event", r.line)
		}
		r.at = max(r.at, time.Duration(seconds*float64(time.Second)).Round(time.Millisecond))
		if e.At = r.at; e.Kind == Output || e.Kind == Resize || e.Kind == Marker {
			return e, nil
		}
	}
}

// Export writes the header and the events that are left, in whole lines.
func (r *Reader) Export(w io.Writer) error {
	out := bufio.NewWriterSize(w, 32<<10)
	for line := r.Header.line(); ; {
		if _, err := out.Write(line); err != nil {
			return err
		}
		e, err := r.Next()
		if errors.Is(err, io.EOF) {
			return out.Flush()
		} else if err != nil {
			return errors.Join(err, out.Flush())
		}
		line = e.appendLine(line[:0])
	}
}
