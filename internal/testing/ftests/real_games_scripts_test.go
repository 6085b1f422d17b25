//go:build games

package ftests

import (
	"fmt"
	"slices"
)

const upArrow = "\x1b[A"

// nodeFiles tells LORD and its kin where the dropfile is, for four nodes.
func nodeFiles() map[string]string {
	files := map[string]string{}
	for node := 1; node <= 4; node++ {
		files[fmt.Sprintf("node%d.dat", node)] = fmt.Sprintf("**Node %d\nBBSNAME Test\nBBSTYPE DOORSYS\nFOSSIL\nLOCKBAUD 0\nBBSDROP D:\\\n", node)
	}
	return files
}

var realGames = map[string]realGame{
	"lord": {
		zip: "lord.zip", folder: "lord", nodes: 4, files: nodeFiles(),
		add: []string{"--command", "lord/start.bat", "--arg", "{node}"},
		setup: []step{
			{"Continue?", "y"}, {"Sysop name", "Test Sysop\r"}, {"BBS name", "Test\r"}, {"Correct?", "y"},
			{"new codes", "n"}, {"node information", upArrow}, {"Exit LordCfg", "\r"},
		},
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
		zip: "l2102.zip", nodes: 4, files: nodeFiles(),
		setup: []step{{"[MORE]", "\r"}, {"(Q)uit", "q"}},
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
		zip: "teos.zip", folder: "teos", nodes: 4, files: nodeFiles(),
		setup: []step{{"(R)eset", "r"}, {"Do it?", "y"}, {"new PLANETS.DAT", "\r"}, {"(Q)uit", "q"}},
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
		zip: "bre.zip", folder: "bre", nodes: 1,
		add:     []string{"--command", "bre/start.bat", "--arg", "{node}"},
		files:   map[string]string{"setup.1": "D:\\DOOR.SYS\n10\n0\n20\n20\n21\n2\n1\n19\n0\n"},
		program: []string{"BRE.EXE", "RESET"},
		setup:   []step{{"reset the Game?", "y"}, {"Attack Rewards", "\x1b"}},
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
		zip: "usurp020e.zip", nodes: 1,
		add:     []string{"--arg=/N{node}", `--arg=/PD:\`, "--arg=/X"},
		files:   map[string]string{"USURP.CTL": "SYSOPFIRST Test\nSYSOPLAST Sysop\nBBSNAME Test\nBBSTYPE DOORSYS\nFOSSIL\n"},
		program: []string{"EDITOR.EXE"},
		setup: []step{
			{"Reset Game", "r"}, {"Reset Usurper?", "y"}, {"really sure?", "y"}, {"been RESET", "\r"}, {"Configure Usurper", "q"}, {"Quit?", "y"},
		},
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
	"doormud": {
		zip: "dmud097.zip", folder: "dmud097", nodes: 4,
		add:   []string{"--arg=-n", "--arg={node}", "--arg=-d", `--arg=D:\`},
		setup: []step{{"[1-4]", "4\r"}, {"[Y/N]", "y\r"}, {"any key", "\r"}, {"[1-5]", "x\r"}},
		signUp: []step{
			{"any key", "\r"}, {"a selection", "e\r"}, {"your character:", "NAME\r"}, {"[Y/N]", "y\r"}, {"[1-2]", "1\r"},
			{"[1-12]", "1\r"}, {"[Y/N]", "y\r"}, {"any key", "\r"}, {"[1-11]", "1\r"}, {"[Y/N]", "y\r"},
		},
		turn:     []step{{"Tolaria, Temple", ""}, {"HP:", "south\r"}, {"Dirt Road", ""}, {"HP:", ""}},
		comeBack: []step{{"any key", "\r"}, {"a selection", "e\r"}, {"Dirt Road", ""}, {"HP:", "status\r"}, {"NAME", ""}},
	},
}
