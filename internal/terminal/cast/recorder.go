package cast

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"
	"unicode/utf8"
)

// The markers that say where a recording is not whole.
const (
	MarkGap = "output was dropped here"
	MarkCap = "the recording reached its size limit"
)

const (
	maxEvent = 4 << 10
	// capReserve keeps room under the cap for the marker that says it was reached.
	capReserve = 80
	roomEvery  = 256 << 10
)

// Recorder writes one run to a new file, which the first Resize begins. After
// an error, or at the cap, it ignores the rest. It is not safe for concurrent use.
type Recorder struct {
	Path     string
	Header   Header
	MaxBytes int64        // 0 for no cap
	Room     func() error // asked now and then whether the disk can take more
	Failed   func(error)  // told, at most once, why the recording stopped early

	file             *os.File
	stopped          bool
	written, checked int64
	at               time.Duration
	partial          []byte // the start of a character whose rest is to come
	line             []byte
}

// Resize records the screen's size.
func (r *Recorder) Resize(at time.Duration, cols, rows int) {
	if r.file != nil || r.stopped {
		r.event(Event{at, Resize, fmt.Sprintf("%dx%d", cols, rows)})
		return
	}
	err := os.MkdirAll(filepath.Dir(r.Path), 0o700)
	if err == nil {
		r.file, err = os.OpenFile(r.Path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	}
	if err != nil {
		r.stop(err)
		return
	}
	r.Header.Version, r.Header.Width, r.Header.Height = 2, cols, rows
	r.write(r.Header.line())
}

// Output records UTF-8 text, which may be cut anywhere.
func (r *Recorder) Output(at time.Duration, p []byte) {
	for len(p) > 0 && !r.stopped {
		n := min(len(p), maxEvent)
		text := append(r.partial, p[:n]...)
		whole := wholeRunes(text)
		if whole > 0 {
			r.event(Event{at, Output, string(text[:whole])})
		}
		r.partial, p = append(text[:0], text[whole:]...), p[n:]
	}
}

// wholeRunes is the length of p without an unfinished last character.
func wholeRunes(p []byte) int {
	for i := len(p) - 1; i >= 0 && i > len(p)-utf8.UTFMax; i-- {
		if utf8.RuneStart(p[i]) && !utf8.FullRune(p[i:]) {
			return i
		}
	}
	return len(p)
}

// Gap marks a loss, and cancels any escape sequence that it cut.
func (r *Recorder) Gap(at time.Duration) {
	r.partial = nil
	r.event(Event{at, Marker, MarkGap})
	r.event(Event{at, Output, "\x18"})
}

// End closes the file.
func (r *Recorder) End(fault error) {
	if len(r.partial) > 0 {
		r.event(Event{r.at, Output, string(r.partial)})
	}
	r.stop(fault)
}

func (r *Recorder) event(e Event) {
	if r.stopped || r.file == nil {
		return
	}
	r.at = max(r.at, e.At)
	e.At = r.at
	r.line = e.appendLine(r.line[:0])
	if r.MaxBytes > 0 && r.written+int64(len(r.line)) > r.MaxBytes-capReserve {
		r.write(Event{r.at, Marker, MarkCap}.appendLine(nil))
		r.stop(nil)
		return
	}
	r.write(r.line)
}

func (r *Recorder) write(line []byte) {
	if r.written-r.checked >= roomEvery {
		r.checked = r.written
		if err := r.Room(); err != nil {
			r.stop(err)
			return
		}
	}
	if _, err := r.file.Write(line); err != nil {
		r.stop(errors.Join(err, r.file.Truncate(r.written)))
		return
	}
	r.written += int64(len(line))
}

func (r *Recorder) stop(err error) {
	if r.stopped {
		return
	}
	r.stopped = true
	if r.file != nil {
		err = errors.Join(err, r.file.Close())
	}
	if err != nil {
		r.Failed(err)
	}
}
