package dropfile

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"lintel/internal/config/manifest"
)

func sample() Call {
	now := time.Date(2031, 3, 9, 14, 5, 30, 0, time.UTC)
	return Call{
		BoardName: "The Attic", SysopName: "Grace B Hopper", Software: "Lintel 1.0", Handle: "Ada Byron King", Location: "London",
		UserID: 17, SecurityLevel: 90, Node: 3, Cols: 132, Rows: 43, Calls: 12, DoorsOpened: 5, CoSysop: true, ANSI: true,
		NodeDir: "/bbs/node3", TimeLeft: 29*time.Minute + time.Second,
		Now: now, LoggedOn: now.Add(-90 * time.Second), LastCall: time.Date(2031, 2, 28, 21, 47, 0, 0, time.UTC),
	}
}

func lines(f manifest.Format, c Call) []string {
	return strings.Split(string(Render(f, manifest.CP437, c)), "\r\n")
}

func TestLayouts(t *testing.T) {
	// Ten lines of the file to a line here.
	for f, want := range map[manifest.Format]string{
		manifest.DoorSys: "COM0:|38400|8|3|38400|Y|N|N|N|Ada Byron King|" +
			"London|000-000-0000|000-000-0000|PASSWORD|90|12|02/28/31|1800|30|GR|" +
			"43|N|1|1|12/31/99|17|Z|0|0|0|" +
			"32767|01/01/80|/bbs/node3|/bbs/node3|Grace B Hopper|Ada Byron King|00:00|Y|N|Y|" +
			"7|0|02/28/31|14:04|21:47|999|0|0|0||" +
			"5|0|",
		manifest.Door32Sys: "0|0|38400|Lintel 1.0|17|Ada Byron King|Ada Byron King|90|30|1|" +
			"3|",
		manifest.DorinfoDef: "The Attic|Grace|B Hopper|COM0|38400 BAUD,N,8,1|0|Ada|Byron King|London|2|" +
			"90|30|-1|",
		manifest.ChainTxt: "17|Ada Byron King|Ada Byron King||21|M|0|02/28/31|132|43|" +
			"90|1|0|1|1|1800|/bbs/node3/|/bbs/node3/|DOOR.LOG|38400|" +
			"0|The Attic|Grace B Hopper|50640|90|0|0|0|0|8N1|" +
			"38400|0|",
		manifest.DoorfileSR: "Ada Byron King|1|1|43|38400|0|30|Ada Byron King|",
		manifest.BBSDevDRP: "1.0|stdio||Ada Byron King|17|132|43|Y|N||" +
			"2031-03-09T14:34:31Z|IBM437|en|Lintel 1.0|The Attic|Grace B Hopper|cosysop|3|N|",
	} {
		if got := lines(f, sample()); !slices.Equal(got, strings.Split(want, "|")) {
			t.Errorf("%s:\n got %s\nwant %s", f, strings.Join(got, "|"), want)
		}
	}
}

func TestLinesFollowTheCall(t *testing.T) {
	dos := func(c *Call) { c.Link.Kind, c.NodeDir = Serial, `D:\` }
	socket := func(c *Call) { c.Link = Link{Socket, 3} }
	plain := func(c *Call) { c.ANSI = false }
	for _, c := range []struct {
		change func(*Call)
		format manifest.Format
		want   map[int]string
	}{
		{dos, manifest.DoorSys, map[int]string{1: "COM1:", 33: `D:\`}},
		{dos, manifest.Door32Sys, map[int]string{1: "1"}},
		{dos, manifest.DorinfoDef, map[int]string{4: "COM1"}},
		{dos, manifest.ChainTxt, map[int]string{17: `D:\`, 21: "1"}},
		{socket, manifest.Door32Sys, map[int]string{1: "2", 2: "3"}},
		{socket, manifest.DoorSys, map[int]string{1: "COM0:"}},
		{dos, manifest.DoorfileSR, map[int]string{6: "1"}},
		{dos, manifest.BBSDevDRP, map[int]string{2: "fossil", 3: "0"}},
		{socket, manifest.BBSDevDRP, map[int]string{2: "socket", 3: "3"}},
		{func(c *Call) { c.UTF8, c.CoSysop, c.BoardName = true, false, " \tA " }, manifest.BBSDevDRP, map[int]string{12: "UTF-8", 15: "A", 17: "90"}},
		{func(c *Call) {
			c.Replaced = map[manifest.Format]map[int]string{manifest.DorinfoDef: {10: "1\r\n", 14: "more"}}
		}, manifest.DorinfoDef, map[int]string{10: "1  ", 11: "90", 14: ""}},
		{plain, manifest.DoorSys, map[int]string{20: "NG"}},
		{plain, manifest.Door32Sys, map[int]string{10: "0"}},
		{plain, manifest.DorinfoDef, map[int]string{10: "0"}},
		{plain, manifest.ChainTxt, map[int]string{14: "0"}},
		{func(c *Call) { c.Handle = "ada" }, manifest.DorinfoDef, map[int]string{7: "ada", 8: ""}},
		{func(c *Call) { c.TimeLeft = 1<<63 - 1 }, manifest.DoorSys, map[int]string{18: "32760", 19: "546"}},
		{func(c *Call) { c.TimeLeft = -time.Hour }, manifest.DoorSys, map[int]string{18: "0", 19: "0"}},
		{func(c *Call) { c.Calls, c.UserID = 40000, 40000 }, manifest.DoorSys, map[int]string{16: "32767", 26: "40000"}},
		{func(c *Call) { c.LastCall = time.Time{} }, manifest.DoorSys, map[int]string{17: "03/09/31"}},
		{func(c *Call) { c.Location = "Łódź\r\n\x1a日e\u0301" }, manifest.DoorSys, map[int]string{11: "L\xa2dz   ?\x82"}},
		{func(c *Call) { c.Location = strings.Repeat("é", 30) }, manifest.DoorSys, map[int]string{11: strings.Repeat("\x82", 25)}},
	} {
		call := sample()
		c.change(&call)
		got := lines(c.format, call)
		for n, want := range c.want {
			if got[n-1] != want {
				t.Errorf("%s line %d is %q, want %q", c.format, n, got[n-1], want)
			}
		}
	}
}

func TestUTF8KeepsEveryLetter(t *testing.T) {
	c := sample()
	c.Location = "Łódź"
	if got := Render(manifest.DorinfoDef, manifest.UTF8, c); !bytes.Contains(got, []byte("\r\nŁódź\r\n")) {
		t.Errorf("got %q", got)
	}
}

func TestNames(t *testing.T) {
	for _, c := range []struct {
		format manifest.Format
		node   int
		dos    bool
		want   string
	}{
		{manifest.DoorSys, 1, false, "DOOR.SYS door.sys"},
		{manifest.Door32Sys, 2, false, "DOOR32.SYS door32.sys"},
		{manifest.ChainTxt, 1, true, "CHAIN.TXT"},
		{manifest.DorinfoDef, 1, false, "DORINFO.DEF DORINFO1.DEF dorinfo.def dorinfo1.def"},
		{manifest.DorinfoDef, 10, true, "DORINFO.DEF DORINFO1.DEF DORINFOA.DEF"},
		{manifest.DorinfoDef, 35, true, "DORINFO.DEF DORINFO1.DEF DORINFOZ.DEF"},
		{manifest.DorinfoDef, 36, true, "DORINFO.DEF DORINFO1.DEF DORINFO36.DEF"},
	} {
		if got := strings.Join(Names(c.format, c.node, c.dos), " "); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func FuzzTextAddsNoLineOrControl(f *testing.F) {
	f.Add("a\r\nb\x00\x1b[2J\u0085\u2028☺\x7f\xff")
	f.Fuzz(func(t *testing.T, text string) {
		c := sample()
		c.Handle, c.Location, c.BoardName, c.SysopName, c.Software, c.NodeDir = text, text, text, text, text, text
		for format, want := range map[manifest.Format]int{manifest.DoorSys: 52, manifest.Door32Sys: 11, manifest.DorinfoDef: 13, manifest.ChainTxt: 32} {
			for _, enc := range []manifest.Encoding{manifest.CP437, manifest.UTF8} {
				file := Render(format, enc, c)
				rest := bytes.ReplaceAll(file, []byte("\r\n"), nil)
				if len(file)-len(rest) != 2*want || slices.ContainsFunc(rest, func(b byte) bool { return b < ' ' || b == 0x7f }) {
					t.Errorf("%s in %s: %q", format, enc, file)
				}
			}
		}
	})
}

func TestAManifestCanReplaceEachLineAndNoMore(t *testing.T) {
	for _, format := range manifest.Formats() {
		last := len(Lines(format, sample()))
		for n, want := range map[int]bool{0: false, 1: true, last: true, last + 1: false} {
			text := fmt.Sprintf(`{"id": "a", "slug": "a", "display_name": "A", "description": "A.", "runtime": "classic_dropfile", "command": "/bin/sh",
				"working_dir": "/", "timeout_ms": 1, "visibility": "members", "auth_scope": "site", "dropfiles": [{"format": %q, "lines": {"%d": "x"}}]}`, format, n)
			if m, problems := manifest.Parse("/a.json", []byte(text), manifest.Options{}); (m != nil) != want {
				t.Errorf("line %d of %s gave %v", n, format, problems)
			}
		}
		if got, _ := FormatIn(`c:\bbs\` + strings.ToLower(Name(format))); got != format {
			t.Errorf("the name of %s is taken for %q", format, got)
		}
	}
}
