package dropfile

import "strconv"

func chain(c Call) []Line {
	hour, minute, second := c.loggedOn().Clock()
	return []Line{
		{c.userNumber(), "user number"},
		{c.Handle, "alias"},
		{c.Handle, "name"},
		{"", "call sign"},
		{"21", "age (a placeholder)"},
		{"M", "sex (a placeholder)"},
		{"0", "gold"},
		{c.lastCall().Format(dateLayout), "last call's date"},
		{counter(c.Cols), "screen columns"},
		{counter(c.Rows), "screen rows"}, // 10
		{counter(c.SecurityLevel), "security level"},
		{flag(c.CoSysop, "1", "0"), "co-sysop"},
		{flag(c.Sysop, "1", "0"), "sysop"},
		{flag(c.ANSI, "1", "0"), "ANSI"},
		{"1", "remote"},
		{c.secondsLeft(), "seconds left"},
		{c.folder(), "text folder"},
		{c.folder(), "data folder"},
		{"DOOR.LOG", "log file's name"},
		{baud, "line speed"}, // 20
		{c.port(), "port"},
		{c.BoardName, "board name"},
		{c.SysopName, "sysop's name"},
		{strconv.Itoa(hour*3600 + minute*60 + second), "log-on time, in seconds past midnight"},
		{counter(int(c.Now.Sub(c.loggedOn()).Seconds())), "seconds on so far"},
		{"0", "KB uploaded"},
		{"0", "uploads"},
		{"0", "KB downloaded"},
		{"0", "downloads"},
		{"8N1", "line settings"}, // 30
		{baud, "port speed"},
		{"0", "network node"},
	}
}
