package dropfile

func doorSys(c Call) []Line {
	return []Line{
		{"COM" + c.port() + ":", "port"},
		{baud, "line speed"},
		{"8", "data bits"},
		{counter(c.Node), "node"},
		{baud, "port speed"},
		{"Y", "screen on"},
		{"N", "printer on"},
		{"N", "page bell"},
		{"N", "caller alarm"},
		{c.Handle, "name"}, // 10
		{c.location(), "location"},
		{"000-000-0000", "home phone"},
		{"000-000-0000", "work phone"},
		{"PASSWORD", "password (a placeholder)"},
		{counter(c.SecurityLevel), "security level"},
		{counter(c.Calls), "calls so far"},
		{c.lastCall().Format(dateLayout), "last call's date"},
		{c.secondsLeft(), "seconds left"},
		{c.minutesLeft(), "minutes left"},
		{flag(c.ANSI, "GR", "NG"), "graphics"}, // 20
		{counter(c.Rows), "screen rows"},
		{"N", "expert mode"},
		{"1", "conferences joined"},
		{"1", "conference left for the door"},
		{"12/31/99", "expiry date"},
		{c.userNumber(), "user number"},
		{"Z", "transfer protocol"},
		{"0", "uploads"},
		{"0", "downloads"},
		{"0", "KB downloaded today"}, // 30
		{"32767", "daily KB limit"},
		{"01/01/80", "birth date"},
		{c.NodeDir, "main folder"},
		{c.NodeDir, "gen folder"},
		{c.SysopName, "sysop's name"},
		{c.Handle, "alias"},
		{"00:00", "event time"},
		{"Y", "error correction"},
		{"N", "ANSI in NG mode"},
		{"Y", "record locking"}, // 40
		{"7", "default colour"},
		{"0", "time credits"},
		{c.lastCall().Format(dateLayout), "last file scan's date"},
		{c.loggedOn().Format(timeLayout), "time of this call"},
		{c.lastCall().Format(timeLayout), "time of the last call"},
		{"999", "daily file limit"},
		{"0", "files downloaded today"},
		{"0", "KB uploaded"},
		{"0", "KB downloaded"},
		{"", "comment"}, // 50
		{counter(c.DoorsOpened), "doors opened"},
		{"0", "messages left"},
	}
}
