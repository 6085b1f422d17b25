package lobby

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"lintel/internal/board"
	"lintel/internal/board/launch"
	"lintel/internal/board/lines"
	"lintel/internal/board/runs"
	"lintel/internal/board/watch"
	"lintel/internal/config/manifest"
	"lintel/internal/terminal/tui"
)

// doorMenu is the caller's place in the door list. The doors are fetched
// afresh for each use, so a resting caller holds none of them.
type doorMenu struct {
	list    tui.List
	slug    string // the chosen door, which stays chosen while others come and go
	index   int    // where it was last seen
	number  int    // the digits typed so far
	filter  tui.Editor
	finding bool     // keys go to the filter
	played  []string // the ids of the doors that the caller has played, the latest first
	// reminded is the id of the last door of which the lobby said that others may watch.
	reminded string
}

const doorClosed = "That door has just closed."

// entry is a door with its number, which neither a filter nor the order of the list changes.
type entry = board.Listing

// entries gives the doors that pass the filter, and settles which is chosen.
func (m *doorMenu) entries(all []board.Listing) []entry {
	words := strings.Fields(strings.ToLower(m.filter.Text()))
	entries := all
	if len(words) > 0 {
		entries = slices.DeleteFunc(slices.Clone(all), func(e entry) bool { return !matches(e, words) })
	} else if len(m.played) > 0 {
		entries = m.playedFirst(all)
	}
	if moved := m.slug != "" && (m.index >= len(entries) || entries[m.index].Door.Slug != m.slug); moved {
		if i := slices.IndexFunc(entries, func(e entry) bool { return e.Door.Slug == m.slug }); i >= 0 {
			m.index = i
		}
	}
	m.choose(entries, m.index)
	return entries
}

// playedGroup is the Group of the doors at the top of the list, of which there are at most mostPlayed.
const playedGroup, mostPlayed = -1, 3

func (m *doorMenu) playedFirst(all []entry) []entry {
	entries, moved := slices.Clone(all), 0
	for _, id := range m.played {
		if i := slices.IndexFunc(entries, func(e entry) bool { return e.Door.ID == id }); i >= 0 && moved < mostPlayed {
			e := entries[i]
			copy(entries[moved+1:], entries[moved:i])
			e.Group = playedGroup
			entries[moved] = e
			moved++
		}
	}
	return entries
}

func (m *doorMenu) choose(entries []entry, i int) {
	if len(entries) > 0 {
		m.index = min(i, len(entries)-1)
		m.slug = entries[m.index].Door.Slug
	}
}

func matches(l board.Listing, words []string) bool {
	text := strings.ToLower(l.Door.DisplayName + " " + l.Door.Slug + " " + l.Door.Category + " " + l.Door.Description)
	return !slices.ContainsFunc(words, func(w string) bool { return !strings.Contains(text, w) })
}

func (s *session) doorList(ctx context.Context) {
	m := &s.doors
	for pressed, shown := true, ""; ; {
		s.call.Follow(lines.FollowLobby)
		// News alone runs no widget, so a resting lobby costs nothing.
		if m.entries(s.call.Doors()); pressed || m.slug != shown {
			s.call.Extras().Refresh(s.widgets(m.slug))
			shown = m.slug
		}
		key, ok := s.step(ctx, s.drawDoors)
		if !ok {
			return
		}
		if pressed = key != tui.NoKey; !pressed {
			continue
		}
		typed := m.number
		m.number = 0
		switch {
		case key == tui.Escape, m.finding && key == tui.Ctrl('c'), m.finding && key == tui.Backspace && m.filter.Text() == "":
			m.finding = false
			m.filter.SetText("")
			s.putMailAway()
		case m.finding && key != tui.Enter:
			s.editFilter(key)
		case key >= '0' && key <= '9':
			s.chooseNumber(typed, int(key-'0'))
		case key == tui.Backspace && typed >= 10:
			s.chooseNumber(0, typed/10)
		case !s.moveChoice(key):
			s.dispatch(ctx, key)
		}
	}
}

func (s *session) find(context.Context) {
	s.doors.finding = true
	s.doors.filter = tui.Editor{Limit: 40}
}

// editFilter chooses the first door that has the text in its name, else the first that is left.
func (s *session) editFilter(k tui.Key) {
	m := &s.doors
	before := m.filter.Text()
	if !m.filter.Handle(k) {
		s.moveChoice(k)
	} else if text := m.filter.Text(); text != before {
		entries := m.entries(s.call.Doors())
		m.choose(entries, max(slices.IndexFunc(entries, func(e entry) bool {
			return strings.Contains(strings.ToLower(e.Door.DisplayName), strings.ToLower(text))
		}), 0))
	}
}

func (s *session) moveChoice(k tui.Key) bool {
	m := &s.doors
	entries := m.entries(s.call.Doors())
	m.list.Selected = m.index
	moved := m.list.Handle(k, len(entries))
	m.choose(entries, m.list.Selected)
	return moved
}

// chooseNumber adds a digit to the number being typed, or starts again with it if no door has so high a number.
func (s *session) chooseNumber(typed, digit int) {
	m := &s.doors
	all := s.call.Doors()
	n := typed*10 + digit
	if n > len(all) {
		n = digit
	}
	if n < 1 || n > len(all) {
		s.complain(fmt.Errorf("there is no door number %d", typed*10+digit))
		return
	}
	m.filter.SetText("")
	m.number, m.slug = n, all[n-1].Door.Slug
	s.status = notice{fmt.Sprintf("Door %d: press Enter to open it.", n), styleAccent}
}

func (s *session) play(ctx context.Context) {
	m := &s.doors
	shown := m.slug
	entries := m.entries(s.call.Doors())
	if len(entries) == 0 {
		return
	}
	if m.slug != shown {
		s.status = notice{doorClosed, styleBad}
		return
	}
	m.finding = false
	s.open(ctx, entries[m.index].Door, s.drawDoors)
}

// open starts a door. If there is something that the caller must know, it asks first, in a box over what behind draws.
func (s *session) open(ctx context.Context, door *manifest.Manifest, behind func(*tui.Canvas)) {
	if !s.settle(ctx, door, behind) {
		return
	}
	// Whoever has agreed to an audience before is only reminded, over the game if the lobby had no room.
	narrow := s.call.TooNarrow(door.Slug)
	if narrow == "" && !door.Record && (!door.Watch || slices.Contains(s.doors.played, door.ID)) {
		var shown string
		if s.doors.reminded == door.ID {
			shown = watch.Notice(door)
		}
		s.launch(ctx, door, shown)
		return
	}
	question := slices.DeleteFunc([]string{"Play " + door.DisplayName + "?", narrow, watch.Notice(door)}, func(line string) bool { return line == "" })
	if s.screen.Confirm(ctx, behind, tui.Question{Title: "Open the door", Text: strings.Join(question, "\n"), Default: true}) {
		s.launch(ctx, door, watch.Notice(door))
	}
}

// launch starts a door, after a wait for a node if the caller wants that. shown is as for Play.
func (s *session) launch(ctx context.Context, door *manifest.Manifest, shown string) {
	s.inDoor(ctx, door, func() (launch.Result, error) {
		result, err := s.call.Play(ctx, door.Slug, shown)
		for runs.Busy(err) && s.awaitNode(ctx, door, err) {
			s.screen.Clear()
			result, err = s.call.Play(ctx, door.Slug, shown)
		}
		return result, err
	})
}

// inDoor hands the terminal to play, and then says how the game went.
func (s *session) inDoor(ctx context.Context, door *manifest.Manifest, play func() (launch.Result, error)) {
	onTrial, began := door.Visibility == manifest.ModsOnly, time.Now()
	s.doors.filter.SetText("")
	s.call.Follow(lines.FollowNothing)
	s.screen.Clear()
	s.putMailAway()
	result, err := play()
	s.doors.played = s.call.Played()
	if err != nil {
		s.complain(err)
		if actor, err := s.call.Staff(); err == nil && onTrial {
			if failed := actor.FailedStart(door.Slug, began); failed != nil {
				s.review(ctx, door, failed)
			}
		}
		return
	}
	s.linger(ctx, result)
	if onTrial {
		s.review(ctx, door, &result.Record)
	}
}

// linger leaves a door's last screen up until it has been read.
func (s *session) linger(ctx context.Context, result launch.Result) {
	s.screen.Print(result.Summary(), styleAccent)
	s.screen.Print(" [press Enter]", styleKey)
	event := s.screen.Next(ctx, nil)
	for event.Kind == tui.Resized {
		event = s.screen.Next(ctx, nil)
	}
	s.passOn(event.Key)
	s.status = notice{result.Summary(), styleAccent}
}
