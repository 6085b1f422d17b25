package adopt

import "testing"

func TestReadDIZ(t *testing.T) {
	for diz, want := range map[string]string{
		"\xc9\xcd\xcd\xbb\r\n\xba \xb0\xb1 Caf\x82 Wars v2.1b \xba\r\n\xba Brew and \xba\r\n\xba fight. \xba\x1aSAUCE": "Café Wars/Brew and fight.",
		"+------+\n| -=[ Quest 4.00 - Slay it! ]=- |\n| For 2 nodes |":                                                 "Quest/Slay it! For 2 nodes",
		"\x1b[1;31m@X0FTrade Wars 2002\n":                                                                        "Trade Wars 2002/",
		"DOOR QUEST II v0.97  (16bit/DOS)   [8/1/01]\n-----\nA *big* Wa-\nHoo game.":                             "Door Quest II/A big WaHoo game.",
		"Cards (tm) (TC) Version 1.30!\nby Acme Soft. Play!":                                                     "Cards/Play!",
		"[1/2]\n\xfe S T A R  W A R: Go V2.02 FULL RELEASE \xfe\nFly.":                                           "STAR WAR: Go/Fly.",
		"This is a special version for use under\nan extender.":                                                  "/This is a special version for use under an extender.",
		string(readmeStart([]byte("# Moon Run\n\n[![ci](x)](y)\n\nA [door](http://x) for\n`two`.\n\n## Build"))): "Moon Run/A door for two.",
		"\xdb\xdb\xdb": "/",
	} {
		if name, description := readDIZ([]byte(diz)); name+"/"+description != want {
			t.Errorf("%q gave %q and %q, want %s", diz, name, description, want)
		}
	}
}

func TestLabelOf(t *testing.T) {
	for path, want := range map[string]string{
		"a/dmud097.zip": "dmud", "USURP020E.ZIP": "USURP", "quest-1.2-linux-amd64.tar.gz": "quest", "QUEST_V2.tgz": "QUEST", "gac_bj.linux.x64": "gac_bj",
		"tw2002.zip": "tw2002", "lord2": "lord2", "tetris-bsd": "tetris-bsd", "moon-run-master.zip": "moon-run", "story.z5": "story", ".sh": ".sh",
	} {
		if got := labelOf(path); got != want {
			t.Errorf("%s gave %q, want %q", path, got, want)
		}
	}
}
