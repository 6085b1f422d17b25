package lobby

import (
	"context"
	"fmt"

	"lintel/internal/board"
	"lintel/internal/board/launch"
	"lintel/internal/config/manifest"
	"lintel/internal/terminal/tui"
)

// arrive takes a caller who has just come in to the game that waits for them, or to the door that they asked for.
func (s *session) arrive(ctx context.Context) {
	slug, returning := s.options.Door, s.options.Returning
	s.options.Door, s.options.Returning = "", false
	games := s.call.Elsewhere(slug)
	dropped := len(games) > 0 && games[0].Line == 0
	switch {
	case dropped && (returning || slug != ""):
		s.resume(ctx, games[0])
	case dropped:
		s.offer(ctx, games[0], s.drawDoors, false)
	case slug != "":
		if door := s.call.Door(slug); door == nil {
			s.complain(fmt.Errorf("no door named %q is open to you", slug))
		} else if s.doors.slug = door.Slug; s.settle(ctx, door, s.drawDoors) {
			s.launch(ctx, door, "")
		}
	}
}

// settle asks what is to become of a game that the caller has in a door already, and reports whether to start a new one.
func (s *session) settle(ctx context.Context, door *manifest.Manifest, behind func(*tui.Canvas)) bool {
	games := s.call.Elsewhere(door.Slug)
	room := door.MaxPerUser == 0 || len(games) < door.MaxPerUser
	if len(games) == 0 || room && !games[0].Resumable {
		return true
	}
	return s.offer(ctx, games[0], behind, room)
}

// offer puts the choices about a game that is elsewhere, and reports whether the caller wants a new one in its place or beside it.
func (s *session) offer(ctx context.Context, game board.Elsewhere, behind func(*tui.Canvas), another bool) bool {
	title, back := "Already playing", "Take it over here"
	text := fmt.Sprintf("You are already playing %s on line %d.", game.Door.DisplayName, game.Line)
	if game.Line == 0 {
		title, back = "Your game is waiting", "Go back in"
		text = fmt.Sprintf("Your line dropped, and %s is still running.", game.Door.DisplayName)
	}
	var choices []hint
	if game.Resumable {
		choices = append(choices, hint{"Enter", back})
	}
	if choices = append(choices, hint{"E", "End that game"}); another {
		choices = append(choices, hint{"N", "Start another beside it"})
	}
	switch s.choose(ctx, behind, title, text, append(choices, hint{"Esc", "Leave it"})) {
	case "Enter":
		s.resume(ctx, game)
	case "E":
		s.screen.Draw(func(c *tui.Canvas) { drawChoices(c, behind, title, "Waiting for the game to save and end.", nil) })
		s.call.End(ctx, game)
		s.say("That game has ended.")
		return !s.call.Terminal().Gone()
	case "N":
		return true
	}
	return false
}

func (s *session) resume(ctx context.Context, game board.Elsewhere) {
	s.doors.slug = game.Door.Slug
	s.inDoor(ctx, game.Door, func() (launch.Result, error) { return s.call.Resume(ctx, game) })
}
