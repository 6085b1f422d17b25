// Package console is the terminal of a starter door that runs as its own
// process: CP437 and ANSI out, one byte at a time in.
package console

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"time"

	"lintel/internal/terminal/term"
)

// ErrHungUp is returned once input has ended or the door has been told to stop.
var ErrHungUp = errors.New("the caller has hung up")

// Console reads a byte only when asked for one, so that keys typed ahead of
// the door's end are left for whatever comes next.
type Console struct {
	in      io.Reader
	out     io.Writer
	reading chan reading // of the read in progress, if there is one
}

type reading struct {
	b   byte
	err error
}

// New wraps a terminal that is in raw mode.
func New(in io.Reader, out io.Writer) *Console {
	return &Console{in: in, out: term.Output(out, term.UTF8, term.CP437)}
}

// Byte waits for the next byte, or returns ctx's error. A read that ctx cuts
// short is picked up by the next call, so no byte is lost.
func (c *Console) Byte(ctx context.Context) (byte, error) {
	if c.reading == nil {
		done := make(chan reading, 1)
		c.reading = done
		go func() {
			var b [1]byte
			_, err := io.ReadFull(c.in, b[:])
			done <- reading{b[0], err}
		}()
	}
	select {
	case r := <-c.reading:
		c.reading = nil
		if r.err != nil {
			return 0, ErrHungUp
		}
		return r.b, nil
	case <-ctx.Done():
		return 0, ctx.Err()
	}
}

const (
	escape = 0x1b
	// sequenceGap is the longest pause inside one key's bytes.
	sequenceGap = 50 * time.Millisecond
	maxSequence = 32
)

// Key waits for one key and gives its bytes: a whole escape sequence counts as one.
func (c *Console) Key(ctx context.Context) (string, error) {
	b, err := c.Byte(ctx)
	if err != nil {
		return "", err
	}
	key := []byte{b}
	if b != escape {
		return string(key), nil
	}
	rest, cancel := context.WithTimeout(context.WithoutCancel(ctx), sequenceGap)
	defer cancel()
	for len(key) < maxSequence {
		b, err := c.Byte(rest)
		if err != nil {
			break
		}
		key = append(key, b)
		opening := len(key) == 2 && (b == '[' || b == 'O')
		if !opening && (len(key) == 2 || b >= '@') {
			break
		}
	}
	return string(key), nil
}

// Clear is the sequence that blanks the screen and homes the cursor.
const Clear = "\x1b[0m\x1b[2J\x1b[H"

var markup = regexp.MustCompile(`\|[0-2][0-9]|\r?\n`)

// Printf writes with the pipe codes of old boards: |00 to |15 set the DOS
// foreground colours, and |16 to |23 the background. Codes count in format
// only, never in the arguments. A write that fails shows at the next read.
func (c *Console) Printf(format string, args ...any) {
	fmt.Fprintf(c.out, markup.ReplaceAllStringFunc(format, expand), args...)
}

// Paint writes text whose pipe codes all count.
func (c *Console) Paint(text string) {
	fmt.Fprint(c.out, markup.ReplaceAllStringFunc(text, expand))
}

func expand(code string) string {
	const ansiOrder = "04261537" // DOS counts blue first, ANSI red
	if code[0] != '|' {
		return "\r\n"
	}
	n, _ := strconv.Atoi(code[1:])
	hue := string(ansiOrder[n%8])
	switch {
	case n < 8:
		return "\x1b[22;3" + hue + "m"
	case n < 16:
		return "\x1b[1;3" + hue + "m"
	}
	return "\x1b[4" + hue + "m"
}
