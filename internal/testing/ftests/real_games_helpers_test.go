//go:build games

package ftests

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/charmbracelet/x/ansi"

	"lintel/internal/audit"
	"lintel/internal/files/home"
	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

// step waits for text and then types keys. In both, NAME stands for the character's name.
type step struct{ text, keys string }

// pastTitle goes before a step's text where a title screen comes first. A game picks one of
// several, which share no words, so the caller presses the space bar whenever the game falls silent.
const pastTitle = "\x00"

// realGame says where a game is and how a caller plays it.
type realGame struct {
	zip      string
	dosbox   bool   // it runs on nothing else
	pause    string // a prompt that comes by chance, and wants Enter wherever no step waits for it
	signUp   []step
	turn     []step // changes the character, and always in the same way
	comeBack []step // finds the character, and what the turn changed
}

// install adds the game to a new board by its recipe alone, and serves it as the door "game".
func (g realGame) install(t *testing.T) *harness.Board {
	t.Helper()
	zip, err := filepath.Abs(filepath.Join(os.Getenv("LINTEL_GAMES"), g.zip))
	if err != nil || !exists(zip) {
		prereq.Lacks(t, g.zip+" in the folder that LINTEL_GAMES names")
	}
	return g.add(t, zip)
}

// add is install from any archive or folder.
func (g realGame) add(t *testing.T, source string) *harness.Board {
	t.Helper()
	b := harness.NewBoard(t)
	if g.dosbox {
		prereq.Program(t, "dosbox")
		prereq.Program(t, "bwrap")
	} else {
		hideDOSBox(b)
	}
	t.Cleanup(func() {
		if !t.Failed() {
			return
		}
		logs, _ := filepath.Glob(home.Home{Dir: b.Home}.RunLog("game", "*")) // the pattern is sound
		for _, log := range logs {
			t.Logf("a run's log:\n%s", readFile(t, log))
		}
	})
	if said := b.Lintel("door", "add", source, "--yes", "--slug", "game"); !strings.Contains(said, " is ready.") {
		t.Fatalf("the door is not ready:\n%s", said)
	}
	b.Lintel("door", "publish", "game")
	b.Lintel("door", "set", "game", "resume_seconds=0") // these callers hang up to see what the game has saved
	return b.Serve()
}

// gameCall is a call to the door "game". Prompts repeat and stay on the screen,
// so it looks for each text in the output that follows the last one found.
type gameCall struct {
	*harness.Terminal
	game realGame
	user *harness.User
	read int
}

func (g realGame) call(u *harness.User) *gameCall {
	return &gameCall{Terminal: harness.Open(u.Board.T, u.Command("-t", "play", "game"), 80, 25), game: g, user: u}
}

// folded drops case, and spaces, for which games often move the cursor instead.
func folded(text string) string { return strings.ToLower(strings.Join(strings.Fields(text), "")) }

func (c *gameCall) play(steps ...step) *gameCall {
	c.user.Board.T.Helper()
	for _, s := range steps {
		c.await(strings.ReplaceAll(s.text, "NAME", c.user.Handle))
		c.Type(strings.ReplaceAll(s.keys, "NAME", c.user.Handle))
	}
	return c
}

// await counts its patience from the last output, since a game's first maintenance can take minutes.
func (c *gameCall) await(text string) {
	t := c.user.Board.T
	t.Helper()
	text, nudge := strings.CutPrefix(text, pastTitle)
	raw, heard := "", time.Now()
	for ; time.Since(heard) < harness.Patience; time.Sleep(20 * time.Millisecond) {
		if now := c.Raw.String(); now != raw {
			raw, heard = now, time.Now()
			shown := folded(ansi.Strip(raw))
			if c.find(shown, text) {
				return
			}
			if c.game.pause != "" && c.find(shown, c.game.pause) {
				c.Type("\r")
			}
		} else if nudge && time.Since(heard) > time.Second {
			c.Type(" ")
			time.Sleep(time.Second)
		}
	}
	t.Fatalf("%s was not shown %q, but:\n%s", c.user.Handle, text, strings.Join(strings.Fields(ansi.Strip(raw[max(0, len(raw)-3000):])), " "))
}

// find reports whether text is in what has not been read, and reads past it.
func (c *gameCall) find(shown, text string) bool {
	_, after, found := strings.Cut(shown[c.read:], folded(text))
	if found {
		c.read = len(shown) - len(after)
	}
	return found
}

// fourCallers all call the game at once.
func (g realGame) fourCallers(b *harness.Board) (calls []*gameCall) {
	for _, handle := range []string{"Adaline", "Bertram", "Cordelia", "Dunstan"} {
		calls = append(calls, g.call(b.User(handle, "user")))
	}
	return calls
}

// together takes the callers through the steps side by side. Nobody types until all have the prompt.
func together(calls []*gameCall, steps ...step) {
	calls[0].user.Board.T.Helper()
	for _, s := range steps {
		for _, c := range calls {
			c.play(step{text: s.text})
		}
		for _, c := range calls {
			c.Type(strings.ReplaceAll(s.keys, "NAME", c.user.Handle))
		}
	}
}

// callAgain drops the lines, waits for the games to end, and calls back. It serves once on a board.
func callAgain(calls ...*gameCall) (again []*gameCall) {
	b := calls[0].user.Board
	b.T.Helper()
	for _, c := range calls {
		c.HangUp()
	}
	for _, r := range b.AwaitAudit(len(calls)) {
		if r.Outcome != audit.Disconnected {
			b.T.Errorf("the game of %s ended %s, before the hang-up: %s", r.Handle, r.Outcome, r.Remarks())
		}
	}
	for _, c := range calls {
		again = append(again, c.game.call(c.user))
	}
	return again
}
