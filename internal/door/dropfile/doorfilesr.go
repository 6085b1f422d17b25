package dropfile

func doorfileSR(c Call) []Line {
	return []Line{
		{c.Handle, "alias"},
		{flag(c.ANSI, "1", "0"), "ANSI"},
		{"1", "IBM characters"},
		{counter(c.Rows), "screen rows"},
		{baud, "line speed"},
		{c.port(), "COM port, 0 for none"},
		{c.minutesLeft(), "minutes left"},
		{c.Handle, "name"},
	}
}
