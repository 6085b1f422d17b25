package dropfile

import "strconv"

func door32(c Call) []Line {
	return []Line{
		{strconv.Itoa(int(c.Link.Kind)), "link: 0 stdio, 1 serial, 2 socket"},
		// OpenDoors refuses the -1 that some boards write for stdio.
		{flag(c.Link.Kind == Stdio, "0", strconv.Itoa(c.Link.Handle)), "descriptor"},
		{baud, "line speed"},
		{c.Software, "software and version"},
		{c.userNumber(), "user number"},
		{c.Handle, "name"},
		{c.Handle, "alias"},
		{counter(c.SecurityLevel), "security level"},
		{c.minutesLeft(), "minutes left"},
		{flag(c.ANSI, "1", "0"), "emulation: 0 ASCII, 1 ANSI"},
		{counter(c.Node), "node"},
	}
}
