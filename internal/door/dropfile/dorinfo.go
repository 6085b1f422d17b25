package dropfile

import "strings"

func dorinfo(c Call) []Line {
	sysopFirst, sysopLast, _ := strings.Cut(c.SysopName, " ")
	first, last, _ := strings.Cut(c.Handle, " ")
	return []Line{
		{c.BoardName, "board name"},
		{sysopFirst, "sysop's first name"},
		{sysopLast, "sysop's last name"},
		{"COM" + c.port(), "port"},
		{baud + " BAUD,N,8,1", "line settings"},
		{"0", "networked"},
		{first, "first name"},
		{last, "last name"},
		{c.location(), "location"},
		// TradeWars takes only 2 for ANSI.
		{flag(c.ANSI, "2", "0"), "graphics: 0 ASCII, 2 ANSI"},
		{counter(c.SecurityLevel), "security level"},
		{c.minutesLeft(), "minutes left"},
		{"-1", "FOSSIL driver in use"},
	}
}
