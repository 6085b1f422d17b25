package ftests

import (
	"strings"
	"syscall"
	"testing"

	"lintel/internal/audit"
	"lintel/internal/testing/harness"
)

// countingDoor draws its title once, and then only the count of lines typed.
const countingDoor = `stty -echo; printf '\033[2J\033[3;5H\033[1;33m\315 Title \315'; n=0
while printf '\033[5;5HCount %d' $n; read -r _; do n=$((n+1)); done`

func resumingBoard(t *testing.T, fields ...string) (*harness.Board, *harness.User) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("count", countingDoor, append([]string{`"resume_seconds": 600, "max_per_user": 1, "output_encoding": "cp437"`}, fields...)...)
	ada := b.User("ada", "user")
	ada.SetPassword(goodPassword)
	return b.ServeEveryWay(), ada
}

// dropInGame leaves a game waiting at a count of 2.
func dropInGame(u *harness.User) {
	u.Call("play", "count").Expect("Count 0").Type("\r\r").Expect("Count 2").HangUp()
	awaitNobody(u.Board)
}

func awaitNobody(b *harness.Board) {
	harness.Eventually(b.T, "the lines to be free", func() bool { return strings.Contains(b.Lintel("who"), "Nobody") })
}

func TestAGameComesBackByAnyWayIn(t *testing.T) {
	b, ada := resumingBoard(t)
	dropInGame(ada)
	byTelnet := b.Socket("telnet").Await("Log in").Send(logInAsAda).Await("Your game is waiting").Send("\r")
	byTelnet.Await("\x1b[3;5H", "\xcd", "Title", "Count", "2").Send("\r").Await("Count 3").Close()
	awaitNobody(b)
	first := ada.Call("play", "count").Expect("═ Title ═", "Count 3")

	second := ada.Call().Expect("Enter").Type("\r").Expect("Door count").Type("\r").Expect("already playing").Type("\r").Expect("═ Title ═", "Count 3")
	if status := first.Expect("has moved to another of your calls").Wait(); status != 126 {
		t.Errorf("the first call's status was %d", status)
	}
	third := ada.Call("play", "count").Expect("T takes that game over").Type("t").Expect("Count 3").Type("\r").Expect("Count 4")
	second.Expect("has moved", "Door count")
	if runs := b.Lintel("audit", "--outcome", "disconnected"); strings.Contains(runs, "count") {
		t.Errorf("a run has ended:\n%s", runs)
	}
	second.Type("\r").Expect("End that game").Type("e")
	third.Expect("you ended it from another call").Wait()
}

func TestAWaitingGameEnds(t *testing.T) {
	for name, c := range map[string]struct {
		seconds string
		act     func(*harness.Board)
		outcome audit.Outcome
	}{
		"when its time is over": {"1", func(*harness.Board) {}, audit.Disconnected},
		"at a kick":             {"600", func(b *harness.Board) { b.Lintel("kick", "ada") }, audit.Kicked},
		"at a suspension":       {"600", func(b *harness.Board) { b.Lintel("user", "suspend", "ada") }, audit.Kicked},
		"at a shutdown":         {"600", func(b *harness.Board) { b.Stop(syscall.SIGTERM) }, audit.Shutdown},
	} {
		t.Run(name, func(t *testing.T) {
			b, ada := resumingBoard(t, `"resume_seconds": `+c.seconds)
			dropInGame(ada)
			c.act(b)
			if run := b.AwaitAudit(1)[0]; run.Outcome != c.outcome {
				t.Errorf("the run ended as %s", run.Outcome)
			}
		})
	}
}

func TestAGameIsOnlyItsPlayers(t *testing.T) {
	b, ada := resumingBoard(t)
	dropInGame(ada)
	b.User("bob", "sysop").Call("play", "count").Expect("Count 0")
	playing := ada.Call("play", "count").Expect("Count 2")
	b.Lintel("kick", "ada")
	if playing.Wait(); b.AwaitAudit(1)[0].Outcome != audit.Kicked {
		t.Errorf("after a kick: %+v", b.Audit())
	}
}
