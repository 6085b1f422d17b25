package term

import (
	"io"
	"sync"
)

// A Filter transforms a stream on its way to another writer. What comes out
// does not depend on how the stream was cut into writes. It is not safe for
// concurrent use.
type Filter interface {
	io.Writer
	// Flush ends the stream: it sends the start of a character whose rest never came.
	Flush() error
}

// Output adapts what a door writes to the caller's terminal, which is w.
func Output(w io.Writer, door, caller Charset) Filter {
	switch {
	case door == CP437 && caller == CP437:
		return untouched{w}
	case door == CP437:
		return decoder{w}
	case caller == CP437:
		return &runeFilter{w: &lineDrawing{w: w}, convert: appendShown}
	default:
		return &runeFilter{w: w, convert: appendRepaired, keepsValid: true}
	}
}

// Input adapts what a caller types to the door, which is w.
func Input(w io.Writer, door, caller Charset) Filter {
	switch door {
	case caller:
		return untouched{w}
	case CP437:
		return &runeFilter{w: w, convert: appendTyped}
	default:
		return decoder{w}
	}
}

type untouched struct{ io.Writer }

func (untouched) Flush() error { return nil }

// maxChunk is the most input that is converted for one write downstream.
const maxChunk = 32 << 10

// scratch lends buffers for one write, so that an idle caller holds none.
var scratch = sync.Pool{New: func() any { return new([]byte) }}

// writeConverted sends p to w through convert, which appends to its first argument.
func writeConverted(w io.Writer, p []byte, convert func(dst, src []byte) []byte) (int, error) {
	buf := scratch.Get().(*[]byte)
	defer scratch.Put(buf)
	for done := 0; done < len(p); done += maxChunk {
		*buf = convert((*buf)[:0], p[done:min(done+maxChunk, len(p))])
		if len(*buf) == 0 {
			continue
		}
		if _, err := w.Write(*buf); err != nil {
			return done, err
		}
	}
	return len(p), nil
}
