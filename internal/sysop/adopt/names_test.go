package adopt

import "testing"

func TestReadDIZ(t *testing.T) {
	for diz, want := range map[string]string{
		"\xc9\xcd\xcd\xbb\r\n\xba \xb0\xb1 Caf\x82 Wars v2.1b \xba\r\n\xba Brew and \xba\r\n\xba fight. \xba\x1aSAUCE": "Café Wars/Brew and fight.",
		"+------+\n| -=[ Quest 4.00 - Slay it! ]=- |\n| For 2 nodes |":                                                 "Quest/Slay it! For 2 nodes",
		"\x1b[1;31m@X0FTrade Wars 2002\n": "Trade Wars 2002/",
		"\xdb\xdb\xdb":                    "/",
	} {
		if name, description := readDIZ([]byte(diz)); name+"/"+description != want {
			t.Errorf("%q gave %q and %q, want %s", diz, name, description, want)
		}
	}
}
