package mirror

import (
	"errors"
	"io"
	"time"

	"lintel/internal/terminal/cast"
)

const (
	// longestPause is what a longer pause in a recording is shortened to.
	longestPause = 2 * time.Second
	// workPerAdvance slows the replay of a flood, so that keys are still read.
	workPerAdvance = 15 * time.Millisecond
)

// Playback plays a recording onto a screen, which ends when the recording does.
type Playback struct {
	Screen *Screen
	At     time.Duration // how far into the run it has come
	Capped bool          // the recording stops before the run did

	events *cast.Reader
	next   cast.Event
	wait   time.Duration // until next
}

// Play starts at the beginning.
func Play(events *cast.Reader) *Playback {
	p := &Playback{Screen: new(Screen), events: events}
	p.Screen.Resize(0, events.Header.Width, events.Header.Height)
	return p
}

// Advance plays for a length of time. It fails where the recording is damaged.
func (p *Playback) Advance(by time.Duration) (err error) {
	began := time.Now()
	for p.wait -= by; p.wait <= 0 && !p.Screen.Ended(); {
		if time.Since(began) > workPerAdvance {
			p.wait = 0
			break
		}
		p.show(p.next)
		if p.next, err = p.events.Next(); err != nil {
			p.Screen.End(nil)
		}
		p.wait += min(p.next.At-p.At, longestPause)
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (p *Playback) show(e cast.Event) {
	p.At = e.At
	switch e.Kind {
	case cast.Output:
		p.Screen.Output(e.At, []byte(e.Data))
	case cast.Resize:
		if cols, rows, ok := e.Size(); ok {
			p.Screen.Resize(e.At, cols, rows)
		}
	case cast.Marker:
		p.Capped = e.Data == cast.MarkCap
	}
}
