package lobby

import (
	"context"
	"slices"
	"strings"

	"lintel/internal/terminal/tui"
)

// command is a key of the door list. The bottom line and the help are made from these.
type command struct {
	hint
	keys  []tui.Key // letters in lower case
	about string
	shown func(*session) bool // nil for everyone, always
	run   func(*session, context.Context)
}

// commands lists those that wanted picks and this caller can use now, in the order of the bottom line.
func (s *session) commands(wanted func(command) bool) []command {
	all := []command{
		{hint{"Enter", "play"}, []tui.Key{tui.Enter}, "Open the chosen door", nil, (*session).play},
		{hint{"I", ""}, []tui.Key{'i'}, "See the chosen door's details, with any extras", nil, (*session).details},
		{hint{"B", ""}, []tui.Key{'b'}, "Read the chosen door's bulletins: its rankings and its news", nil, (*session).bulletins},
		{hint{"/", "find"}, []tui.Key{'/'}, "Find a door by name, category or description; Esc shows all again", nil, (*session).find},
		{hint{"W", "who"}, []tui.Key{'w'}, "See who is online and what they are playing, and send them a message", nil, (*session).who},
		{hint{"L", "callers"}, []tui.Key{'l'}, "See who called lately", nil, (*session).lastCallers},
		{hint{"O", "wall"}, []tui.Key{'o'}, "Read the wall of one-liners, and write on it", nil, (*session).wall},
		{hint{"M", "messages"}, []tui.Key{'m'}, "Read your messages, and send one", nil, (*session).messages},
		{hint{"N", "news"}, []tui.Key{'n'}, "Read the sysop's news", nil, (*session).news},
		{hint{"F", ""}, []tui.Key{'f'}, "Leave a note for the staff", nil, (*session).note},
		{hint{"P", "profile"}, []tui.Key{'p'}, "Change your password, keys or character set, or whom you hear from", nil, (*session).profile},
		{hint{"T", ""}, []tui.Key{'t'}, "Watch someone play the chosen door, if it allows that", (*session).mayWatch, (*session).watch},
		{hint{"R", ""}, []tui.Key{'r'}, "Replay recorded games", (*session).mayReplay, (*session).replays},
		{hint{"S", "staff"}, []tui.Key{'s'}, "Open the staff console", (*session).isStaff, (*session).console},
		{hint{"V", ""}, []tui.Key{'v'}, "See the verdicts on the chosen door, or leave one", (*session).isStaff, (*session).reviewChosen},
		{hint{"C", ""}, []tui.Key{'c'}, "Claim this board as its sysop", (*session).unclaimed, (*session).claim},
		{hint{"?", "help"}, []tui.Key{'?', 'h'}, "This page", nil, (*session).help},
		{hint{"Q", "quit"}, []tui.Key{'q', 'g', tui.Ctrl('c'), tui.Ctrl('d')}, "Log off (G for goodbye works too)", nil, (*session).logOff},
	}
	return slices.DeleteFunc(all, func(c command) bool { return !wanted(c) || c.shown != nil && !c.shown(s) })
}

func (s *session) unclaimed() bool {
	return s.call.LastKnown().Partner == "" && s.call.Board().Members().Unclaimed()
}

// commandHints leaves out the commands that have no short name, and with panels those that the panels name.
func (s *session) commandHints(width int, panels bool) []hint {
	var hints []hint
	for _, c := range s.commands(func(c command) bool { return c.does != "" && (!panels || !strings.Contains("WLO", c.key)) }) {
		hints = append(hints, c.hint)
	}
	// Playing, help and the way out stay on a narrow screen.
	for len(hints) > 3 && hintsWidth(hints, 2) > width {
		hints = slices.Delete(hints, len(hints)-3, len(hints)-2)
	}
	return hints
}

func (s *session) dispatch(ctx context.Context, k tui.Key) {
	if bound := s.commands(func(c command) bool { return slices.Contains(c.keys, k.Lower()) }); len(bound) > 0 {
		bound[0].run(s, ctx)
	}
}

func (s *session) logOff(ctx context.Context) {
	s.over = s.screen.Confirm(ctx, s.drawDoors, tui.Question{Title: "Log off", Text: "Log off and hang up?", Default: true})
	if s.over {
		s.putMailAway()
	}
}

const helpIntro = "This is a bulletin board system, like the ones that people dialled before the web. " +
	"A door is a game or other program that the board runs for you. " +
	"Pick one and play; when you quit it, you are back here."

const helpOutro = "To skip the lobby, name a door as you call: ssh -t HOST play NAME. " +
	"If lines and boxes look like nonsense, choose another character set in your profile."

func (s *session) help(ctx context.Context) {
	keys := []hint{
		{"Up Down", "Choose a door; j, k, PgUp, PgDn, Home and End work too"},
		{"1 2 3", "Choose a door by its number"},
	}
	for _, c := range s.commands(func(command) bool { return true }) {
		keys = append(keys, hint{c.key, c.about})
	}
	keys = append(keys, hint{"Ctrl-L", "Draw the screen again"})

	var pager tui.Pager
	s.browse(ctx, &pager, func(c *tui.Canvas) {
		r := s.page(c, "Help", hint{"Up Down", "scroll"}, hintBack)
		const keyWidth = 7
		var lines []hint
		add := func(key, text string, width int) {
			for _, line := range tui.Wrap(text, width-2) {
				lines = append(lines, hint{key, line})
				if key != "" {
					key = " "
				}
			}
		}
		add("", helpIntro+"\n", r.W)
		for _, k := range keys {
			add(k.key, k.does, r.W-keyWidth-2)
		}
		add("", "\n"+helpOutro, r.W)
		pager.Draw(c, r, len(lines), func(i int, at tui.Rect) {
			if lines[i].key != "" {
				at = column(c, at, keyWidth, lines[i].key, styleKey)
			}
			c.Text(at, lines[i].does, styleText)
		})
	})
}

// browse shows a screen that is only read, until the caller leaves it.
func (s *session) browse(ctx context.Context, pager *tui.Pager, draw func(*tui.Canvas)) {
	for {
		key, ok := s.step(ctx, draw)
		if !ok || leaves(key) || key == tui.Enter {
			return
		}
		pager.Handle(key)
	}
}
