package dropfile

import (
	"cmp"
	"strconv"
	"strings"
	"time"
)

func bbsDev(c Call) []Line {
	link, parameter := "stdio", ""
	switch c.Link.Kind {
	case Socket:
		link, parameter = "socket", strconv.Itoa(c.Link.Handle)
	case Serial:
		link, parameter = "fossil", "0"
	case Stdio:
	}
	// A door must refuse a name that is empty or has spaces around it.
	name := func(s, usual string) string { return cmp.Or(strings.TrimSpace(clean(s)), usual) }
	return []Line{
		{"1.0", "format's version"},
		{link, "link: stdio, socket or fossil"},
		{parameter, "descriptor, or FOSSIL port from 0"},
		{name(c.Handle, c.userNumber()), "alias"},
		{c.userNumber(), "user's lasting key"},
		{counter(c.Cols), "screen columns"},
		{counter(c.Rows), "screen rows"},
		{flag(c.ANSI, "Y", "N"), "ANSI"},
		{"N", "RIP"},
		{"", "CTerm version"},
		{c.Now.Add(max(c.TimeLeft, 0)).UTC().Format(time.RFC3339), "log-off time"},
		{flag(c.UTF8, "UTF-8", "IBM437"), "encoding of the door's output"},
		{name(c.Language, "en"), "language"},
		{name(c.Software, "Lintel"), "software and version"},
		{name(c.BoardName, "Lintel"), "board's name"},
		{name(c.SysopName, "Sysop"), "sysop's name"},
		{flag(c.Sysop, "sysop", flag(c.CoSysop, "cosysop", counter(c.SecurityLevel))), "security level"},
		{counter(c.Node), "node"},
		{"N", "local display"},
	}
}
