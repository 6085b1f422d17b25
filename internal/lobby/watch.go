package lobby

import (
	"context"
	"fmt"
	"slices"
	"time"

	"lintel/internal/board"
	"lintel/internal/board/lines"
	"lintel/internal/board/watch"
	"lintel/internal/config/manifest"
	"lintel/internal/terminal/mirror"
	"lintel/internal/terminal/tui"
)

func (s *session) mayWatch() bool {
	return slices.ContainsFunc(s.call.Doors(), func(l board.Listing) bool { return l.Door.Watch })
}

// watch shows a game of the chosen door, and asks whose if there are several.
func (s *session) watch(ctx context.Context) {
	entries := s.doors.entries(s.call.Doors())
	if len(entries) == 0 {
		return
	}
	door := entries[s.doors.index].Door
	games, err := s.call.Watcher().Games(door.Slug)
	switch {
	case err != nil:
		s.complain(fmt.Errorf("%s cannot be watched", door.DisplayName))
	case len(games) == 0:
		s.complain(fmt.Errorf("there is no game of %s to watch just now", door.DisplayName))
	case len(games) == 1:
		s.watchGame(ctx, door, games[0])
	default:
		s.chooseGame(ctx, door)
	}
}

func (s *session) chooseGame(ctx context.Context, door *manifest.Manifest) {
	var list tui.List
	for {
		s.call.Follow(lines.FollowDoors)
		games, err := s.call.Watcher().Games(door.Slug)
		if err != nil {
			s.complain(err)
		}
		if len(games) == 0 {
			return
		}
		list.Selected = min(list.Selected, len(games)-1)
		key, ok := s.step(ctx, func(c *tui.Canvas) {
			r := s.page(c, "Watch "+door.DisplayName, hint{"Up Down", "choose"}, hint{"Enter", "watch"}, hintBack)
			list.Draw(c, r, len(games), func(i int, at tui.Rect, selected bool) {
				at, style := menuLine(c, at, selected)
				c.Text(column(c, at, 8, fmt.Sprint("Node ", games[i].Node), style(styleKey)), games[i].Handle, style(styleStrong))
			})
		})
		switch {
		case !ok, leaves(key):
			return
		case key == tui.Enter:
			s.watchGame(ctx, door, games[list.Selected])
		default:
			list.Handle(key, len(games))
		}
	}
}

func (s *session) watchGame(ctx context.Context, door *manifest.Manifest, game *watch.Game) {
	w, err := s.call.Watcher().Watch(game)
	if err != nil {
		s.complain(err)
		return
	}
	s.onlook(ctx, sight{
		screen:  w.Screen,
		check:   w.Check,
		advance: func(time.Duration, tui.Key) error { return nil },
		caption: func() (string, bool) {
			if w.Screen.Ended() {
				return game.Handle + "'s game has ended", true
			}
			return "Watching " + game.Handle + " in " + door.DisplayName, false
		},
	})
}

const (
	framePause = 40 * time.Millisecond
	checkEvery = 500 * time.Millisecond
	// captionTime is how long the caption covers a screen that leaves no line for it.
	captionTime = 3 * time.Second
)

// sight is a door's screen as an onlooker has it, live or replayed.
type sight struct {
	screen  *mirror.Screen
	hints   []hint
	check   func() error // whether it may still be shown
	advance func(passed time.Duration, key tui.Key) error
	caption func() (text string, stays bool)
}

var pans = map[tui.Key][2]int{tui.Left: {-8, 0}, tui.Right: {8, 0}, tui.Up: {0, -2}, tui.Down: {0, 2}}

// onlook shows a sight until the caller leaves. Each frame is the screen as it
// is then, so a slow caller skips frames and nothing is kept for them.
func (s *session) onlook(ctx context.Context, v sight) {
	type frame struct {
		version uint64
		caption string
		covers  bool
	}
	var (
		view    mirror.View
		shown   frame
		checked time.Time
		event   = tui.Event{Kind: tui.Resized}
		due     = make(chan struct{}, 1)
	)
	s.call.Follow(lines.FollowNothing)
	timer := time.AfterFunc(framePause, func() {
		select {
		case due <- struct{}{}:
		default:
		}
	})
	defer timer.Stop()
	last, touched := time.Now(), time.Now()
	for !leaves(event.Key) && (event.Key != tui.Enter || !v.screen.Ended()) {
		now := time.Now()
		err := v.advance(now.Sub(last), event.Key)
		if last = now; err == nil && now.Sub(checked) >= checkEvery {
			checked, err = now, v.check()
		}
		if err != nil {
			s.complain(err)
			return
		}
		if by, ok := pans[event.Key]; ok {
			view.Pan(by[0], by[1])
		} else if event.Kind == tui.Pressed {
			touched = now
		}
		text, stays := v.caption()
		if f := (frame{v.screen.Version(), text, stays || now.Sub(touched) < captionTime}); f != shown || event.Kind != tui.Woken {
			shown = f
			s.screen.Draw(func(c *tui.Canvas) { drawSight(c, v, &view, f.caption, f.covers) })
		}
		if event.Kind == tui.Woken {
			timer.Reset(framePause)
		}
		if event = s.screen.Next(ctx, due); event.Kind == tui.Gone {
			s.over = true
			return
		}
	}
}

func drawSight(c *tui.Canvas, v sight, view *mirror.View, caption string, covers bool) {
	r := c.Bounds()
	cols, rows := v.screen.Size()
	if r.H > rows {
		r.H--
		covers = true
	}
	v.screen.Draw(c, r, view)
	if !covers {
		return
	}
	hints := slices.Clone(v.hints)
	if cols > r.W || rows > r.H {
		hints = append(hints, hint{"Arrows", "pan"})
	}
	hints = append(hints, hint{"Q", "back"})
	for len(hints) > 1 && hintsWidth(hints, 2) > c.W*2/3 {
		hints = hints[1:]
	}
	bar := c.Bounds().Row(c.H - 1)
	c.Fill(bar, ' ', styleSelected)
	bar = bar.Inset(1, 0)
	for _, h := range slices.Backward(hints) {
		bar = c.Right(c.Right(bar, " "+h.does, styleSelected), "  "+h.key, styleBarKey)
	}
	c.Text(bar, caption, styleSelected)
}
