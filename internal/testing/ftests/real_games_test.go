//go:build games

package ftests

import (
	"fmt"
	"testing"
)

// These tests play games that belong to others. LINTEL_GAMES names the folder of their zips:
//
//	LINTEL_GAMES=~/games go test -tags games -run RealGame ./internal/testing/ftests

// bulletinsShow is what each game has written once Adaline has played and hung up.
var bulletinsShow = map[string][]string{
	"lord": {"Player Rankings", "Adaline", "Daily Happenings"}, "lord2": {"-=-=-=-"}, "planets": {"Adaline", "Galaxy News"},
	"bre": {"King's Herald"}, "usurper": {"We welcome Adaline"}, "tw2002": {"New Player"},
}

func TestRealGameKeepsACharacter(t *testing.T) {
	t.Parallel()
	for name, g := range realGames {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := g.install(t)
			player := b.User("Adaline", "user")
			call := g.call(player).play(g.signUp...).play(g.turn...)
			callAgain(call)[0].play(g.comeBack...).HangUp()
			b.AwaitAudit(2)
			if shows, has := bulletinsShow[name]; has {
				expect(t, player.SSH("bulletin", "game"), 0, shows...)
			}
		})
	}
}

func TestRealGameKeepsItsPlayersOnAnotherBoard(t *testing.T) {
	t.Parallel()
	for name, g := range realGames {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			old := g.install(t)
			g.call(old.User("Adaline", "user")).play(g.signUp...).play(g.turn...).HangUp()
			old.AwaitAudit(1)
			g.call(g.add(t, old.Path("doors", "game")).User("Adaline", "user")).play(g.comeBack...)
		})
	}
}

func TestRealGameTakesFourUsurpersAtOnce(t *testing.T) {
	t.Parallel()
	g := realGames["usurper"]
	calls := g.fourCallers(g.install(t))
	together(calls, g.signUp...)
	together(calls, g.turn...)
	together(callAgain(calls...), g.comeBack...)
}

// LORD II writes a new character's record after the last key of its sign-up.
// Only DOS's sharing modes and the nodes' turns keep four such writes apart.
func TestRealGameTakesFourSignUpsAtOnce(t *testing.T) {
	t.Parallel()
	g := realGames["lord2"]
	for round := range 10 {
		t.Run(fmt.Sprint(round), func(t *testing.T) {
			calls := g.fourCallers(g.install(t))
			together(calls, g.signUp...)
			together(calls, g.turn...)
			together(callAgain(calls...), g.comeBack...)
		})
	}
}

func TestRealGameShowsFourCallersToEachOther(t *testing.T) {
	t.Parallel()
	g := realGames["lord"]
	calls := g.fourCallers(g.install(t))
	together(calls, g.signUp...)
	together(calls, step{"Your command, NAME?", ""})
	for _, c := range calls {
		c.Type("p")
		c.await("Warriors in the Realm Now")
		list := c.read
		for _, other := range calls { // in any order
			c.read = list
			c.await(other.user.Handle + " Arrived")
		}
	}
	together(calls, g.turn...)
	together(callAgain(calls...), g.comeBack...)
}
