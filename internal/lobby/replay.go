package lobby

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"lintel/internal/board"
	"lintel/internal/board/lines"
	"lintel/internal/board/watch"
	"lintel/internal/terminal/mirror"
	"lintel/internal/terminal/tui"
)

const (
	recordingsShown = 200
	topSpeed        = 16
)

func (s *session) mayReplay() bool {
	return slices.ContainsFunc(s.call.Doors(), func(l board.Listing) bool { return l.Door.Record })
}

func (s *session) replays(ctx context.Context) {
	s.call.Follow(lines.FollowNothing)
	recordings, err := s.call.Recordings().List("", recordingsShown)
	if err != nil {
		s.complain(err)
		return
	}
	var list tui.List
	for {
		key, ok := s.step(ctx, func(c *tui.Canvas) { s.drawRecordings(c, &list, recordings) })
		switch {
		case !ok, leaves(key):
			return
		case key == tui.Enter && len(recordings) > 0:
			s.replay(ctx, recordings[list.Selected].ID)
		default:
			list.Handle(key, len(recordings))
		}
	}
}

func (s *session) drawRecordings(c *tui.Canvas, list *tui.List, recordings []watch.Recording) {
	r := s.page(c, "Replays", hint{"Up Down", "choose"}, hint{"Enter", "replay"}, hintBack)
	if len(recordings) == 0 {
		c.Paragraph(r, "There are no recordings yet. A game in a recorded door shows here once it is over.", styleText)
		return
	}
	if r.H >= 8 {
		c.Text(r.Row(r.H-1), "To save it: ssh HOST recording export "+recordings[list.Selected].ID+" > game.cast", styleQuiet)
		r.H -= 2
	}
	list.Draw(c, r, len(recordings), func(i int, at tui.Rect, selected bool) {
		rec := recordings[i]
		at, style := menuLine(c, at, selected)
		at = c.Right(at, " "+rec.Length()+" ", style(styleText))
		at = column(c, at, min(26, r.W/3), rec.Door, style(styleStrong))
		c.Text(column(c, at, min(20, r.W/4), rec.Handle, style(styleGood)), when(rec.Started), style(styleQuiet))
	})
}

func (s *session) replay(ctx context.Context, id string) {
	tape, err := s.call.Recordings().Open(id)
	if err != nil {
		s.complain(errors.New("that recording is no longer there"))
		return
	}
	defer tape.Close()
	p := &replaying{Playback: mirror.Play(tape.Events), of: tape.Recording, speed: 1}
	s.onlook(ctx, sight{
		screen:  p.Screen,
		hints:   []hint{{"+ -", "speed"}, {"Space", "pause"}},
		check:   func() error { return tape.Check(!p.paused && !p.Screen.Ended()) },
		advance: p.advance,
		caption: p.caption,
	})
}

// replaying is a playback and its controls.
type replaying struct {
	*mirror.Playback
	of     watch.Recording
	speed  int
	paused bool
}

func (p *replaying) advance(passed time.Duration, key tui.Key) error {
	if !p.paused {
		if err := p.Advance(passed * time.Duration(p.speed)); err != nil {
			return errors.New("the rest of that recording is damaged")
		}
	}
	switch key.Lower() {
	case ' ', 'p':
		p.paused = !p.paused
	case '+', '=', 'f':
		p.speed = min(p.speed*2, topSpeed)
	case '-':
		p.speed = max(p.speed/2, 1)
	}
	return nil
}

func (p *replaying) caption() (text string, stays bool) {
	at := int(p.At.Seconds())
	place := fmt.Sprintf("%d:%02d of %s", at/60, at%60, p.of.Length())
	switch {
	case p.Capped:
		return "The rest was too long to record", true
	case p.Screen.Ended():
		return "End of the replay", true
	case p.paused:
		return "Paused at " + place, true
	}
	return fmt.Sprintf("%s · %dx · %s", place, p.speed, p.of.Handle), false
}
