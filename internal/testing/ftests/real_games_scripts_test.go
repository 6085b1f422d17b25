//go:build games

package ftests

import "slices"

const upArrow = "\x1b[A"

var realGames = map[string]realGame{
	"lord": {
		zip:   "lord.zip",
		pause: "<MORE>",
		signUp: []step{
			{pastTitle + "warrior? [E]", "\r"}, {"Your choice?", "y"}, {"Name:", "NAME\r"}, {"NAME? [Y]", "y"},
			{"(M/F)", "m"}, {"(K,D,L)", "k"}, {"[C]", "c"},
		},
		turn: []step{{"Your command, NAME?", "y"}, {"Your command", "d"}, {"AMOUNT", "123\r"}, {"123 deposited", ""}, {"Your command", ""}},
		comeBack: []step{
			{pastTitle + "warrior? [E]", "\r"}, {"already been on", ""}, {"Gold In Bank: 123", ""},
			{"[C]", "c"}, {"Your command, NAME?", ""},
		},
	},
	"lord2": {
		zip:   "l2102.zip",
		pause: "<MORE>", // it also comes before the report of a crash
		signUp: []step{
			{"Play the game", upArrow + "\r"}, {"<MORE>", "\r"}, {"girl.", "\r"}, {"decided to name", "NAME\r"},
			{"Try again", "\r"}, {"<MORE>", "\r"}, {"numlock", ""}, {"<MORE>", "\r"},
		},
		turn: []step{
			{"3,000 turns", ""}, {"<MORE>", "\r"}, {"[C]", "c"}, {"Location is", "2v"},
			{"NAME's status", ""}, {"Turns Left: 2,999", ""},
		},
		comeBack: []step{
			{"2,999 turns", ""}, {"<MORE>", "\r"}, {"[C]", "c"}, {"Location is", "v"}, {"NAME's status", ""},
		},
	},
	"planets": {
		zip:   "teos.zip",
		pause: "[MORE]",
		signUp: []step{
			{pastTitle + "Choose wisely", "b"}, {"Name, please", "NAME\r"}, {"[Y]", "\r"},
			{"(M/F)", "\r"}, {"new ship", "Boat\r"}, {"Science Officer", "\r"}, {"Weapons Engineer", "\r"},
			{"[Continue]", "\r"},
		},
		turn: []step{{"System Console", "c"}, {"TYPE IT IN NOW", "\r"}, {"JUMP ENGAGED", ""}},
		comeBack: []step{
			{pastTitle + "Choose wisely", "b"}, {"Captain NAME", ""}, {"already been on", ""},
			{"[Continue]", "\r"}, {"System Console", "v"}, {"Ship Name: Boat", ""}, {"Power Left: 7", ""},
		},
	},
	"bre": {
		zip: "bre.zip",
		signUp: []step{
			{"Continue? (Y/n)", "n"}, {"your Realm:", "NAME\r"}, {"(Y/n)", "y"}, {"Instructions? (y/N)", "n"}, {"Paused", "\r"},
		},
		turn: []step{
			{"Choice>", "1"}, {"Paused", "\r"}, {"Choice>", "\r"}, {"Production? (y/N)", "\r"}, {"Paused", "\r"},
			{"Turns: 8", ""}, {"Bank? (y/N)", "\r"}, {"you give?", "\r"}, {"you give?", "\r"}, {"you give?", "\r"},
			{"Choice>", "\r"}, {"you give?", "\r"}, {"Choice>", "\r"}, {"Choice>", "\r"}, {"Choice>", "\r"}, {"Choice>", "\r"},
			{"message? (y/N)", "\r"}, {"End of Turn", ""}, {"continue? (Y/n)", ""},
		},
		comeBack: []step{{"Paused", "\r"}, {"Choice>", "2"}, {"-*NAME*-", ""}, {"Turns: 7", ""}},
	},
	"usurper": {
		zip:   "usurp020e.zip",
		pause: "[Press a key]",
		signUp: slices.Concat([]step{
			{"(2) Holy News", "p"}, {"(N)o,", "y"}, {"an alias", "NAME\r"}, {"([Y]/N)", "y"}, {"Choice :", "m"}, {"(Y/[N])", "y"},
			{"Your choice", "0"}, {"(Y/[N])", "y"}, {"Your choice", "1"}, {"(Y/[N])", "y"}, {"Now ? (Y/[N])", "n"},
			{"([Y]/N)", "y"}, {"([Y]/N)", "y"},
		}, slices.Repeat([]step{{"(1 line) :", "\r"}, {"([Y]/N)", "y"}}, 7), []step{
			{"Status (M", "\r"}, {"Status (M", "\r"}, {"something ? (Y/[N])", "n"},
		}),
		turn:     []step{{"Main Street (?", "b"}, {"The Bank (?", "d"}, {"for MAX)", "123\r"}, {"deposited 123", ""}, {"The Bank (?", ""}},
		comeBack: []step{{"(2) Holy News", "p"}, {"NAME", ""}, {"Bank Funds: 123", ""}},
	},
	"tw2002": {
		zip:    "tw2002.zip",
		dosbox: true,
		pause:  "[Pause]",
		signUp: []step{
			{"Enter your choice:", "t\r"}, {"today's log?", "\r"}, {"(Type Y or N)", "y"}, {"(B)BS Name", "b"},
			{"name your ship?", "Boat\r"}, {"what you want?", "y"}, {"home planet?", "Hearth\r"},
		},
		turn:     []step{{"Planet command", "q"}, {"Command [TL", ""}},
		comeBack: []step{{"Enter your choice:", "t\r"}, {"today's log?", "\r"}, {"Hearth", ""}, {"Command [TL", "i"}, {"NAME", ""}, {"Boat", ""}},
	},
	"doormud": {
		zip: "dmud097.zip",
		signUp: []step{
			{"any key", "\r"}, {"a selection", "e\r"}, {"your character:", "NAME\r"}, {"[Y/N]", "y\r"}, {"[1-2]", "1\r"},
			{"[1-12]", "1\r"}, {"[Y/N]", "y\r"}, {"any key", "\r"}, {"[1-11]", "1\r"}, {"[Y/N]", "y\r"},
		},
		turn:     []step{{"Tolaria, Temple", ""}, {"HP:", "south\r"}, {"Dirt Road", ""}, {"HP:", ""}},
		comeBack: []step{{"any key", "\r"}, {"a selection", "e\r"}, {"Dirt Road", ""}, {"HP:", "status\r"}, {"NAME", ""}},
	},
}
